// What the writers and the readers of our own files agree on.

/** The id of the graph in our own GraphML, which numbers its nodes and has their ids as labels. */
export const OWN_GRAPH = "bitruss-stream";

/** Marks a label there that has escapes such as \u0001, and so its backslashes doubled. */
export const ESCAPED = "bitruss:escaped";

/** In CSV and TSV, such text gets an apostrophe in front. So does such text after apostrophes, so that one always comes off. */
export const FORMULA = /^'*(\s*[-=+@]|[^\S\t\r]*[\t\r])/;
/** Any delimiter that a reader might detect, a comment mark or a byte-order mark in front, or padding. */
export const NEEDS_QUOTES = /[",;|\t\r\n]|::|^[#%\s]|\s$/;

/**
 * Whether a table's labels are to be taken as they stand, with their padding and control characters. A decomposition's
 * are. Any other table says so by quotes around its first heading and none around its second.
 */
export function isVerbatim(start: string): boolean {
  return /^u([,\t])v\1bitruss\b|^"[^"\r\n,;|\t]{1,999}"[,\t][^"\r\n]/.test(start);
}
