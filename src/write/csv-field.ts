// Text as a field of CSV or TSV that no spreadsheet will run. The report's script uses this too.

/** Apostrophes before a formula get one more too, so that reading back can take exactly one off. */
const FORMULA = /^'*\s*[-=+@\t\r]/;
const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** Any delimiter that a reader might detect, a comment mark or a byte-order mark in front, or padding. */
const NEEDS_QUOTES = /[",;|\t\r\n]|::|^[#%\s]|\s$/;

export function csvField(text: string, raw = false): string {
  const inert = !raw && FORMULA.test(text) && !PLAIN_NUMBER.test(text);
  return inert || NEEDS_QUOTES.test(text) ? `"${inert ? "'" : ""}${text.replaceAll('"', '""')}"` : text;
}
