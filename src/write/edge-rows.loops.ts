import { Row } from "../edges/row.js";

/** A row ready for writing. */
export const enum Out {
  Upper = 0,
  Lower = 1,
  First = 2,
  Second = 3,
  /** Its position among the rows that were looked up. */
  Source = 4,
  Words = 5,
}

function lookUp(numbers: Int32Array, edge: number): number {
  const missing = edge >> 31;
  return numbers[edge & ~missing] & ~missing;
}

export function selectRows(
  numbers: Int32Array,
  least: number,
  most: number,
  rows: Int32Array,
  count: number,
  out: Int32Array,
): number {
  for (let row = 0; row < count; row++)
    out[Out.Words * row + Out.First] = lookUp(numbers, rows[Row.Words * row + Row.Edge]);
  let words = 0;
  for (let row = 0; row < count; row++) {
    const value = out[Out.Words * row + Out.First];
    out[words + Out.Upper] = rows[Row.Words * row + Row.Upper];
    out[words + Out.Lower] = rows[Row.Words * row + Row.Lower];
    out[words + Out.First] = value;
    out[words + Out.Source] = row;
    words += Out.Words & ~(((value - least) | (most - value)) >> 31);
  }
  return words;
}

export function addSecond(numbers: Int32Array, rows: Int32Array, out: Int32Array, words: number): void {
  for (let at = 0; at < words; at += Out.Words) {
    out[at + Out.Second] = lookUp(numbers, rows[Row.Words * out[at + Out.Source] + Row.Edge]);
  }
}
