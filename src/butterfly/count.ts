// Vertex-priority butterfly counting. Each wedge of a bloom of size k is in k − 1 butterflies, and so are both its
// edges. Every thread adds to supports of its own, so the inner loops need no atomics.
// A support is below the number of edges, so it fits 32 bits.

import { type Candidate, Entry } from "../graph/candidate.js";
import { clear, defineKernel, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import {
  countWedge,
  forEachStart,
  prefetchRuns,
  type StartVisitor,
  type WedgeJob,
  WedgeRun,
  wedgeChunks,
  wedgeSpace,
  wedgeSpaceBytes,
} from "./wedges.js";

/** The size of the work that a subgraph takes. */
export interface WedgeTotals {
  wedges: number;
  /** Wedges in blooms of two or more: what an uncompressed index would list. */
  bloomWedges: number;
  /** The most wedges from one start vertex. */
  startWedges: number;
}

interface Counted extends WedgeTotals {
  /** By the candidate's edge id; an edge's support is the sum over these arrays. The caller frees them. */
  supports: Int32Array[];
}

class SupportCounter implements StartVisitor {
  readonly totals = { wedges: 0, bloomWedges: 0, startWedges: 0 };

  constructor(
    private readonly up: Int32Array,
    private readonly runs: Int32Array,
    private readonly counts: Int32Array,
    private readonly support: Int32Array,
  ) {}

  visit(from: number, to: number, stamp: number): void {
    const { up, runs, counts, totals } = this;
    let wedges = 0;
    let repeats = 0;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const end = runs[run + WedgeRun.End];
      let second = end;
      let entry: number;
      do {
        entry = up[--second];
        repeats |= countWedge(counts, entry >>> Entry.Shift, stamp);
      } while ((entry & Entry.First) === 0);
      wedges += end - second;
    }
    totals.wedges += wedges;
    if (wedges > totals.startWedges) totals.startWedges = wedges;
    if (repeats !== 0) totals.bloomWedges += this.credit(from, to, stamp + 1);
  }

  private credit(from: number, to: number, alone: number): number {
    const { up, runs, counts, support } = this;
    prefetchRuns(up, runs, from, to, support);
    let bloomWedges = 0;
    for (let run = from; run < to; run += WedgeRun.Words) {
      let second = runs[run + WedgeRun.End];
      let sum = 0;
      let entry: number;
      do {
        entry = up[--second];
        const others = (counts[entry >>> Entry.Shift] - alone) | 0;
        support[second] += others;
        sum = (sum + others) | 0;
        bloomWedges = (bloomWedges + ((0 - others) >>> 31)) | 0;
      } while ((entry & Entry.First) === 0);
      support[runs[run + WedgeRun.Edge]] += sum;
    }
    return bloomWedges;
  }
}

const countPart = defineKernel(
  import.meta.url,
  function* countPart(job: WedgeJob & { supports: Int32Array[] }): Steps<WedgeTotals> {
    const { runs, counts } = job.spaces[job.part];
    const counter = new SupportCounter(job.candidate.up, runs, counts, job.supports[job.part]);
    yield* clear(job.supports[job.part]);
    yield* forEachStart(job, counter);
    return counter.totals;
  },
);

/** Bytes for each thread that counts. */
export function countingBytes(edges: number, ends: number, maxDegree: number): number {
  return 4 * edges + wedgeSpaceBytes(ends, maxDegree);
}

/** Takes time in proportion to the wedges, on as many threads as the budget has room for. */
export async function countSupports(run: Run, candidate: Candidate): Promise<Counted> {
  const { memory, team } = run;
  const { edges, ends, maxDegree } = candidate;
  const parts = memory.threadsWithin(team.size, countingBytes(edges, ends, maxDegree));
  const supports = Array.from({ length: parts }, () => memory.ints(edges));
  const spaces = supports.map(() => wedgeSpace(run, candidate));
  const totals = await team.spread(
    countPart,
    { candidate, spaces, supports },
    wedgeChunks(run, candidate),
    parts,
  );
  for (const { runs, counts } of spaces) memory.free(runs, counts);
  return {
    supports,
    wedges: totals.reduce((sum, part) => sum + part.wedges, 0),
    bloomWedges: totals.reduce((sum, part) => sum + part.bloomWedges, 0),
    startWedges: Math.max(...totals.map((part) => part.startWedges)),
  };
}
