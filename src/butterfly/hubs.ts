// The wedges that start at a hub: one of the few vertices of highest rank. Their runs are short and lie all over
// the graph, so that taking them start by start costs a cache miss for every few wedges. But they also end at a hub,
// so their blooms fit a small table, with a cell for each pair of hubs, and the runs can be taken in the order in
// which they are stored.

import type { Candidate, Selection } from "../graph/candidate.js";
import { Entry } from "../graph/entry.js";
import { lowerBound } from "../graph/graph.js";
import type { Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import type { Run } from "../runtime/run.js";

/** As a `WedgeRun`, with the table's row of its start vertex. A wedge's cell is that plus its end vertex. */
export const enum HubRun {
  Edge = 0,
  End = 1,
  Row = 2,
  Words = 3,
}

/** Also the longest run. A larger table would not stay in cache. */
export const MOST_HUBS = 2048;
const BLOCK_EDGES = 1024;

/** The runs of one block of edges. */
export const hubRuns = new Int32Array(HubRun.Words * (2 * BLOCK_EDGES + 1));

/** The cells before the row of `hub`; for the number of hubs, all cells. */
export function rowOf(hub: number): number {
  return (hub * (hub - 1)) >> 1;
}

/** How many hubs to have, so that the threads' tables cost little time, and a small part of `spare` bytes. */
export function chooseHubs({ team, tuning }: Run, { graph, edges }: Selection, spare: number): number {
  if (graph.edges < tuning.hubTableEdges) return 0;
  const cells = Math.min(tuning.hubCells * edges, Math.max(0, spare) / (64 * team.size));
  return Math.min(MOST_HUBS, Math.floor(Math.sqrt(2 * cells)));
}

/** A thread's share of the hubs' wedges. It is the same in every pass. */
export interface HubShare {
  candidate: Candidate;
  part: number;
  parts: number;
}

const pinned = pins<"up">();

/**
 * The runs through a vertex that the hub outranks: what its up-list has before the hub. With `always` 0 and not
 * `Entry.Open`, a run is left out if it is known to have only closed edges.
 */
function runsFromBelow(upAt: number, hubs: number, from: number, to: number, always: number): number {
  const { up } = pinned;
  let words = 0;
  let open: number = Entry.Open;
  for (let edge = from; edge < to; edge++) {
    const entry = up[upAt + edge];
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
function runsFromAbove({ upStart, up, hubs }: Candidate, from: number, to: number, before: number): number {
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

/** Fills `hubRuns` with one block after another, and gives `visit` the words filled. `onlyOpen` may skip closed runs. */
export function* forEachHubBlock(
  { candidate, part, parts }: HubShare,
  visit: (words: number) => void,
  onlyOpen = false,
): Steps<void> {
  const { edges, hubs, up, upStart } = candidate;
  if (hubs < 2) return;
  const upAt = offsetOf(up);
  for (let from = part * BLOCK_EDGES; from < edges; from += parts * BLOCK_EDGES) {
    const to = Math.min(edges, from + BLOCK_EDGES);
    pin(pinned, { up });
    const words = runsFromBelow(upAt, hubs, from, to, onlyOpen ? 0 : Entry.Open);
    visit(from < upStart[hubs] ? runsFromAbove(candidate, from, Math.min(to, upStart[hubs]), words) : words);
    yield;
  }
}
