// Integer labels that are looked up by their value, in a table that holds each one's id + 1.

import { keep } from "../../runtime/wasm/intrinsics.js";
import { Row } from "../row.js";

/** Rows whose cache misses are made to overlap. */
export const BATCH_WORDS = 128 * Row.Words;

/** The codes of one column. */
interface CodeRange {
  /** -1 if none is an integer's. */
  largest: number;
  /** Negative if any is a text label's. */
  signs: number;
}

export function findCodeRange(range: CodeRange, rows: Int32Array, column: number, words: number): void {
  let signs = 0;
  let largest = -1;
  for (let at = column; at < words; at += Row.Words) {
    signs |= rows[at];
    if (rows[at] > largest) largest = rows[at];
  }
  range.signs = signs;
  range.largest = largest;
}

/** Returns the new count of labels. */
export function internDirectly(
  direct: Int32Array,
  rows: Int32Array,
  column: number,
  words: number,
  before: number,
): number {
  let count = before;
  for (let from = column; from < words; from += BATCH_WORDS) {
    const to = Math.min(from + BATCH_WORDS, words);
    let sum = 0;
    for (let at = from; at < to; at += Row.Words) sum |= direct[rows[at]];
    keep(sum);
    for (let at = from; at < to; at += Row.Words) {
      const known = direct[rows[at]];
      const fresh = (known - 1) >> 31;
      count -= fresh;
      const id = known | (count & fresh);
      direct[rows[at]] = id;
      rows[at] = id - 1;
    }
  }
  return count;
}

export function invert(direct: Int32Array, length: number, codes: Int32Array): void {
  for (let code = 0; code < length; code++) if (direct[code] !== 0) codes[direct[code] - 1] = code;
}
