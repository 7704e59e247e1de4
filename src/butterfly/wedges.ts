// Wedge enumeration, start vertex by start vertex; hubs.ts has the wedges from the first few.
// For a start vertex u and an incident edge e = (u, v), the wedges u – v – w in which w has the highest priority are
// one run of v's up-list: all of it if v outranks u, else the part before e. A run is given by its end, and is walked
// backwards to the entry flagged First:
//
//     let second = runs[run + WedgeRun.End];
//     do entry = up[--second]; while ((entry & Entry.First) === 0);
//
// The loop needs no comparison of ranks, and `second` is the id of the wedge's second edge. The wedges from u that
// end at one w are a maximal priority-obeyed bloom.

import type { Candidate } from "../graph/candidate.js";
import { Entry } from "../graph/entry.js";
import { lowerBound } from "../graph/graph.js";
import { claimChunks, type Share, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import { keep } from "../runtime/prefetch.js";
import type { Run } from "../runtime/run.js";

export const enum WedgeRun {
  /** The first edge of all the run's wedges. */
  Edge = 0,
  End = 1,
  Words = 2,
}

/** The size of the work that a subgraph takes. */
export interface WedgeTotals {
  wedges: number;
  /** Wedges in blooms of two or more: what an uncompressed index would list. */
  bloomWedges: number;
  /** The most wedges from one start vertex. */
  startWedges: number;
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
  /** Called after each yield. */
  pin?(): void;
  /** Gets the runs of one start vertex, at least two, from `from` to `to` in the window of the thread's `runs`. */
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

export function wedgeChunks(run: Run, { vertices, edges, ends, upStart, downStart }: Candidate): number {
  // With only hubs on one side, no other vertex starts a wedge.
  if (downStart[vertices] === 0 && upStart[ends] === 0) return 0;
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
const pinned = pins<"upStart" | "up" | "downStart" | "down" | "runs">();

/**
 * Prefetches what `array` holds, from `arrayAt` on, for the edges of some runs: their last cache lines, then the ones
 * before, and so on. Only for a visitor, while it visits.
 */
export function prefetchRuns(
  upAt: number,
  from: number,
  to: number,
  array: Int32Array,
  arrayAt: number,
): void {
  const { up, runs } = pinned;
  let sum = 0;
  for (let first = from; first < to; first += WedgeRun.Words * BATCH_RUNS) {
    const last = Math.min(to, first + WedgeRun.Words * BATCH_RUNS);
    let count = 0;
    for (let run = first + WedgeRun.End; run < last; run += WedgeRun.Words) {
      reaching[count++] = runs[run] - 1;
      sum |= array[arrayAt + runs[run] - 1];
    }
    while (count > 0) {
      let left = 0;
      for (let i = 0; i < count; i++) {
        const before = reaching[i] - LINE_WORDS;
        const far = (up[upAt + reaching[i]] >> 2) & ~(before >> 31) & 1;
        reaching[left] = before;
        left += far;
      }
      count = left;
      for (let i = 0; i < count; i++) sum |= array[arrayAt + reaching[i]];
    }
  }
  keep(sum);
}

class Enumeration {
  private stamp = 0;
  /** The start vertices in `batchEnds`. */
  private starts = 0;
  private readonly views: typeof pinned;
  private readonly upStartAt: number;
  private readonly upAt: number;
  private readonly downStartAt: number;
  private readonly downAt: number;
  private readonly runsAt: number;
  /** No vertex before this has an up-list, so none is the middle of a wedge from a vertex that it outranks. */
  private readonly firstMiddle: number;

  constructor(
    { vertices, upStart, up, downStart, down }: Candidate,
    runs: Int32Array,
    private readonly visitor: StartVisitor,
  ) {
    this.views = { upStart, up, downStart, down, runs };
    this.upStartAt = offsetOf(upStart);
    this.upAt = offsetOf(up);
    this.downStartAt = offsetOf(downStart);
    this.downAt = offsetOf(down);
    this.runsAt = offsetOf(runs);
    this.firstMiddle = lowerBound(upStart, 1, 0, vertices + 1) - 1;
  }

  visitAll(first: number, last: number): void {
    const { visitor, runsAt, upAt } = this;
    pin(pinned, this.views);
    visitor.pin?.();
    for (let vertex = first; vertex < last; ) {
      vertex = this.batch(vertex, last);
      if (this.starts > 0) prefetchRuns(upAt, runsAt, batchEnds[this.starts - 1], pinned.up, upAt);
      for (let start = 0, from = runsAt; start < this.starts; from = batchEnds[start++]) {
        visitor.visit(from, batchEnds[start], this.stamp);
        this.stamp += (batchEnds[start] - from) >> 1;
      }
    }
  }

  /** Finds the runs of a batch of start vertices from `first` on; returns the first that it did not reach. */
  private batch(first: number, last: number): number {
    const { upStart, up, downStart, down, runs } = pinned;
    const { upStartAt, upAt, downStartAt, downAt, firstMiddle } = this;
    let starts = 0;
    let run = this.runsAt;
    let vertex = first;
    for (const full = run + WedgeRun.Words * BATCH_RUNS; vertex < last && run < full; vertex++) {
      const before = run;
      for (
        let at = downStart[downStartAt + vertex], end = downStart[downStartAt + vertex + 1];
        at < end;
        at++
      ) {
        runs[run + WedgeRun.Edge] = down[downAt + at];
        runs[run + WedgeRun.End] = down[downAt + at];
        run += WedgeRun.Words;
      }
      const start = upStart[upStartAt + vertex];
      for (let edge = upStart[upStartAt + vertex + 1] - 1; edge >= start; edge--) {
        const middle = up[upAt + edge] >>> Entry.Shift;
        if (middle < firstMiddle) break;
        const runEnd = upStart[upStartAt + middle + 1];
        runs[run + WedgeRun.Edge] = edge;
        runs[run + WedgeRun.End] = runEnd;
        run += WedgeRun.Words & ((upStart[upStartAt + middle] - runEnd) >> 31);
      }
      // One run has no two wedges with the same end, and so no butterfly.
      if (run - before < 2 * WedgeRun.Words) run = before;
      else batchEnds[starts++] = run;
    }
    this.starts = starts;
    return vertex;
  }
}

/** Visits the start vertices of the chunks that this thread claims, except for the hubs. */
export function forEachStart(job: WedgeJob, visitor: StartVisitor): Steps<void> {
  const { candidate, chunks } = job;
  const { runs, counts } = job.spaces[job.part];
  const enumeration = new Enumeration(candidate, runs, visitor);
  counts.fill(0);
  return claimChunks(job, (chunk) =>
    enumeration.visitAll(
      Math.max(candidate.hubs, chunkStart(candidate, chunk, chunks)),
      chunkStart(candidate, chunk + 1, chunks),
    ),
  );
}

/** Counts one more wedge that ends at `end`; returns how many there were before it. */
export function countWedge(counts: Int32Array, end: number, stamp: number): number {
  const excess = (counts[end] - stamp) | 0;
  const before = excess & ~(excess >> 31);
  counts[end] = stamp + before + 1;
  return before;
}
