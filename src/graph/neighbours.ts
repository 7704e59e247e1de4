// Every vertex's neighbours, with nothing left out or ranked. Vertices are numbered by their ids, the upper side first.

import { type EdgeList, vertexCount } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { type Pass, passOver, scanRows } from "../edges/spill.js";
import type { Run } from "../runtime/run.js";
import { defineTask, inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { findDegrees } from "./build/degrees.js";
import { listEnds } from "./neighbours.loops.js";

export interface Neighbours {
  upperCount: number;
  /** The neighbours of `v` are `to` from `start[v]` to `start[v + 1]`. */
  start: Int32Array;
  to: Int32Array;
}

const loops = compiled({ listEnds });

const listSide = defineTask(
  import.meta.url,
  function listSide(job: Pass & Neighbours & { column: number }): Steps<void> {
    return scanRows(job, (rows) => loops.listEnds(job, rows, rows.length, job.column));
  },
);

export function neighboursBytes(list: EdgeList): number {
  return 8 * list.spill.rows + 4 * vertexCount(list);
}

export function degreeOf({ start }: Neighbours, vertex: number): number {
  return start[vertex + 1] - start[vertex];
}

/** Two passes over the rows, each side on a thread of its own. The caller frees `start` and `to`. */
export async function listNeighbours(run: Run, list: EdgeList): Promise<Neighbours> {
  const { memory, team } = run;
  const start = memory.ints(vertexCount(list) + 1, "high");
  const to = memory.ints(2 * list.spill.rows, "high");
  start[0] = 0;
  // Each vertex's cursor stands one place on, so that it ends as the next vertex's start.
  await findDegrees(run, list, start.subarray(1));
  let place = 0;
  await team.here(
    inRanges(1, start.length, (from, end) => {
      for (let at = from; at < end; at++) {
        place += start[at];
        start[at] = place - start[at];
      }
    }),
  );
  const neighbours = { upperCount: list.upper.codes.length, start, to };
  const job = { ...passOver(run, list.spill), ...neighbours };
  await Promise.all([Row.Upper, Row.Lower].map((column) => team.run(listSide, { ...job, column })));
  return neighbours;
}
