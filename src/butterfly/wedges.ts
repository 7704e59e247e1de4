// Wedge enumeration on the threads: their arrays, and the chunks of start vertices that they claim.

import { type Candidate, downPlace } from "../graph/candidate/candidate.loops.js";
import { lowerBound } from "../runtime/lower-bound.js";
import type { Run } from "../runtime/run.js";
import { claimChunks, type Share, type Steps } from "../runtime/threads/task.js";
import { BATCH_RUNS, type Walk, WedgeRun, type WedgeSpace } from "./wedges.loops.js";

export interface WedgeJob extends Share {
  candidate: Candidate;
  spaces: WedgeSpace[];
}

export function wedgeSpaceBytes(ends: number, maxDegree: number): number {
  return 4 * ends + 4 * WedgeRun.Words * (maxDegree + BATCH_RUNS + 1);
}

export function wedgeSpace({ memory }: Run, { ends, maxDegree }: Candidate): WedgeSpace {
  const runs = memory.ints(WedgeRun.Words * (maxDegree + BATCH_RUNS + 1), "high");
  return { runs, counts: memory.ints(ends, "high") };
}

export function wedgeChunks(run: Run, { vertices, edges, ends, upStart, down }: Candidate): number {
  // With only hubs on one side, no other vertex starts a wedge.
  if (down.length === 0 && upStart[ends] === 0) return 0;
  return Math.ceil((vertices + edges + down.length) / run.tuning.chunkEdges);
}

/** The first vertex of a chunk. Chunks have about equally many vertices and edge ends. */
function chunkStart(candidate: Candidate, chunk: number, chunks: number): number {
  const { vertices, edges, upStart, down } = candidate;
  const wanted = ((vertices + edges + down.length) * chunk) / chunks;
  let [low, high] = [0, vertices];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (middle + upStart[middle] + downPlace(candidate, middle) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives `visit` a walk over each chunk that this thread claims. The hubs are left out. */
export function forEachChunk(job: WedgeJob, visit: (walk: Walk) => void): Steps<void> {
  const { candidate, chunks } = job;
  const { runs, counts } = job.spaces[job.part];
  const firstMiddle = lowerBound(candidate.upStart, 1, 0, candidate.vertices + 1) - 1;
  const walk = {
    runs,
    counts,
    candidate,
    firstMiddle,
    vertex: 0,
    last: 0,
    start: 0,
    starts: 0,
    from: 0,
    to: 0,
    stamp: 0,
  };
  counts.fill(0);
  return claimChunks(job, (chunk) => {
    walk.vertex = Math.max(candidate.hubs, chunkStart(candidate, chunk, chunks));
    walk.last = chunkStart(candidate, chunk + 1, chunks);
    visit(walk);
  });
}
