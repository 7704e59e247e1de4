// Builds the compressed BE-Index of a candidate subgraph within the budget, or reports the size that it would need.

import type { WedgeTotals } from "../butterfly/count.js";
import { wedgeChunks, wedgeSpace, wedgeSpaceBytes } from "../butterfly/wedges.js";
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
import { linkBlooms, placeLinks } from "./link-blooms.js";
import { type Listing, listBlooms, PAGE_WORDS, Tally } from "./list-blooms.js";
import { numberOpenEdges, openIdWords } from "./open-ids.js";

export interface IndexRequest {
  selection: Selection;
  shape: IndexShape;
  /** Of the whole graph, so upper bounds for this subgraph. */
  totals: WedgeTotals;
  /** Bytes to set aside for the blooms. With 0 nothing is written, and the index is only sized. */
  reserve: number;
  workspaceWords(edges: number, blooms: number): number;
  /** Frees what can be freed, when the rest of the index finds no room. */
  makeRoom?(): Promise<void>;
  /** The part of the phase that this stands for. */
  share: [number, number];
}

/** An index that was not built. */
export interface Oversize {
  /** Absent if there was not even room to measure it. */
  bytes?: number;
  /** A second try with this `reserve` would succeed. */
  reserve?: number;
}

/** A bloom of two wedges takes the most: 7 words. Pages waste at most a sixteenth. */
const MOST_BYTES_PER_WEDGE = 20;

/** Bytes that one thread needs to list blooms, apart from the wedges of a start vertex. */
function listingBytes(openEdges: number, ends: number, maxDegree: number): number {
  return 4 * Tally.Words * (openEdges + 1) + 4 * ends + wedgeSpaceBytes(ends, maxDegree);
}

interface Listed {
  blooms: Int32Array;
  claimedWords: number;
  tallies: Int32Array[];
  listings: Listing[];
}

async function list(run: Run, request: IndexRequest, candidate: Candidate): Promise<Listed | undefined> {
  const { memory, team } = run;
  const { selection, shape, totals } = request;
  const fixed = listingBytes(selection.openEdges, candidate.ends, candidate.maxDegree);
  const idWords = openIdWords(candidate.edges);
  const spare = memory.available - fixed - 4 * idWords;
  if (spare < 64) return undefined;
  const wedgeWords = Math.floor(Math.min(2 * totals.startWedges + 2, spare / 8, 2 ** 31 - 1));
  const parts = memory.threadsWithin(team.size, fixed + 4 * wedgeWords, 0.6);
  const tallies = Array.from({ length: parts }, () =>
    memory.ints(Tally.Words * (selection.openEdges + 1), "high"),
  );
  const openIds = memory.ints(idWords, "high");
  const spaces = tallies.map(() => wedgeSpace(run, candidate));
  const own = tallies.map((part) => ({
    tallies: part,
    slots: memory.ints(candidate.ends, "high"),
    wedges: memory.ints(wedgeWords, "high"),
  }));
  const wanted = Math.min(request.reserve, MOST_BYTES_PER_WEDGE * totals.bloomWedges);
  const pages = request.reserve > 0 ? 5 * parts * PAGE_WORDS : 0;
  const blooms = memory.ints(Math.floor(Math.min(wanted + pages, memory.largest, MAX_INDEX_BYTES) / 4));
  const claimed = new Int32Array(new SharedArrayBuffer(4));

  await team.here(numberOpenEdges(candidate.up, openIds));
  run.meter.track(...request.share, () => team.claimed());
  const job = { candidate, spaces, shape, openIds, blooms, claimed, own };
  const listings = await team.spread(listBlooms, job, wedgeChunks(run, candidate), parts);
  run.meter.track(request.share[1], request.share[1]);
  memory.free(openIds, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  memory.free(...own.flatMap(({ slots, wedges }) => [slots, wedges]));
  return { blooms, claimedWords: claimed[0], tallies, listings };
}

async function linkAll(run: Run, index: BloomIndex, { tallies, listings }: Listed): Promise<void> {
  await run.team.here(placeLinks(index, tallies));
  let hotEnd = 0;
  const jobs = listings.map(({ lastSpan, hotLinks }, part) => {
    const hotStart = hotEnd;
    hotEnd += Link.Words * hotLinks;
    return { index, tallies: tallies[part], lastSpan, hotStart };
  });
  await Promise.all(jobs.map((job) => run.team.run(linkBlooms, job)));
}

export async function buildIndex(run: Run, request: IndexRequest): Promise<BloomIndex | Oversize> {
  const { memory } = run;
  const { graph, edges: candidateEdges, openEdges: edges } = request.selection;
  const subgraph = candidateBytes({ vertices: graph.vertices, edges: candidateEdges });
  if (subgraph + 4 * graph.vertices + 4 * edges > Math.min(memory.available, memory.largest)) return {};
  run.meter.track(request.share[0], request.share[0]);
  const origin = memory.ints(edges + 1);
  const candidate = await extract(run, request.selection, origin);
  const listed = await list(run, request, candidate);
  const room = listed && listed.blooms.byteLength + memory.available;
  freeCandidate(run, candidate);
  if (!listed || room === undefined) {
    memory.free(origin);
    return {};
  }

  const total = (key: "blooms" | "words" | "links" | "hotLinks"): number =>
    listed.listings.reduce((sum, listing) => sum + listing[key], 0);
  const bloomCount = total("blooms");
  // One spare link, so that prefetching the list of the last edge stays in bounds when it is empty.
  const lengths = [edges + 1, edges + 2, Link.Words * (total("links") + 1), Link.Words * total("hotLinks")];
  lengths.push(request.workspaceWords(edges, bloomCount));
  const restBytes = 4 * lengths.reduce((sum, length) => sum + length);
  const bytes = origin.byteLength + 4 * total("words") + restBytes;
  const allowed = bytes <= Math.min(run.tuning.indexBytes, MAX_INDEX_BYTES);
  const complete = listed.listings.every((listing) => !listing.overflowed);
  // Where memory is plenty the reserve stays whole: equal reserves land on the same, already resident, pages.
  const plenty = memory.available > 8 * (listed.blooms.byteLength + restBytes);
  const blooms = plenty ? listed.blooms : memory.shrink(listed.blooms, listed.claimedWords);
  if (complete && allowed && restBytes > memory.largest) await request.makeRoom?.();
  if (!complete || !allowed || restBytes > memory.largest) {
    memory.free(origin, blooms, ...listed.tallies);
    const reserve = 4.4 * total("words");
    const retry =
      !complete && allowed && reserve > request.reserve && reserve < room && bytes < memory.available;
    return { bytes, reserve: retry ? reserve : undefined };
  }

  const rest = memory.ints(restBytes / 4);
  let taken = 0;
  const [support, linkStart, links, hot, workspace] = lengths.map((length) => {
    taken += length;
    return rest.subarray(taken - length, taken);
  });
  const arrays = { origin, support, blooms, linkStart, links, hot, workspace };
  const index = { ...request.shape, ...arrays, edges, bloomCount, blocks: [origin, blooms, rest], bytes };
  await linkAll(run, index, listed);
  memory.free(...listed.tallies);
  return index;
}
