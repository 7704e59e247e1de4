// The sections that come from passes over the rows.

import type { Hierarchy } from "../community/hierarchy.js";
import type { EdgeList } from "../edges/edge-sink.js";
import { SIDES } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import type { Pass, Spill } from "../edges/spill.js";
import { borrowRows, passOver, scanRows } from "../edges/spill.js";
import { findSideDegrees } from "../graph/build/degrees.js";
import type { Run } from "../runtime/run.js";
import { accumulate } from "../runtime/threads/scan.js";
import type { Steps } from "../runtime/threads/task.js";
import { defineTask } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { Neighbour, SavedRow } from "../saved/records.js";
import { type ListPart, saveNeighbours, saveRows } from "./row-sections.loops.js";

const loops = compiled({ saveRows, saveNeighbours });

/** It fills `groupRows` on the way, which has a word for each edge in a group. */
export function* rowPieces(
  { memory, tuning }: Run,
  spill: Spill,
  { start, groupOfEdge }: Hierarchy,
  groupRows: Int32Array,
): Generator<Int32Array> {
  const [next, out] = [memory.ints(start.length), memory.ints(SavedRow.Words * tuning.chunkRows)];
  next.set(start);
  for (let first = 0; first < spill.rows; first += tuning.chunkRows) {
    const count = Math.min(tuning.chunkRows, spill.rows - first);
    loops.saveRows(
      { groupOfEdge, next, groupRows },
      borrowRows(spill, first, first + count),
      count,
      first,
      out,
    );
    yield out.subarray(0, SavedRow.Words * count);
  }
  memory.free(next, out);
}

const fillLists = defineTask(
  import.meta.url,
  function fillLists(job: Pass & ListPart & { starts: Int32Array }): Steps<void> {
    job.next.set(job.starts.subarray(0, -1));
    return scanRows(job, (rows, first) => loops.saveNeighbours(job, rows, rows.length / Row.Words, first));
  },
);

/** By side: where each vertex's list begins, and the last one ends. The caller frees them. */
export async function listStartsOf(run: Run, list: EdgeList): Promise<Int32Array[]> {
  const starts = SIDES.map((side) => run.memory.zeros(list[side].codes.length + 1, "high"));
  await findSideDegrees(
    run,
    list,
    starts.map((own) => own.subarray(1)),
  );
  for (const own of starts) accumulate(own);
  return starts;
}

/** Begins on another thread, if there is one. It takes as many passes as the budget makes necessary. */
export function listPieces(
  run: Run,
  spill: Spill,
  side: number,
  starts: Int32Array,
): AsyncIterable<Int32Array> {
  const { memory, team, tuning } = run;
  const next = memory.ints(starts.length - 1);
  const room = memory.grant(Math.min(4 * Neighbour.Words * spill.rows, tuning.indexBytes), 3 / 4);
  const lists = memory.ints(Neighbour.Words * Math.ceil(room / 4 / Neighbour.Words));
  const step = lists.length / Neighbour.Words;
  const fill = (from: number): Promise<void> =>
    team.run(fillLists, { ...passOver(run, spill), side, next, starts, from, to: from + step, lists });
  const begun = fill(0);
  return (async function* () {
    await begun;
    for (let from = 0; from < spill.rows; from += step) {
      if (from > 0) await fill(from);
      yield lists.subarray(0, Neighbour.Words * (spill.rows - from));
    }
    memory.free(next, lists);
  })();
}
