// Upper bounds from counting alone. If an edge's bitruss number is at least ε, its bitruss lies inside the
// candidate subgraph at ε, so the number is at most its support there. Hence, for every edge of the candidate,
//
//     bound = min(bound, max(support, ε − 1)).

import { freeCandidate, type Selection, select, UNBOUNDED } from "../graph/candidate.js";
import type { Graph } from "../graph/graph.js";
import { claimChunks, defineKernel, inRanges, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { countSupports, extractToCount } from "./count.js";
import { sumParts } from "./sum-parts.js";
import type { WedgeTotals } from "./wedges.js";

interface SupportTotals {
  butterflies: bigint;
  minSupport: number;
  maxSupport: number;
  /** The greatest bound of an open edge, after tightening; -1 if there is none. */
  maxBound: number;
}

/** What one counting pass over a candidate subgraph found. */
export interface Census extends WedgeTotals, SupportTotals {
  epsilon: number;
  edges: number;
  /** Edges that were in a down-list. */
  downEdges: number;
}

interface TightenJob extends Share {
  selection: Selection;
  supports: Int32Array[];
}

/** Returns their sum. */
function noteSupports(support: Int32Array, from: number, to: number, totals: SupportTotals): number {
  let sum = 0;
  for (let at = from; at < to; at++) {
    sum += support[at];
    if (support[at] < totals.minSupport) totals.minSupport = support[at];
    if (support[at] > totals.maxSupport) totals.maxSupport = support[at];
  }
  return sum;
}

/** Returns the greatest bound of an open edge, or -1. */
function lowerBounds(selection: Selection, support: Int32Array, slice: number): number {
  const { graph, bounds, epsilon, closedFrom } = selection;
  const stop = selection.edgesBefore[slice + 1];
  let maxBound = -1;
  // An edge outside the candidate has a bound of at most ε − 1, which this leaves as it is: no branch is needed.
  for (let edge = graph.upStart[graph.slices[slice]], at = selection.edgesBefore[slice]; at < stop; edge++) {
    const bound = bounds[edge];
    const above = (support[at] - epsilon + 1) | 0;
    const gain = (epsilon - 1 + (above & ~(above >> 31)) - bound) | 0;
    const tight = bound + (gain & (gain >> 31));
    bounds[edge] = tight;
    if (tight > maxBound && tight < closedFrom) maxBound = tight;
    at += (epsilon - 1 - bound) >>> 31;
  }
  return maxBound;
}

function tightenSlice({ selection, supports }: TightenJob, slice: number, totals: SupportTotals): void {
  const [first, stop] = [selection.edgesBefore[slice], selection.edgesBefore[slice + 1]];
  sumParts(supports, first, stop);
  totals.butterflies += BigInt(noteSupports(supports[0], first, stop, totals));
  totals.maxBound = Math.max(totals.maxBound, lowerBounds(selection, supports[0], slice));
}

function noTotals(): SupportTotals {
  return { butterflies: 0n, minSupport: UNBOUNDED, maxSupport: 0, maxBound: -1 };
}

const tightenSlices = defineKernel(
  import.meta.url,
  function* tightenSlices(job: TightenJob): Steps<SupportTotals> {
    const totals = noTotals();
    yield* claimChunks(job, (slice) => tightenSlice(job, slice, totals));
    return totals;
  },
);

/** Lowers the bounds of the selected edges, and frees `supports`. No peel may be writing bounds meanwhile. */
export async function tighten(
  run: Run,
  selection: Selection,
  supports: Int32Array[],
): Promise<SupportTotals> {
  const parts = await run.team.spread(
    tightenSlices,
    { selection, supports },
    selection.graph.slices.length - 1,
  );
  run.memory.free(...supports);
  const totals = parts.reduce(
    (all, part) => ({
      butterflies: all.butterflies + part.butterflies,
      minSupport: Math.min(all.minSupport, part.minSupport),
      maxSupport: Math.max(all.maxSupport, part.maxSupport),
      maxBound: Math.max(all.maxBound, part.maxBound),
    }),
    noTotals(),
  );
  // A butterfly is in the support of each of its four edges.
  return { ...totals, butterflies: totals.butterflies / 4n };
}

/** One counting pass: extract, count, tighten. `share` is the part of the phase that it stands for. */
export async function recount(run: Run, selection: Selection, share: [number, number]): Promise<Census> {
  run.meter.track(share[0], share[0]);
  const candidate = await extractToCount(run, selection);
  run.meter.track(...share, () => run.team.claimed());
  const { supports, ...wedges } = await countSupports(run, candidate);
  run.meter.track(share[1], share[1]);
  freeCandidate(run, candidate);
  const { epsilon, edges } = selection;
  return {
    ...wedges,
    ...(await tighten(run, selection, supports)),
    epsilon,
    edges,
    downEdges: candidate.down.length,
  };
}

/** Counts the whole graph, which leaves each edge's support in `bounds`. */
export async function countGraph(run: Run, graph: Graph, bounds: Int32Array): Promise<Census> {
  run.meter.enter("count");
  await run.team.here(inRanges(0, bounds.length, (from, to) => bounds.fill(UNBOUNDED - 1, from, to)));
  return recount(run, await select(run, graph, bounds, 0), [0.05, 0.95]);
}
