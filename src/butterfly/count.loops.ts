// Counting the wedges from start vertices that are no hubs: one pass sizes a start's blooms, another credits the edges.

import { Entry } from "../graph/entry.js";
import {
  countWedge,
  nextStart,
  prefetchRuns,
  type Walk,
  WedgeRun,
  type WedgeTotals,
} from "./wedges.loops.js";

/** Returns the wedges that are not alone in their bloom. */
function creditStart(walk: Walk, support: Int32Array): number {
  const { up } = walk.candidate;
  const { runs, counts, from, to } = walk;
  const alone = walk.stamp + 1;
  prefetchRuns(walk, from, to, support);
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

/** As `creditStart`, for supports that other threads add to as well. An atomic write is dear, so none adds 0. */
function creditStartAtomically(walk: Walk, support: Int32Array): number {
  const { up } = walk.candidate;
  const { runs, counts, from, to } = walk;
  const alone = walk.stamp + 1;
  prefetchRuns(walk, from, to, support);
  let bloomWedges = 0;
  for (let run = from; run < to; run += WedgeRun.Words) {
    let second = runs[run + WedgeRun.End];
    let sum = 0;
    let entry: number;
    do {
      entry = up[--second];
      const others = (counts[entry >>> Entry.Shift] - alone) | 0;
      if (others === 0) continue;
      Atomics.add(support, second, others);
      sum += others;
      bloomWedges++;
    } while ((entry & Entry.First) === 0);
    if (sum > 0) Atomics.add(support, runs[run + WedgeRun.Edge], sum);
  }
  return bloomWedges;
}

/** Returns 0 if no two wedges have the same end. */
function sizeStart(walk: Walk, totals: WedgeTotals): number {
  const { up } = walk.candidate;
  const { runs, counts, from, to, stamp } = walk;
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
  return repeats;
}

export function countStarts(walk: Walk, support: Int32Array, shared: number, totals: WedgeTotals): void {
  while (nextStart(walk)) {
    if (sizeStart(walk, totals) === 0) continue;
    totals.bloomWedges += shared === 0 ? creditStart(walk, support) : creditStartAtomically(walk, support);
  }
}
