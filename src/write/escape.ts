// How a label is written, so that it stays text whatever reads it.

import type { Value } from "../values/value.js";
import { csvField } from "./csv-field.js";
import type { Column, TextStyle } from "./table.js";

/** JSON allows these as they are, but a terminal or a line splitter would act on them. */
const UNSAFE = /[\x7f-\x9f\u2028\u2029]/g;
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function jsonString(text: string): string {
  return /^[ !#-[\]-~]*$/.test(text) ? `"${text}"` : JSON.stringify(text).replace(UNSAFE, unicodeEscape);
}

export function escapeLabel(text: string, { format, rawLabels }: TextStyle): string {
  return format === "ndjson" ? jsonString(text) : csvField(text, rawLabels);
}

/** Of a cell that is no list. */
export function cellText(cell: Exclude<Value, undefined>, style: TextStyle): string {
  const json = style.format === "ndjson";
  if (typeof cell === "string") return escapeLabel(cell, style);
  if (cell === null) return json ? "null" : "";
  if (typeof cell !== "object")
    return json && typeof cell === "number" && !Number.isFinite(cell) ? "null" : String(cell);
  if (cell.literal === "number") return cell.text;
  return json ? cell.text.replace(UNSAFE, unicodeEscape) : escapeLabel(cell.text, style);
}

/** By byte: 1 if a label that holds it may need more than copying, 2 if only as its first or last byte. */
export function specialBytes({ format }: TextStyle): Uint8Array {
  const special = new Uint8Array(256).fill(1, 0, 32);
  const mark = (characters: string, kind: number): void => {
    for (const byte of Buffer.from(characters, "latin1")) special[byte] = kind;
  };
  if (format === "ndjson") mark('"\\\x7f\xc2\xe2', 1);
  else {
    special.fill(2, 128);
    mark("#% '-=+@", 2);
    mark('",;|:', 1);
  }
  return special;
}

/** What stands before each cell of a row, and after the last. */
export function punctuation(columns: Column[], { format }: TextStyle): string[] {
  if (format === "ndjson")
    return [...columns.map(({ name }, i) => `${i === 0 ? "{" : ","}${jsonString(name)}:`), "}\n"];
  return [...columns.map((_, i) => (i === 0 ? "" : format === "csv" ? "," : "\t")), "\n"];
}

/** A list is a JSON array in every format. It comes in pieces, since it may have millions of labels. */
export function* listPieces(labels: Iterable<number | string>): Generator<string> {
  let separator = "";
  yield "[";
  for (const label of labels) {
    yield separator + (typeof label === "string" ? jsonString(label) : label);
    separator = ",";
  }
  yield "]";
}
