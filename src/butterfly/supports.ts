// The arrays that a counting pass adds its supports to. Nothing reads the bounds between the copying of a candidate
// and their tightening. So where room is short they go to the graph's file, and lend their array for that time.

import type { Selection } from "../graph/candidate/candidate.js";
import { listFileOf } from "../graph/list-file.js";
import { readScratch, writeScratch } from "../runtime/files/scratch-file.js";
import type { Memory } from "../runtime/memory/memory.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";

export interface Supports {
  /** By the candidate's edge id; an edge's support is the sum over these. */
  arrays: Int32Array[];
  /** Whether the first lies in the bounds. */
  lent: boolean;
}

interface Beside {
  /** Bytes that each thread needs while it counts. */
  walking: number;
  /** Bytes that the caller needs afterwards, while it keeps the first array. */
  later: number;
}

/** One array for each thread, as far as the budget goes. `tighten` frees them. */
export function* takeSupports(
  { memory, team, tuning }: Run,
  { graph, bounds, edges }: Selection,
  { walking, later }: Beside,
): Steps<Supports> {
  const wanted = Math.min(team.size, tuning.supportArrays);
  const each = 4 * edges + walking;
  const listFile = listFileOf(graph);
  const room = memory.grant(tuning.supportBytes);
  if (!listFile || room > Math.max(wanted * each, each + later)) {
    const length = memory.threadsWithin(wanted, each);
    return { arrays: Array.from({ length }, () => memory.ints(edges)), lent: false };
  }
  yield* inRanges(0, edges, (from, to) =>
    writeScratch(listFile.file, bounds.subarray(from, to), 4 * (graph.edges + from)),
  );
  // This leaves the thread with the lent array room to walk, and some to spare.
  const length = Math.min(wanted - 1, Math.floor(memory.largest / (each + 2 * walking)));
  const others = Array.from({ length }, () => memory.ints(edges));
  return { arrays: [bounds.subarray(0, edges), ...others], lent: true };
}

/** Restores the bounds, if they are lent, and returns arrays that are all the budget's. The candidate must be freed. */
export function* returnBounds(
  memory: Memory,
  { graph, bounds, edges }: Selection,
  { arrays, lent }: Supports,
): Steps<Int32Array[]> {
  const listFile = listFileOf(graph);
  if (!listFile || !lent) return arrays;
  const moved = memory.ints(edges);
  yield* inRanges(0, edges, (from, to) => {
    moved.set(bounds.subarray(from, to), from);
    readScratch(listFile.file, bounds.subarray(from, to), 4 * (graph.edges + from));
  });
  return [moved, ...arrays.slice(1)];
}
