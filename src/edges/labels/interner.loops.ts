// From codes to ids. A small integer is looked up by its value, in a table that holds its id + 1; a text has its id
// in its record.

import { keep } from "../../runtime/wasm/intrinsics.js";
import { Row } from "../row.js";
import { Text } from "./text-pool.loops.js";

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

/** Returns the new count of labels. */
export function internTexts(
  pages: Int32Array[],
  rows: Int32Array,
  column: number,
  words: number,
  before: number,
): number {
  let count = before;
  for (let from = column; from < words; from += BATCH_WORDS) {
    const to = Math.min(from + BATCH_WORDS, words);
    let sum = 0;
    for (let at = from; at < to; at += Row.Words)
      sum |= pages[~rows[at] >> Text.PageBits][~rows[at] & Text.WordMask];
    keep(sum);
    for (let at = from; at < to; at += Row.Words) {
      const page = pages[~rows[at] >> Text.PageBits];
      const record = ~rows[at] & Text.WordMask;
      if (page[record + Text.Id] < 0) page[record + Text.Id] = count++;
      rows[at] = page[record + Text.Id];
    }
  }
  return count;
}

export function invert(direct: Int32Array, length: number, codes: Int32Array): void {
  for (let code = 0; code < length; code++) if (direct[code] !== 0) codes[direct[code] - 1] = code;
}
