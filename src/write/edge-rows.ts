// The rows of a per-edge result: which rows of a spill, and the numbers that go with each.

import type { Labels } from "../edges/labels/labels.js";
import { Row } from "../edges/row.js";
import type { Spill } from "../edges/spill.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { addSecond, selectRows } from "./edge-rows.loops.js";

/** The rows of `spill` whose first number is from `least` to `most`, in the spill's order. */
export interface RowSelection {
  spill: Spill;
  least: number;
  most: number;
  /** If the spill was sorted from another: each row's position there. */
  origins?: Int32Array;
}

export interface EdgeValues {
  upper: Labels;
  lower: Labels;
  /** One or two arrays by edge id. An edge that the graph left out has 0 in each. */
  numbers: Int32Array[];
}

const loops = compiled({ selectRows, addSecond });

/** Fills `out` with the selected rows and their numbers, the ends as vertex ids; returns the words filled. */
export function gatherRows(
  { numbers }: EdgeValues,
  { least, most }: RowSelection,
  rows: Int32Array,
  out: Int32Array,
): number {
  const [first, second] = numbers;
  const words = loops.selectRows(first, least, most, rows, rows.length / Row.Words, out);
  if (second) loops.addSecond(second, rows, out, words);
  return words;
}
