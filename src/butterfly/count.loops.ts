// Counting the wedges from start vertices that are no hubs: one pass sizes a start's blooms, another credits the edges.

import { Entry } from "../graph/candidate/entry.js";
import {
  countWedge,
  nextStart,
  prefetchRuns,
  type Walk,
  WedgeRun,
  type WedgeTotals,
} from "./wedges.loops.js";

/** An atomic write is dear, so none adds 0. @inline */
export function credit(support: Int32Array, edge: number, butterflies: number, shared: number): void {
  if (shared === 0) support[edge] += butterflies;
  else if (butterflies > 0) Atomics.add(support, edge, butterflies);
}

/** Returns the wedges that are not alone in their bloom. @inline */
function creditStart(walk: Walk, support: Int32Array, shared: number): number {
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
      credit(support, second, others, shared);
      sum = (sum + others) | 0;
      bloomWedges = (bloomWedges + ((0 - others) >>> 31)) | 0;
    } while ((entry & Entry.First) === 0);
    credit(support, runs[run + WedgeRun.Edge], sum, shared);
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

/** `shared` is 1 if other threads add to `support` as well. */
export function countStarts(walk: Walk, support: Int32Array, shared: number, totals: WedgeTotals): void {
  while (nextStart(walk)) {
    if (sizeStart(walk, totals) === 0) continue;
    totals.bloomWedges += shared === 0 ? creditStart(walk, support, 0) : creditStart(walk, support, 1);
  }
}
