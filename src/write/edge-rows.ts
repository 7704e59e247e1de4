// The rows of a per-edge result: which rows of a spill, and the numbers that go with each.

import type { Labels } from "../spill/labels.js";
import { Row, type Spill } from "../spill/spill.js";

/** The rows of `spill` whose first number is from `least` to `most`, in the spill's order. */
export interface RowSelection {
  spill: Spill;
  least: number;
  most: number;
}

export interface EdgeValues {
  upper: Labels;
  lower: Labels;
  /** One or two arrays by edge id. An edge that the graph left out has 0 in each. */
  numbers: Int32Array[];
}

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

/** Fills `out` with the selected rows and their numbers, the ends as vertex ids; returns the words filled. */
export function gatherRows(
  { numbers }: EdgeValues,
  { least, most }: RowSelection,
  rows: Int32Array,
  out: Int32Array,
): number {
  const [first, second] = numbers;
  const count = rows.length / Row.Words;
  for (let row = 0; row < count; row++)
    out[Out.Words * row + Out.First] = lookUp(first, rows[Row.Words * row + Row.Edge]);
  let words = 0;
  for (let row = 0; row < count; row++) {
    const value = out[Out.Words * row + Out.First];
    out[words + Out.Upper] = rows[Row.Words * row + Row.Upper];
    out[words + Out.Lower] = rows[Row.Words * row + Row.Lower];
    out[words + Out.First] = value;
    out[words + Out.Source] = row;
    words += Out.Words & ~(((value - least) | (most - value)) >> 31);
  }
  if (second === undefined) return words;
  for (let at = 0; at < words; at += Out.Words) {
    out[at + Out.Second] = lookUp(second, rows[Row.Words * out[at + Out.Source] + Row.Edge]);
  }
  return words;
}
