// Builds the compressed BE-Index of a candidate subgraph within the budget, or reports the size that it would need.

import { chooseHubs } from "../butterfly/hubs.js";
import { type WedgeTotals, wedgeChunks, wedgeSpace, wedgeSpaceBytes } from "../butterfly/wedges.js";
import {
  type Candidate,
  candidateBytes,
  extract,
  freeCandidate,
  type Selection,
} from "../graph/candidate.js";
import { MAX_INDEX_BYTES } from "../runtime/limits.js";
import type { Run } from "../runtime/run.js";
import { type BloomIndex, type IndexShape, Link } from "./bloom.js";
import { IndexSpace } from "./index-space.js";
import { linkAll } from "./link-blooms.js";
import { listBlooms, Wedge } from "./list-blooms.js";
import { hubTableWords, listHubBlooms } from "./list-hub-blooms.js";
import { numberOpenEdges, openIdWords } from "./open-ids.js";
import { type Listing, PAGE_WORDS } from "./spans.js";
import { dealSpans, Sweeps, type Unlinked } from "./sweep.js";
import { droppedWords, lowerDropped, Tally } from "./weak-edges.js";

export interface IndexRequest {
  selection: Selection;
  shape: IndexShape;
  /**
   * Edges found to have less support than the first of these need not be linked. If the links of the others do not
   * fit, those edges' bounds are lowered, so that the selection no longer holds, and the next threshold is tried.
   */
  thresholds: number[];
  /** Of the whole graph, so upper bounds for this subgraph. */
  totals: WedgeTotals;
  /** Bytes to set aside for the blooms. With 0 nothing is written, and the index is only sized. */
  reserve: number;
  /** The size of a lane (see index-space.ts), if there is room for lanes. */
  laneWords?: number;
  workspaceWords(edges: number, blooms: number): number;
  /** Frees what can be freed, when the rest of the index finds no room. */
  makeRoom?(): Promise<void>;
  /** The part of the phase that this stands for. */
  share: [number, number];
}

/** An index that was not built. */
interface Oversize {
  /** Absent if there was not even room to measure it. */
  bytes?: number;
  /** A second try with this `reserve` would succeed. */
  reserve?: number;
  /** Its blooms were swept at every threshold, and the bounds lowered. */
  swept?: boolean;
}

/** A bloom lists a wedge in 2 words, and has a header of 3 for at least two wedges; pages waste a little. */
const MOST_BYTES_PER_WEDGE = 20;

/** Bytes that one thread needs to list blooms, apart from the wedges of a start vertex. */
function listingBytes(openEdges: number, { ends, hubs, maxDegree }: Candidate): number {
  return 4 * (Tally.Words * (openEdges + 1) + ends + hubTableWords(hubs)) + wedgeSpaceBytes(ends, maxDegree);
}

interface Listed extends Unlinked {
  claimedWords: number;
  listings: Listing[];
}

async function list(
  run: Run,
  request: IndexRequest,
  candidate: Candidate,
  place: IndexSpace,
): Promise<Listed | undefined> {
  const { memory, team } = run;
  const { selection, shape, totals } = request;
  const fixed = listingBytes(selection.openEdges, candidate);
  const idWords = openIdWords(candidate.edges);
  const spare = memory.available - fixed - 4 * idWords;
  if (spare < 64) return undefined;
  const wedgeWords = Math.floor(Math.min(Wedge.Words * (totals.startWedges + 1), spare / 8, 2 ** 31 - 1));
  const parts = memory.threadsWithin(team.size, fixed + 4 * wedgeWords, 0.6);
  const tallies = Array.from({ length: parts }, () =>
    memory.ints(Tally.Words * (selection.openEdges + 1), "high"),
  );
  const openIds = memory.ints(idWords, "high");
  const spaces = tallies.map(() => wedgeSpace(run, candidate));
  const own = tallies.map((part) => ({
    constants: part.subarray(0, selection.openEdges + 1),
    slots: memory.ints(candidate.ends, "high"),
    wedges: memory.ints(wedgeWords, "high"),
  }));
  const tables = tallies.map(() => memory.ints(hubTableWords(candidate.hubs), "high"));
  const wanted = Math.min(request.reserve, MOST_BYTES_PER_WEDGE * totals.bloomWedges);
  const pages = request.reserve > 0 ? 5 * (parts + 2) * PAGE_WORDS : 0;
  const blooms = place.take(Math.floor(Math.min(wanted + pages, place.largest, MAX_INDEX_BYTES) / 4));
  const claimed = new Int32Array(new SharedArrayBuffer(4));

  await team.here(numberOpenEdges(candidate.up, openIds));
  const space = { blooms, claimed, smallBloom: shape.smallBloom };
  const ofHubs = await listHubBlooms(run, candidate, openIds, space, tables);
  run.meter.track(...request.share, () => team.claimed());
  const job = { candidate, spaces, space, foldConstants: shape.foldConstants, openIds, own };
  const listings = [ofHubs, ...(await team.spread(listBlooms, job, wedgeChunks(run, candidate), parts))];
  run.meter.track(request.share[1], request.share[1]);
  memory.free(openIds, ...tables, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  memory.free(...own.flatMap(({ slots, wedges }) => [slots, wedges]));
  return {
    blooms,
    smallBloom: shape.smallBloom,
    claimedWords: claimed[0],
    tallies,
    listings,
    shares: dealSpans(blooms, listings, parts),
  };
}

function sum<Key extends string>(parts: Record<Key, number>[], key: Key): number {
  return parts.reduce((total, part) => total + part[key], 0);
}

/** The links, the hot lists and the peel's state; a spare link keeps prefetching in bounds at the end of each. */
function restLengths(request: IndexRequest, links: number, hotLinks: number, blooms: number): number[] {
  const edges = request.selection.openEdges;
  return [
    edges + 2,
    Link.Words * (links + 1),
    Link.Words * (hotLinks + 1),
    request.workspaceWords(edges, blooms),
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

export async function buildIndex(run: Run, request: IndexRequest): Promise<BloomIndex | Oversize> {
  const { memory } = run;
  const { graph, edges: candidateEdges, openEdges: edges } = request.selection;
  const subgraph = candidateBytes({ vertices: graph.vertices, edges: candidateEdges });
  if (subgraph + 4 * graph.vertices + 9 * edges > Math.min(memory.available, memory.largest)) return {};
  run.meter.track(request.share[0], request.share[0]);
  const place = new IndexSpace(memory, request.laneWords ?? 0);
  const [origin, support] = [place.take(edges + 1), place.take(edges + 1).fill(0)];
  const dropped = place.take(droppedWords(edges)).fill(0);
  const hubs = chooseHubs(run, request.selection, memory.available - subgraph);
  const candidate = await extract(run, request.selection, { hubs, origin });
  const listed = await list(run, request, candidate, place);
  const room = (listed?.blooms.byteLength ?? 0) + memory.available;
  freeCandidate(run, candidate);
  if (!listed) {
    memory.free(...place.blocks);
    return {};
  }

  const { listings } = listed;
  const fixedBytes = 8 * edges + 4 * sum(listings, "words");
  const fullBytes =
    fixedBytes + bytesOf(restLengths(request, sum(listings, "links"), 0, sum(listings, "blooms")));
  const limit = Math.min(run.tuning.indexBytes, MAX_INDEX_BYTES);
  const giveUp = (oversize: Oversize): Oversize => {
    memory.free(...place.blocks, ...listed.tallies);
    return oversize;
  };
  if (listings.some((listing) => listing.overflowed)) {
    const reserve = 1.1 * 4 * sum(listings, "words");
    const retry = reserve > request.reserve && reserve < room && fullBytes < Math.min(limit, room + subgraph);
    return giveUp({ bytes: fullBytes, reserve: retry ? reserve : undefined });
  }

  const blooms = place.shrink(listed.blooms, listed.claimedWords);
  const sweeps = new Sweeps(run, listed, support, dropped);
  for (const threshold of request.thresholds) {
    const parts = await sweeps.dropBelow(threshold);
    const bloomCount = sum(parts, "blooms");
    const lengths = restLengths(request, sum(parts, "links"), sum(parts, "hotLinks"), bloomCount);
    const bytes = fixedBytes + bytesOf(lengths);
    const fits = (): boolean => bytes <= limit && bytesOf(lengths) <= place.largest;
    if (!fits()) await request.makeRoom?.();
    if (!fits()) {
      await run.team.here(lowerDropped(dropped, origin, request.selection.bounds, threshold - 1));
      continue;
    }

    const [linkStart, links, hot, workspace] = cut(place.take(bytesOf(lengths) / 4), lengths);
    const arrays = { origin, support, blooms, linkStart, links, hot, workspace };
    const sizes = { edges, bloomCount, bytes, fullBytes: Math.max(bytes, fullBytes) };
    const index = { ...request.shape, ...arrays, ...sizes, threshold, blocks: place.blocks };
    await linkAll(run, index, listed, parts);
    memory.free(...listed.tallies);
    return index;
  }
  return giveUp({ bytes: fullBytes, swept: true });
}
