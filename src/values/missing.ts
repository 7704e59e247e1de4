// The words that stand where there is no value.

import { textOf, type Value } from "./value.js";

const MISSING = new Set(["", "NA", "NULL", "\\N", "NaN"]);
/** These say so only where a number, a time or an id belongs. Among other text they may be meant. */
const PLACEHOLDERS = new Set([
  ...MISSING,
  ...["null", "Null", "nan", "NAN", "NaT", "None", "N/A", "n/a", "<NA>", "undefined", "-", "?"],
  ...["#N/A", "#NULL!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#DIV/0!"],
  ...["deleted", "removed", "not set", "none", "null", "nil", "unknown", "blank", "empty", "missing"].flatMap(
    (word) => [`[${word}]`, `(${word})`, `<${word}>`],
  ),
  "00000000-0000-0000-0000-000000000000",
]);
const SHAPES = new Set([...PLACEHOLDERS].map((word) => 256 * word.length + word.charCodeAt(0)));

export function isMissing(value: Value): boolean {
  return MISSING.has(textOf(value));
}

/** Missing values are placeholders too. */
export function isPlaceholder(text: string): boolean {
  return PLACEHOLDERS.has(/^[[(<]/.test(text) && text !== "<NA>" ? text.toLowerCase() : text);
}

/** Rules out nearly every label without making a string of it. */
export function mayBePlaceholder(bytes: Uint8Array, start: number, end: number): boolean {
  return SHAPES.has(256 * (end - start) + bytes[start]);
}
