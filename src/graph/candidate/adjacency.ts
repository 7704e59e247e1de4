// Whole neighbourhoods of a candidate subgraph, for finding the butterflies of one edge without an index.

import type { Memory } from "../../runtime/memory/memory.js";
import { clear, inRanges, type Steps } from "../../runtime/threads/task.js";
import { countsToCursors } from "../cursors.js";
import type { Candidate } from "./candidate.loops.js";
import { Entry } from "./entry.js";

export interface Adjacency extends Candidate {
  /** In the place of the down-lists: for each of the ends, all the vertices that point up at it. */
  downFrom: Int32Array;
  /** Their edges. Empty if the budget has no room for them; each is then searched for in its up-list. */
  down: Int32Array;
  /** All 0 between uses. */
  marks: Int32Array;
}

/** The least, beside the candidate. */
export function adjacencyBytes(vertices: number): number {
  return 4 * vertices;
}

/**
 * Replaces the candidate's down-lists, after which its wedges can no longer be enumerated.
 * The caller frees `marks` and `down`, and has `spare` bytes left at least.
 */
export function* makeAdjacency(memory: Memory, candidate: Candidate, spare = 0): Steps<Adjacency> {
  const { vertices, ends, upStart, up, downStart } = candidate;
  memory.free(candidate.down);
  const downFrom = memory.ints(up.length, "high");
  candidate.down = downFrom;
  const marks = memory.ints(vertices);
  const down = memory.ints(memory.fits(up.byteLength + spare) ? up.length : 0);
  yield* clear(marks);
  yield* inRanges(0, up.length, (from, to) => {
    for (let edge = from; edge < to; edge++) marks[up[edge] >>> Entry.Shift]++;
  });
  yield* countsToCursors([marks.subarray(0, ends)], downStart);
  let vertex = 0;
  yield* inRanges(0, up.length, (from, to) => {
    for (let edge = from; edge < to; edge++) {
      while (upStart[vertex + 1] <= edge) vertex++;
      const place = marks[up[edge] >>> Entry.Shift]++;
      downFrom[place] = vertex;
      if (down.length > 0) down[place] = edge;
    }
  });
  yield* clear(marks);
  return { ...candidate, downFrom, down, marks };
}
