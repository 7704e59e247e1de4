// A decomposition as typed arrays.

import { type Labels, labelReader } from "../edges/labels/labels.js";
import type { Run } from "../runtime/run.js";
import { inRanges } from "../runtime/threads/task.js";
import { Out } from "./edge-rows.loops.js";
import type { EdgeTable } from "./edge-table.js";

/** Row i is the edge from `upperLabels[upperIndex[i]]` to `lowerLabels[lowerIndex[i]]`. */
export interface EdgeArrays {
  upperIndex: Uint32Array;
  lowerIndex: Uint32Array;
  bitruss: Uint32Array;
  /** With the option `support`. */
  support?: Uint32Array;
  /** In order of first appearance. */
  upperLabels: Float64Array | string[];
  lowerLabels: Float64Array | string[];
}

async function allLabels(run: Run, labels: Labels): Promise<Float64Array | string[]> {
  const read = labelReader(labels);
  const all = labels.numeric ? new Float64Array(labels.codes.length) : ([] as string[]);
  await run.team.here(
    inRanges(0, labels.codes.length, (from, to) => {
      for (let vertex = from; vertex < to; vertex++) all[vertex] = read(vertex);
    }),
  );
  return all;
}

export async function toArrays(table: EdgeTable, run: Run): Promise<EdgeArrays> {
  let columns = table.columns.map(() => new Uint32Array(1024));
  let rows = 0;
  for await (const out of table.batches()) {
    if (rows + out.length / Out.Words > columns[0].length) {
      columns = columns.map((column) => {
        const grown = new Uint32Array(2 * column.length);
        grown.set(column);
        return grown;
      });
    }
    for (let at = 0; at < out.length; at += Out.Words, rows++) {
      for (let column = 0; column < columns.length; column++) columns[column][rows] = out[at + column];
    }
  }
  const [upperIndex, lowerIndex, bitruss, support] = columns.map((column) => column.slice(0, rows));
  const [upperLabels, lowerLabels] = [
    await allLabels(run, table.values.upper),
    await allLabels(run, table.values.lower),
  ];
  return { upperIndex, lowerIndex, bitruss, ...(support && { support }), upperLabels, lowerLabels };
}
