// Signs that a row of delimited text was not split as its writer meant.

import { quoted } from "../../runtime/errors.js";
import { isPlaceholder } from "../../values/missing.js";
import { isInteger } from "../../values/numbers.js";
import { ambiguous, type ReadOptions } from "../options.js";
import type { Fields } from "../text/fields.js";
import type { Layout } from "./layout.js";

/** Whether the lines inside a quoted field look like rows of their own. */
function swallowsRows(text: string, fields: Fields, { delimiter, integers, rows }: Layout): boolean {
  // A writer that quotes every field leaves no quote astray.
  if (fields.innerLines === 0 || (fields.isQuoted(0) && fields.isQuoted(fields.count - 1))) return false;
  const lines = text
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((line) => line.split(delimiter));
  const inner = lines.slice(1).filter((line) => line.length >= fields.count);
  if (integers)
    return inner.some((line) => rows.ends.every((end) => isInteger(line[end].replaceAll('"', ""))));
  const alike = lines.filter((line) => line.length === fields.count);
  return inner.length === lines.length - 1 && alike.length > 0.6 * lines.length;
}

export function checkQuotes(text: string, fields: Fields, layout: Layout, { quotes }: ReadOptions): void {
  if (quotes || layout.verbatim) return;
  if (swallowsRows(text, fields, layout))
    throw ambiguous(
      `a quoted field goes on for ${fields.innerLines} more lines, which look like rows`,
      "if a quote is just a character here, give --quotes none, and if the field is meant, --quotes standard",
    );
  // Standard quoting doubles a quote, and so never leaves one in a field that it could not take as quoted.
  const isBroken = (column: number): boolean =>
    !fields.isQuoted(column) && /^"|\\"/.test(fields.text(column));
  if (
    text.includes('\\"') &&
    (layout.rows.ends.some(isBroken) || fields.count > (layout.fields ?? fields.count))
  )
    throw ambiguous(
      "a quote stands after a backslash",
      "if that escapes it, give --quotes backslash, and else --quotes standard",
    );
}

/** Empty fields may be left out at the end of a row, or added there. */
export function checkWidth(texts: string[], { header, sample, fields }: Layout): void {
  if (fields === undefined) return;
  const filled = texts.findLastIndex((field) => field !== "") + 1;
  const most = header?.length ?? fields;
  const mayBeShort = sample.some((row) => row.fields.length < most || row.fields[most - 1] === "");
  if (filled <= most && (texts.length >= most || mayBeShort)) return;
  throw ambiguous(
    `the row has ${texts.length} fields, where ${header ? "the header has" : "the first rows have"} ${most}`,
    "mend it or name the --delimiter; if its ids are in their columns all the same, give --ragged",
  );
}

/** Among integers, a row of words is a total, or the header of another file. */
export function checkWords(labels: string[], { ids, split }: ReadOptions): void {
  if (ids === "text" || split || labels.some(isPlaceholder)) return;
  const pair = labels.find((label) => /^\d+[\s,;]+\d+$/.test(label));
  if (pair)
    throw ambiguous(
      `${quoted(pair)} stands among integer ids, as if the row had another delimiter`,
      "mend the row, or give --ids text if that is one id",
    );
  const words = labels.filter((label) => !/\d/.test(label));
  if (words.length === 2 || words.some((word) => /^(grand |sub)?(total|sum|average|count)s?:?$/i.test(word)))
    throw ambiguous(
      `${quoted(words[0])} stands among integer ids, as a total or a header does`,
      "remove the row, or give --ids text if it is an edge",
    );
}
