// The rows of a per-edge result: which rows of a spill, and the numbers that go with each.

import type { Labels } from "../edges/labels/labels.js";
import { Row } from "../edges/row.js";
import type { Spill } from "../edges/spill.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { addSecond, Out, selectRows } from "./edge-rows.loops.js";

/** The edges whose first number is from `least` to `most`. */
interface Levels {
  least: number;
  most: number;
  /** By side, if given: only the edges at the vertices that have a 1 here. */
  ends?: (Uint8Array | undefined)[];
}

/** The edges between two sets of vertices, which have a 1 for each member. They all get one `number`. */
interface Block {
  members: Uint8Array[];
  number: number;
  /** If given, only these edges: each a lower and then an upper vertex, in order of the upper and then the lower. */
  pairs?: Int32Array;
}

/** Some rows of a spill, in its order. If the spill was sorted from another, `origins` has each row's position there. */
export type RowSelection = { spill: Spill; origins?: Int32Array } & (Levels | Block);

export interface EdgeValues {
  upper: Labels;
  lower: Labels;
  /** Up to two arrays by edge id. An edge that the graph left out has 0 in each. */
  numbers: Int32Array[];
}

const loops = compiled({ selectRows, addSecond });

function hasPair(pairs: Int32Array, upper: number, lower: number): boolean {
  for (let from = 0, to = pairs.length / 2; from < to; ) {
    const middle = (from + to) >>> 1;
    const order = pairs[2 * middle + 1] - upper || pairs[2 * middle] - lower;
    if (order === 0) return true;
    if (order < 0) from = middle + 1;
    else to = middle;
  }
  return false;
}

function selectBlock(
  { members: [upper, lower], number, pairs }: Block,
  rows: Int32Array,
  count: number,
  out: Int32Array,
): number {
  let words = 0;
  for (let row = 0; row < count; row++) {
    out[words + Out.Upper] = rows[Row.Words * row + Row.Upper];
    out[words + Out.Lower] = rows[Row.Words * row + Row.Lower];
    out[words + Out.First] = number;
    out[words + Out.Source] = row;
    const u = out[words + Out.Upper];
    const v = out[words + Out.Lower];
    if (upper[u] & lower[v] && (!pairs || hasPair(pairs, u, v))) words += Out.Words;
  }
  return words;
}

function keepAt(out: Int32Array, words: number, [upper, lower]: (Uint8Array | undefined)[]): number {
  let kept = 0;
  for (let at = 0; at < words; at += Out.Words) {
    if (upper?.[out[at + Out.Upper]] === 0 || lower?.[out[at + Out.Lower]] === 0) continue;
    out.copyWithin(kept, at, at + Out.Words);
    kept += Out.Words;
  }
  return kept;
}

/** Fills `out` with the selected rows and their numbers, the ends as vertex ids; returns the words filled. */
export function gatherRows(
  { numbers }: EdgeValues,
  selection: RowSelection,
  rows: Int32Array,
  out: Int32Array,
): number {
  const [first, second] = numbers;
  const count = rows.length / Row.Words;
  if ("members" in selection) return selectBlock(selection, rows, count, out);
  const selected = loops.selectRows(first, selection.least, selection.most, rows, count, out);
  const words = selection.ends ? keepAt(out, selected, selection.ends) : selected;
  if (second) loops.addSecond(second, rows, out, words);
  return words;
}

/** Keeps the `Out` rows whose source has a bit among the marks; returns their words. */
export function keepMarked(out: Int32Array, words: number, marks: Uint8Array): number {
  let kept = 0;
  for (let at = 0; at < words; at += Out.Words) {
    const row = out[at + Out.Source];
    out.copyWithin(kept, at, at + Out.Words);
    kept += Out.Words * ((marks[row >> 3] >> (row & 7)) & 1);
  }
  return kept;
}
