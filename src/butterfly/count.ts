// Vertex-priority butterfly counting. Each wedge of a bloom of size k is in k − 1 butterflies, and so are both its
// edges. Every thread adds to supports of its own, so the inner loops need no atomics.
// A support is below the number of edges, so it fits 32 bits.

import { type Candidate, candidateBytes, extract, type Selection } from "../graph/candidate.js";
import { Entry } from "../graph/entry.js";
import { clear, defineKernel, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import type { Run } from "../runtime/run.js";
import { creditHubWedges, sizeHubBlooms } from "./count-hubs.js";
import { chooseHubs, rowOf } from "./hubs.js";
import {
  countWedge,
  forEachStart,
  prefetchRuns,
  type StartVisitor,
  type WedgeJob,
  WedgeRun,
  type WedgeTotals,
  wedgeChunks,
  wedgeSpace,
  wedgeSpaceBytes,
} from "./wedges.js";

interface Counted extends WedgeTotals {
  /** By the candidate's edge id; an edge's support is the sum over these arrays. The caller frees them. */
  supports: Int32Array[];
}

const pinned = pins<"up" | "runs" | "counts" | "support">();

class SupportCounter implements StartVisitor {
  wedges = 0;
  bloomWedges = 0;
  startWedges = 0;
  private readonly upAt: number;
  private readonly countsAt: number;
  private readonly supportAt: number;

  constructor(private readonly views: typeof pinned) {
    this.upAt = offsetOf(views.up);
    this.countsAt = offsetOf(views.counts);
    this.supportAt = offsetOf(views.support);
  }

  pin(): void {
    pin(pinned, this.views);
  }

  visit(from: number, to: number, stamp: number): void {
    const { up, runs, counts } = pinned;
    const { upAt, countsAt } = this;
    let wedges = 0;
    let repeats = 0;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const end = upAt + runs[run + WedgeRun.End];
      let second = end;
      let entry: number;
      do {
        entry = up[--second];
        repeats |= countWedge(counts, countsAt + (entry >>> Entry.Shift), stamp);
      } while ((entry & Entry.First) === 0);
      wedges += end - second;
    }
    this.wedges += wedges;
    if (wedges > this.startWedges) this.startWedges = wedges;
    if (repeats !== 0) this.bloomWedges += this.credit(from, to, stamp + 1);
  }

  private credit(from: number, to: number, alone: number): number {
    const { up, runs, counts, support } = pinned;
    const { upAt, countsAt, supportAt } = this;
    prefetchRuns(upAt, from, to, support, supportAt);
    let bloomWedges = 0;
    for (let run = from; run < to; run += WedgeRun.Words) {
      let second = runs[run + WedgeRun.End];
      let sum = 0;
      let entry: number;
      do {
        entry = up[upAt + --second];
        const others = (counts[countsAt + (entry >>> Entry.Shift)] - alone) | 0;
        support[supportAt + second] += others;
        sum = (sum + others) | 0;
        bloomWedges = (bloomWedges + ((0 - others) >>> 31)) | 0;
      } while ((entry & Entry.First) === 0);
      support[supportAt + runs[run + WedgeRun.Edge]] += sum;
    }
    return bloomWedges;
  }
}

const countPart = defineKernel(
  import.meta.url,
  function* countPart(job: WedgeJob & { supports: Int32Array[]; hubSizes: Int32Array }): Steps<WedgeTotals> {
    const { candidate, part, supports } = job;
    const { runs, counts } = job.spaces[part];
    const counter = new SupportCounter({ up: candidate.up, runs, counts, support: supports[part] });
    yield* clear(supports[part]);
    yield* creditHubWedges({ candidate, part, parts: supports.length }, job.hubSizes, supports[part]);
    yield* forEachStart(job, counter);
    return { wedges: counter.wedges, bloomWedges: counter.bloomWedges, startWedges: counter.startWedges };
  },
);

/** Bytes for each thread that counts, with no hubs. */
export function countingBytes(edges: number, ends: number, maxDegree: number): number {
  return 4 * edges + wedgeSpaceBytes(ends, maxDegree);
}

/** The candidate, with as many hubs as counting it has room for. */
export function extractToCount(run: Run, selection: Selection): Promise<Candidate> {
  const { edges } = selection;
  const { vertices, maxDegree } = selection.graph;
  const needed = candidateBytes({ vertices, edges }) + countingBytes(edges, vertices, maxDegree);
  return extract(run, selection, { hubs: chooseHubs(run, selection, run.memory.available - needed) });
}

/** Takes time in proportion to the wedges, on as many threads as the budget has room for. */
export async function countSupports(run: Run, candidate: Candidate): Promise<Counted> {
  const { memory, team } = run;
  const { edges, ends, hubs, maxDegree } = candidate;
  const parts = memory.threadsWithin(team.size, countingBytes(edges, ends, maxDegree) + 4 * rowOf(hubs));
  const supports = Array.from({ length: parts }, () => memory.ints(edges));
  const spaces = supports.map(() => wedgeSpace(run, candidate));
  const tables = supports.map(() => memory.ints(rowOf(hubs), "high"));
  const ofHubs = await sizeHubBlooms(run, candidate, tables);
  const job = { candidate, spaces, supports, hubSizes: tables[0] };
  const totals = [ofHubs, ...(await team.spread(countPart, job, wedgeChunks(run, candidate), parts))];
  memory.free(...tables, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  return {
    supports,
    wedges: totals.reduce((sum, part) => sum + part.wedges, 0),
    bloomWedges: totals.reduce((sum, part) => sum + part.bloomWedges, 0),
    startWedges: Math.max(...totals.map((part) => part.startWedges)),
  };
}
