// Builds the compressed BE-Index of a candidate subgraph within the budget, or reports the size that it would need.

import { chooseHubs } from "../../butterfly/hubs.js";
import { candidateBytes, extract, freeCandidate } from "../../graph/candidate/candidate.js";
import { MAX_INDEX_BYTES } from "../../runtime/limits.js";
import type { Run } from "../../runtime/run.js";
import { Link } from "./bloom.js";
import type { BloomIndex } from "./bloom-index.js";
import { type FanPlan, fansPay, NO_FANS, openFans, planFans } from "./fans.js";
import { unfoldingWords } from "./fans.loops.js";
import { linkAll } from "./link/link-blooms.js";
import { type ListRequest, listCandidate } from "./list/list-candidate.js";
import { closeGaps, cutIntoRanges } from "./spans.js";
import { addSwept, sweepBelow, type Unlinked } from "./sweep/sweep.js";
import type { Swept } from "./sweep/sweep.loops.js";
import { droppedWords, dropWeak, lowerDropped } from "./sweep/weak-edges.js";

export interface IndexRequest extends ListRequest {
  /**
   * Edges found to have less support than the first of these need not be linked. If the links of the others do not
   * fit, those edges' bounds are lowered, so that the selection no longer holds, and the next threshold is tried.
   */
  thresholds: number[];
  workspaceWords(edges: number, blooms: number): number;
  /** Frees what can be freed, when the rest of the index finds no room. */
  makeRoom?(): Promise<void>;
}

/** `bytes` is what the index would have taken. */
export type Built =
  | { kind: "index"; index: BloomIndex }
  /** There was not even room to measure it. */
  | { kind: "no room" }
  /** A second try with this `reserve` would succeed. */
  | { kind: "short reserve"; bytes: number; reserve: number }
  | { kind: "blooms too large"; bytes: number }
  /** Its blooms were swept at every threshold, and the bounds lowered. */
  | { kind: "links too large"; bytes: number };

/** What an index has when its blooms are listed. */
interface Unfinished extends Unlinked {
  origin: Int32Array;
  fanPlan: FanPlan;
  /** What it has taken so far, and what it would take in all if no edge were dropped. */
  bytes: number;
  fullBytes: number;
}

/** The links, the hot lists, the peel's state and the fans. A spare link keeps prefetching in bounds. */
function restLengths(
  request: IndexRequest,
  { links, fanLinks, hotLinks, blooms }: Swept,
  fanPlan: FanPlan,
): number[] {
  const edges = request.selection.openEdges;
  return [
    edges + 2,
    Link.Words * (links - fanLinks + 1) + unfoldingWords(fanPlan.scope.hubs),
    Link.Words * (hotLinks + 1),
    request.workspaceWords(edges, blooms),
    ...fanPlan.lengths,
  ];
}

function bytesOf(lengths: number[]): number {
  return 4 * lengths.reduce((total, length) => total + length);
}

function cut(array: Int32Array, lengths: number[]): Int32Array[] {
  let taken = 0;
  return lengths.map((length) => {
    taken += length;
    return array.subarray(taken - length, taken);
  });
}

function mostBytes({ tuning }: Run): number {
  return Math.min(tuning.indexBytes, MAX_INDEX_BYTES);
}

/** Sweeps at one threshold after another, and links what is left at the first at which it fits. */
async function finish(
  run: Run,
  request: IndexRequest,
  unfinished: Unfinished,
): Promise<BloomIndex | undefined> {
  const { memory } = run;
  const { origin, constants: support, dropped, ranges, tallies, fanPlan } = unfinished;
  const { bounds, openEdges: edges } = request.selection;
  for (const threshold of request.thresholds) {
    if (threshold > request.thresholds[0]) await dropWeak(run.team, unfinished, threshold);
    const parts = await sweepBelow(run, unfinished, threshold);
    const swept = parts.reduce(addSwept);
    const blooms = memory.shrink(
      unfinished.blooms,
      await run.team.here(closeGaps(unfinished.blooms, ranges)),
    );
    unfinished.blooms = blooms;
    const lengths = restLengths(request, swept, fanPlan);
    const restBytes = bytesOf(lengths);
    const bytes = Math.max(unfinished.bytes, 8 * edges + blooms.byteLength + restBytes);
    const fits = (): boolean => bytes <= mostBytes(run) && restBytes <= memory.largest;
    if (!fits()) await request.makeRoom?.();
    if (!fits()) {
      await run.team.here(lowerDropped(dropped, origin, bounds, threshold - 1));
      continue;
    }
    const rest = memory.ints(restBytes / 4);
    const [linkStart, links, hot, workspace, hubBlooms, spokes, fanOf] = cut(rest, lengths);
    const fans = { hubs: fanPlan.scope.hubs, hubBlooms, spokes, fanOf };
    const arrays = { origin, support, blooms, linkStart, links, fans, hot, workspace };
    const sizes = {
      edges,
      bloomCount: swept.blooms,
      bytes,
      fullBytes: Math.max(bytes, unfinished.fullBytes),
    };
    const index = {
      ...request.shape,
      ...arrays,
      ...sizes,
      threshold,
      blocks: [origin, support, dropped, blooms, rest],
    };
    await openFans(run, request.selection, fanPlan, fans, { origin, tallies });
    await linkAll(run, index, unfinished, parts);
    return index;
  }
  return undefined;
}

export async function buildIndex(run: Run, request: IndexRequest): Promise<Built> {
  const { memory } = run;
  const { graph, edges: candidateEdges, openEdges: edges } = request.selection;
  const subgraph = candidateBytes(graph, candidateEdges);
  if (!memory.fits(subgraph + 4 * graph.ends + 9 * edges)) return { kind: "no room" };
  run.meter.track(request.share[0], request.share[0]);
  const byEdge = [memory.ints(edges + 1), memory.zeros(edges + 1), memory.zeros(droppedWords(edges))];
  const [origin, constants, dropped] = byEdge;
  const hubs = chooseHubs(run, request.selection, memory.available - subgraph);
  const candidate = await extract(run, request.selection, { hubs, origin });
  const possible = request.shape.allLinks
    ? NO_FANS
    : await planFans(run, request.selection, candidate, origin);
  const listed = await listCandidate(run, request, candidate, possible.scope, constants);
  const room = (listed?.blooms.byteLength ?? 0) + memory.available;
  freeCandidate(run, candidate);
  if (!listed) {
    memory.free(...byEdge);
    return { kind: "no room" };
  }

  const { listing, tallies } = listed;
  const bytes = 8 * edges + 4 * listing.words;
  const fanPlan = fansPay(run, possible, listing.fanLinks) ? possible : NO_FANS;
  const fanLinks = fanPlan === NO_FANS ? 0 : listing.fanLinks;
  const fullBytes = bytes + bytesOf(restLengths(request, { ...listing, fanLinks, hotLinks: 0 }, fanPlan));
  if (listing.overflowed) {
    memory.free(...byEdge, listed.blooms, ...tallies);
    const reserve = 1.1 * 4 * listing.words;
    const retry =
      reserve > request.reserve && reserve < room && fullBytes < Math.min(mostBytes(run), room + subgraph);
    return retry
      ? { kind: "short reserve", bytes: fullBytes, reserve }
      : { kind: "blooms too large", bytes: fullBytes };
  }

  const blooms = memory.shrink(listed.blooms, listed.claimedWords);
  const ranges = cutIntoRanges(blooms, tallies.length);
  const unfinished = {
    blooms,
    scope: fanPlan.scope,
    smallBloom: request.shape.smallBloom,
    ranges,
    tallies,
    constants,
    dropped,
    swept: false,
    origin,
    fanPlan,
    bytes,
    fullBytes,
  };
  const index = await finish(run, request, unfinished);
  memory.free(...tallies, ...(index ? [] : [...byEdge, unfinished.blooms]));
  return index ? { kind: "index", index } : { kind: "links too large", bytes: fullBytes };
}
