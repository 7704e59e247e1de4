// Butterfly counting for the wedges that start at a hub. One pass finds the sizes of their blooms, in a table for
// each thread; when those are summed, another credits the edges.

import type { Candidate } from "../graph/candidate/candidate.loops.js";
import { Entry } from "../graph/candidate/entry.js";
import { BLOCK_EDGES, findHubRuns, HubRun, hubRuns, rowOf } from "./hubs.loops.js";
import { sumParts } from "./sum-parts.loops.js";
import type { WedgeTotals } from "./wedges.loops.js";

export function sizeHubWedges(candidate: Candidate, from: number, to: number, sizes: Int32Array): void {
  const { up } = candidate;
  for (let block = from; block < to; block += BLOCK_EDGES) {
    const words = findHubRuns(candidate, block, Entry.Open);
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

export function creditHubWedges(
  candidate: Candidate,
  from: number,
  to: number,
  sizes: Int32Array,
  support: Int32Array,
): void {
  const { up } = candidate;
  for (let block = from; block < to; block += BLOCK_EDGES) {
    const words = findHubRuns(candidate, block, Entry.Open);
    for (let run = 0; run < words; run += HubRun.Words) {
      const row = hubRuns[run + HubRun.Row];
      let second = hubRuns[run + HubRun.End];
      let sum = 0;
      let entry: number;
      do {
        entry = up[--second];
        const others = (sizes[row + (entry >>> Entry.Shift)] - 1) | 0;
        support[second] += others;
        sum = (sum + others) | 0;
      } while ((entry & Entry.First) === 0);
      support[hubRuns[run + HubRun.Edge]] += sum;
    }
  }
}
