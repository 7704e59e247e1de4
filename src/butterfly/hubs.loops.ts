// The wedges that start at a hub: one of the few vertices of highest rank. Their runs are short and lie all over
// the graph, so that taking them start by start costs a cache miss for every few wedges. But they also end at a hub,
// so their blooms fit a small table, with a cell for each pair of hubs, and the runs can be taken in the order in
// which they are stored.

import type { Candidate } from "../graph/candidate/candidate.loops.js";
import { Entry } from "../graph/candidate/entry.js";
import { lowerBound } from "../runtime/lower-bound.js";

/** As a `WedgeRun`, with the table's row of its start vertex. A wedge's cell is that plus its end vertex. */
export const enum HubRun {
  Edge = 0,
  End = 1,
  Row = 2,
  Words = 3,
}

/** Also the longest run. A larger table would not stay in cache. */
export const MOST_HUBS = 2048;
export const BLOCK_EDGES = 1024;

/** The runs of one block of edges. */
export const hubRuns = new Int32Array(HubRun.Words * (2 * BLOCK_EDGES + 1));

/** The cells before the row of `hub`; for the number of hubs, all cells. */
export function rowOf(hub: number): number {
  return (hub * (hub - 1)) >> 1;
}

/** The runs through a vertex that the hub outranks: what its up-list has before the hub. */
function runsFromBelow(candidate: Candidate, from: number, to: number, always: number): number {
  const { up, hubs } = candidate;
  let words = 0;
  let open: number = Entry.Open;
  for (let edge = from; edge < to; edge++) {
    const entry = up[edge];
    const target = entry >>> Entry.Shift;
    const isHub = (target - hubs) >> 31;
    const later = (entry & Entry.First) - 1;
    open = ((open & later) | entry | always) & Entry.Open;
    hubRuns[words + HubRun.Edge] = edge;
    hubRuns[words + HubRun.End] = edge;
    hubRuns[words + HubRun.Row] = rowOf(target & isHub);
    words += HubRun.Words & isHub & later & (0 - (open >> 1));
  }
  return words;
}

/** Adds the runs through a vertex that outranks the hub, for the edges of the hubs' own up-lists. */
function runsFromAbove(candidate: Candidate, from: number, to: number, before: number): number {
  const { upStart, up, hubs } = candidate;
  let words = before;
  let hub = lowerBound(upStart, from + 1, 0, hubs) - 1;
  for (let edge = from; edge < to; edge++) {
    while (upStart[hub + 1] <= edge) hub++;
    const middle = up[edge] >>> Entry.Shift;
    hubRuns[words + HubRun.Edge] = edge;
    hubRuns[words + HubRun.End] = upStart[middle + 1];
    hubRuns[words + HubRun.Row] = rowOf(hub);
    words += HubRun.Words & ((upStart[middle] - upStart[middle + 1]) >> 31);
  }
  return words;
}

/**
 * Fills `hubRuns` for the block that begins at the edge `from`, and goes no further than `end`; returns the words filled.
 * With `always` 0 and not `Entry.Open`, a run may be left out if it has only closed edges.
 */
export function findHubRuns(candidate: Candidate, from: number, end: number, always: number): number {
  const to = Math.min(end, from + BLOCK_EDGES);
  const ownEnd = candidate.upStart[candidate.hubs];
  const words = runsFromBelow(candidate, from, to, always);
  return from < ownEnd ? runsFromAbove(candidate, from, Math.min(to, ownEnd), words) : words;
}
