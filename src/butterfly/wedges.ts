// The one wedge enumeration. For a start vertex u and an incident edge e = (u, v), the wedges u – v – w in which
// w has the highest priority are one run of v's up-list: all of it if v outranks u, else the part before e.
// A run is given by its end, and is walked backwards to the entry flagged First:
//
//     let second = runs[run + WedgeRun.End];
//     do entry = up[--second]; while ((entry & Entry.First) === 0);
//
// The loop needs no comparison of ranks, and `second` is the id of the wedge's second edge. The wedges from u that
// end at one w are a maximal priority-obeyed bloom.

import { type Candidate, Entry } from "../graph/candidate.js";
import { claimChunks, type Share, type Steps } from "../runtime/kernel.js";
import { keep } from "../runtime/prefetch.js";
import type { Run } from "../runtime/run.js";

export const enum WedgeRun {
  /** The first edge of all the run's wedges. */
  Edge = 0,
  End = 1,
  Words = 2,
}

/** A thread's own arrays. */
interface WedgeSpace {
  runs: Int32Array;
  /**
   * For each end vertex, `stamp` plus its wedges from the current start vertex. The stamp grows from one start
   * vertex to the next, so that older counts read as zero and the array is never cleared.
   */
  counts: Int32Array;
}

export interface WedgeJob extends Share {
  candidate: Candidate;
  spaces: WedgeSpace[];
}

export interface StartVisitor {
  /** Gets the runs of one start vertex, at least two, from word `from` to word `to` of the thread's `runs`. */
  visit(from: number, to: number, stamp: number): void;
}

/** Start vertices are taken together until they have this many runs, so that their cache misses overlap. */
const BATCH_RUNS = 128;
const batchEnds = new Int32Array(BATCH_RUNS);

export function wedgeSpaceBytes(ends: number, maxDegree: number): number {
  return 4 * ends + 4 * WedgeRun.Words * (maxDegree + BATCH_RUNS + 1);
}

export function wedgeSpace({ memory }: Run, { ends, maxDegree }: Candidate): WedgeSpace {
  const runs = memory.ints(WedgeRun.Words * (maxDegree + BATCH_RUNS + 1), "high");
  return { runs, counts: memory.ints(ends, "high") };
}

export function wedgeChunks(run: Run, { vertices, edges, downStart }: Candidate): number {
  return Math.ceil((vertices + edges + downStart[vertices]) / run.tuning.chunkEdges);
}

/** The first vertex of a chunk. Chunks have about equally many vertices and edge ends. */
function chunkStart(
  { vertices, edges, upStart, downStart }: Candidate,
  chunk: number,
  chunks: number,
): number {
  const wanted = ((vertices + edges + downStart[vertices]) * chunk) / chunks;
  let [low, high] = [0, vertices];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (middle + upStart[middle] + downStart[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

const LINE_WORDS = 16;
const reaching = new Int32Array(BATCH_RUNS);

/** Prefetches what `array` holds for the edges of some runs: their last cache lines, then the ones before, and so on. */
export function prefetchRuns(
  up: Int32Array,
  runs: Int32Array,
  from: number,
  to: number,
  array: Int32Array,
): void {
  let sum = 0;
  for (let first = from; first < to; first += WedgeRun.Words * BATCH_RUNS) {
    const last = Math.min(to, first + WedgeRun.Words * BATCH_RUNS);
    let flags = 0;
    for (let run = first + WedgeRun.End; run < last; run += WedgeRun.Words) {
      flags |= up[runs[run] - 1];
      sum |= array[runs[run] - 1];
    }
    if ((flags & Entry.Far) === 0) continue;
    let count = 0;
    for (let run = first + WedgeRun.End; run < last; run += WedgeRun.Words) reaching[count++] = runs[run] - 1;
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

class Enumeration {
  private stamp = 0;

  constructor(
    private readonly candidate: Candidate,
    private readonly runs: Int32Array,
    private readonly visitor: StartVisitor,
  ) {}

  /** Visits a batch of start vertices from `first` on; returns the first that it did not reach. */
  batch(first: number, last: number): number {
    const { runs, visitor } = this;
    const { upStart, up, downStart, down } = this.candidate;
    let starts = 0;
    let words = 0;
    let vertex = first;
    for (; vertex < last && words < WedgeRun.Words * BATCH_RUNS; vertex++) {
      const before = words;
      for (let at = downStart[vertex], end = downStart[vertex + 1]; at < end; at++) {
        runs[words + WedgeRun.Edge] = down[at];
        runs[words + WedgeRun.End] = down[at];
        words += WedgeRun.Words;
      }
      for (let edge = upStart[vertex], end = upStart[vertex + 1]; edge < end; edge++) {
        const middle = up[edge] >>> Entry.Shift;
        const runEnd = upStart[middle + 1];
        runs[words + WedgeRun.Edge] = edge;
        runs[words + WedgeRun.End] = runEnd;
        words += WedgeRun.Words & ((upStart[middle] - runEnd) >> 31);
      }
      // One run has no two wedges with the same end, and so no butterfly.
      if (words - before < 2 * WedgeRun.Words) words = before;
      else batchEnds[starts++] = words;
    }
    prefetchRuns(up, runs, 0, words, up);
    for (let start = 0, from = 0; start < starts; from = batchEnds[start++]) {
      visitor.visit(from, batchEnds[start], this.stamp);
      this.stamp += (batchEnds[start] - from) >> 1;
    }
    return vertex;
  }
}

/** Visits the start vertices of the chunks that this thread claims. */
export function forEachStart(job: WedgeJob, visitor: StartVisitor): Steps<void> {
  const { candidate, chunks } = job;
  const { runs, counts } = job.spaces[job.part];
  const enumeration = new Enumeration(candidate, runs, visitor);
  counts.fill(0);
  return claimChunks(job, (chunk) => {
    const last = chunkStart(candidate, chunk + 1, chunks);
    for (let vertex = chunkStart(candidate, chunk, chunks); vertex < last; ) {
      vertex = enumeration.batch(vertex, last);
    }
  });
}

/** Counts one more wedge that ends at `end`; returns how many there were before it. */
export function countWedge(counts: Int32Array, end: number, stamp: number): number {
  const excess = (counts[end] - stamp) | 0;
  const before = excess & ~(excess >> 31);
  counts[end] = stamp + before + 1;
  return before;
}
