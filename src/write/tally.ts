// How much of a graph a result holds.

import { Row } from "../edges/row.js";
import { passOver, scanRows } from "../edges/spill.js";
import type { Run } from "../runtime/run.js";
import { type EdgeValues, gatherRows, type RowSelection } from "./edge-rows.js";
import { Out } from "./edge-rows.loops.js";

interface Tally {
  rows: number;
  /** Rows of the spill, each counted once, however many selections have it. */
  edges: number;
  upper: number;
  lower: number;
}

/** The selections are all of one spill, with this many rows. */
export async function tally(
  run: Run,
  values: EdgeValues,
  selections: AsyncIterable<RowSelection> | Iterable<RowSelection>,
  rows: number,
): Promise<Tally> {
  const sizes = [values.upper.codes.length, values.lower.codes.length, rows];
  const seen = sizes.map((size) => run.memory.zeros((size >> 5) + 1));
  const counts = [0, 0, 0, 0];
  const see = (kind: number, item: number): void => {
    counts[kind] += ~(seen[kind][item >> 5] >> item) & 1;
    seen[kind][item >> 5] |= 1 << item;
  };
  const out = new Int32Array(Out.Words * run.tuning.chunkRows);
  for await (const selection of selections) {
    const visit = (chunk: Int32Array, first: number): void => {
      const words = gatherRows(values, selection, chunk, out);
      counts[3] += words / Out.Words;
      for (let at = 0; at < words; at += Out.Words) {
        see(Row.Upper, out[at + Out.Upper]);
        see(Row.Lower, out[at + Out.Lower]);
        see(2, first + out[at + Out.Source]);
      }
    };
    await run.team.here(scanRows(passOver(run, selection.spill), visit));
  }
  run.memory.free(...seen);
  const [upper, lower, edges, all] = counts;
  return { rows: all, edges, upper, lower };
}
