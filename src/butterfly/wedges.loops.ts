// Wedge enumeration, start vertex by start vertex; hubs.loops.ts has the wedges from the first few.
// For a start vertex u and an incident edge e = (u, v), the wedges u – v – w in which w has the highest priority are
// one run of v's up-list: all of it if v outranks u, else the part before e. A run is given by its end, and is walked
// backwards to the entry flagged First:
//
//     let second = runs[run + WedgeRun.End];
//     do entry = up[--second]; while ((entry & Entry.First) === 0);
//
// The loop needs no comparison of ranks, and `second` is the id of the wedge's second edge. The wedges from u that
// end at one w are a maximal priority-obeyed bloom.

import { type Candidate, downPlace } from "../graph/candidate/candidate.loops.js";
import { Entry } from "../graph/candidate/entry.js";
import { keep, type Real } from "../runtime/wasm/intrinsics.js";

export const enum WedgeRun {
  /** The first edge of all the run's wedges. */
  Edge = 0,
  End = 1,
  Words = 2,
}

/** The size of the work that a subgraph takes. */
export interface WedgeTotals {
  wedges: Real;
  /** Wedges in blooms of two or more: what an uncompressed index would list. */
  bloomWedges: Real;
  /** The most wedges from one start vertex. */
  startWedges: number;
}

/** A thread's own arrays. */
export interface WedgeSpace {
  runs: Int32Array;
  /**
   * For each end vertex, `stamp` plus its wedges from the current start vertex. The stamp grows from one start
   * vertex to the next, so that older counts read as zero and the array is never cleared.
   */
  counts: Int32Array;
}

export interface Walk extends WedgeSpace {
  candidate: Candidate;
  /** No vertex before this has an up-list, so none is the middle of a wedge from a vertex that it outranks. */
  firstMiddle: number;
  /** The vertices from `vertex` to `last` are still to be batched. */
  vertex: number;
  last: number;
  /** The next start vertex of the batch, and how many that has. */
  start: number;
  starts: number;
  /** The runs of the current start vertex, at least two. */
  from: number;
  to: number;
  stamp: number;
}

/** Start vertices are taken together until they have this many runs, so that their cache misses overlap. */
export const BATCH_RUNS = 128;
const batchEnds = new Int32Array(BATCH_RUNS);
const batchVertices = new Int32Array(BATCH_RUNS);

const LINE_WORDS = 16;
const reaching = new Int32Array(BATCH_RUNS);

/** Prefetches what `array` holds for the edges of some runs: their last cache lines, then the ones before, and so on. */
export function prefetchRuns(walk: Walk, from: number, to: number, array: Int32Array): void {
  const { runs } = walk;
  const { up } = walk.candidate;
  let sum = 0;
  for (let first = from; first < to; first += WedgeRun.Words * BATCH_RUNS) {
    const last = Math.min(to, first + WedgeRun.Words * BATCH_RUNS);
    let count = 0;
    for (let run = first + WedgeRun.End; run < last; run += WedgeRun.Words) {
      reaching[count++] = runs[run] - 1;
      sum |= array[runs[run] - 1];
    }
    while (count > 0) {
      let left = 0;
      for (let i = 0; i < count; i++) {
        const before = reaching[i] - LINE_WORDS;
        const far = (up[reaching[i]] >> 2) & ~(before >> 31) & 1;
        reaching[left] = before;
        left += far;
      }
      count = left;
      for (let i = 0; i < count; i++) sum |= array[reaching[i]];
    }
  }
  keep(sum);
}

/** Finds the runs of the next start vertices. The batch is empty only if none is left. */
function nextBatch(walk: Walk): void {
  const { candidate } = walk;
  const { upStart, up, down } = candidate;
  const { runs, firstMiddle, last } = walk;
  let starts = 0;
  let run = 0;
  let { vertex } = walk;
  for (; vertex < last && run < WedgeRun.Words * BATCH_RUNS; vertex++) {
    const before = run;
    for (let at = downPlace(candidate, vertex), end = downPlace(candidate, vertex + 1); at < end; at++) {
      const edge = down[at];
      runs[run + WedgeRun.Edge] = edge;
      runs[run + WedgeRun.End] = edge;
      run += WedgeRun.Words;
    }
    const start = upStart[vertex];
    for (let edge = upStart[vertex + 1] - 1; edge >= start; edge--) {
      const middle = up[edge] >>> Entry.Shift;
      if (middle < firstMiddle) break;
      const runEnd = upStart[middle + 1];
      runs[run + WedgeRun.Edge] = edge;
      runs[run + WedgeRun.End] = runEnd;
      run += WedgeRun.Words & ((upStart[middle] - runEnd) >> 31);
    }
    // One run has no two wedges with the same end, and so no butterfly.
    batchVertices[starts] = vertex;
    if (run - before < 2 * WedgeRun.Words) run = before;
    else batchEnds[starts++] = run;
  }
  walk.vertex = vertex;
  walk.start = 0;
  walk.starts = starts;
  walk.to = 0;
  prefetchRuns(walk, 0, run, up);
}

/** Moves on to the next start vertex; false if there is none. */
export function nextStart(walk: Walk): boolean {
  walk.stamp += (walk.to - walk.from) >> 1;
  if (walk.start === walk.starts) nextBatch(walk);
  walk.from = walk.to;
  if (walk.starts === 0) return false;
  walk.to = batchEnds[walk.start++];
  return true;
}

export function startVertex(walk: Walk): number {
  return batchVertices[walk.start - 1];
}

/** Counts one more wedge that ends at `end`; returns how many there were before it. */
export function countWedge(counts: Int32Array, end: number, stamp: number): number {
  const excess = (counts[end] - stamp) | 0;
  const before = excess & ~(excess >> 31);
  counts[end] = stamp + before + 1;
  return before;
}
