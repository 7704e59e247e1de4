// Looks at each new text label for what makes many vertices one: a placeholder, or an id that a spreadsheet has rounded.

import { asBuffer } from "../../runtime/as-buffer.js";
import { quoted } from "../../runtime/errors.js";
import { isPlaceholder, mayBePlaceholder } from "../../values/missing.js";
import { ambiguous, type Reading } from "../options.js";

const DOT = 46;
const COMMA = 44;
const LONGEST_FLOAT = 32;
/** With an exponent, or with more digits than a double has. */
const ROUNDED = /^-?(\d([.,]\d{1,20}[eE]\+?|[eE]\+)\d\d?|\d{17,30}\.0|9\d{15}\.0)$/;

/** Rules out nearly every label without making a string of it. */
export function maySpoil(bytes: Uint8Array, start: number, end: number): boolean {
  if (mayBePlaceholder(bytes, start, end)) return true;
  for (let at = start; bytes[start] < 58 && end - start < LONGEST_FLOAT && at < end; at++)
    if (bytes[at] === DOT || bytes[at] === COMMA || bytes[at] === 43) return true;
  return false;
}

/** Nothing is doubted in a decomposition, or where a format declares its vertices. */
export function labelCheck(
  reading: Reading,
  column: string | number,
  exact = false,
): ((bytes: Uint8Array, start: number, end: number) => void) | undefined {
  const { missing, floatIds } = reading.options;
  if (exact || reading.numbered) return undefined;
  return (bytes, start, end) => {
    if (!maySpoil(bytes, start, end)) return;
    const label = asBuffer(bytes).toString("utf8", start, end);
    const found = `${quoted(label)} in column ${typeof column === "string" ? quoted(column) : column}`;
    if (missing !== "keep" && isPlaceholder(label))
      throw ambiguous(
        `${found} is a placeholder, which would make one vertex of many`,
        "--missing skip leaves such rows out, and --missing keep reads it as an id",
      );
    if (!floatIds && ROUNDED.test(label))
      throw ambiguous(
        `${found} is an id that was rounded as a float, so different ids may have become one`,
        "export the column as text, or give --float-ids keep",
      );
  };
}
