// Butterfly counting for the wedges that start at a hub. One pass finds the sizes of their blooms, in a table for
// each thread; when those are summed, another credits the edges.

import type { Candidate } from "../graph/candidate/candidate.loops.js";
import { Entry } from "../graph/candidate/entry.js";
import { credit } from "./count.loops.js";
import { BLOCK_EDGES, findHubRuns, HubRun, hubRuns, rowOf } from "./hubs.loops.js";
import { sumParts } from "./sum-parts.loops.js";
import type { WedgeTotals } from "./wedges.loops.js";

export function sizeHubWedges(candidate: Candidate, from: number, to: number, sizes: Int32Array): void {
  const { up } = candidate;
  for (let block = from; block < to; block += BLOCK_EDGES) {
    const words = findHubRuns(candidate, block, to, Entry.Open);
    for (let run = 0; run < words; run += HubRun.Words) {
      const row = hubRuns[run + HubRun.Row];
      let second = hubRuns[run + HubRun.End];
      let entry: number;
      do {
        entry = up[--second];
        sizes[row + (entry >>> Entry.Shift)]++;
      } while ((entry & Entry.First) === 0);
    }
  }
}

/** Adds the rows of some hubs into the first table, and to the totals. */
export function sumHubRows(tables: Int32Array[], first: number, last: number, totals: WedgeTotals): void {
  const sizes = tables[0];
  sumParts(tables, rowOf(first), rowOf(last));
  for (let hub = first; hub < last; hub++) {
    let wedges = 0;
    let lone = 0;
    for (let cell = rowOf(hub), end = rowOf(hub + 1); cell < end; cell++) {
      wedges += sizes[cell];
      lone += ((sizes[cell] ^ 1) - 1) >>> 31;
    }
    totals.wedges += wedges;
    totals.bloomWedges += wedges - lone;
    totals.startWedges = Math.max(totals.startWedges, wedges);
  }
}

/** @inline */
function creditRuns(
  up: Int32Array,
  words: number,
  sizes: Int32Array,
  support: Int32Array,
  shared: number,
): void {
  for (let run = 0; run < words; run += HubRun.Words) {
    const row = hubRuns[run + HubRun.Row];
    let second = hubRuns[run + HubRun.End];
    let sum = 0;
    let entry: number;
    do {
      entry = up[--second];
      const others = (sizes[row + (entry >>> Entry.Shift)] - 1) | 0;
      credit(support, second, others, shared);
      sum = (sum + others) | 0;
    } while ((entry & Entry.First) === 0);
    credit(support, hubRuns[run + HubRun.Edge], sum, shared);
  }
}

/** The first edge from `from` on that begins an up-list, or the end of all. */
function listStart(candidate: Candidate, from: number): number {
  const { up, edges } = candidate;
  let edge = from;
  while (edge < edges && (up[edge] & Entry.First) === 0) edge++;
  return edge;
}

/**
 * For the up-lists that begin in a range. `shared` is 1 if other threads add to `support` as well. Even then only the
 * hubs' own lists need atomics: any other list's wedges lie within it.
 */
export function creditHubWedges(
  candidate: Candidate,
  from: number,
  to: number,
  sizes: Int32Array,
  support: Int32Array,
  shared: number,
): void {
  const { up, upStart, hubs } = candidate;
  const end = listStart(candidate, to);
  for (let block = listStart(candidate, from); block < end; block += BLOCK_EDGES) {
    const words = findHubRuns(candidate, block, end, Entry.Open);
    if (shared === 0 || block >= upStart[hubs]) creditRuns(up, words, sizes, support, 0);
    else creditRuns(up, words, sizes, support, 1);
  }
}
