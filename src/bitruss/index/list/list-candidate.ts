// Lists all blooms of a candidate, on as many threads as the budget has room for.

import { sumParts } from "../../../butterfly/sum-parts.loops.js";
import { wedgeChunks, wedgeSpace, wedgeSpaceBytes } from "../../../butterfly/wedges.js";
import type { WedgeTotals } from "../../../butterfly/wedges.loops.js";
import type { Selection } from "../../../graph/candidate/candidate.js";
import type { Candidate } from "../../../graph/candidate/candidate.loops.js";
import { MAX_INDEX_BYTES } from "../../../runtime/limits.js";
import type { Run } from "../../../runtime/run.js";
import {
  claimRanges,
  defineTask,
  inRanges,
  rangesIn,
  type Share,
  type Steps,
} from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import type { IndexShape } from "../bloom-index.js";
import type { FanScope } from "../fans.loops.js";
import { addListings } from "../spans.js";
import { type Listing, PAGE_WORDS } from "../spans.loops.js";
import { Tally } from "../sweep/weak-edges.loops.js";
import { listBlooms } from "./list-blooms.js";
import { hubTableWords, listHubBlooms } from "./list-hub-blooms.js";
import { Wedge } from "./lister.js";
import { numberOpenEdges, openIdWords } from "./open-ids.loops.js";

export interface ListRequest {
  selection: Selection;
  shape: IndexShape;
  /** Of the whole graph, so upper bounds for this subgraph. */
  totals: WedgeTotals;
  /** Bytes to set aside for the blooms. With 0 nothing is written, and the index is only sized. */
  reserve: number;
  /** The part of the phase that this stands for. */
  share: [number, number];
}

interface Listed {
  /** All that was set aside, of which `claimedWords` are in use. The caller frees it. */
  blooms: Int32Array;
  claimedWords: number;
  /** One for each thread that took part. The caller frees them. */
  tallies: Int32Array[];
  listing: Listing;
}

/** A bloom lists a wedge in 2 words, and has a header of 3 for at least two wedges; pages waste a little. */
const MOST_BYTES_PER_WEDGE = 20;

const loops = compiled({ numberOpenEdges, sumParts });

/** Bytes that one thread needs to list blooms, apart from the wedges of a start vertex. */
function listingBytes(openEdges: number, { ends, hubs, maxDegree }: Candidate): number {
  return 4 * (Tally.Words * (openEdges + 1) + ends + hubTableWords(hubs)) + wedgeSpaceBytes(ends, maxDegree);
}

function numberAll({ up }: Candidate, openIds: Int32Array): Steps<void> {
  let before = 0;
  return inRanges(0, up.length, (from, to) => {
    before = loops.numberOpenEdges(up, from, to, openIds, before);
  });
}

const sumConstants = defineTask(
  import.meta.url,
  function sumConstants(job: Share & { summands: Int32Array[] }): Steps<void> {
    const { summands } = job;
    return claimRanges(job, summands[0].length, (from, to) => loops.sumParts(summands, from, to));
  },
);

/** Adds each open edge's support in the blooms that are left out to `constants`. Nothing if there is no room to list. */
export async function listCandidate(
  run: Run,
  request: ListRequest,
  candidate: Candidate,
  scope: FanScope,
  constants: Int32Array,
): Promise<Listed | undefined> {
  const { memory, team } = run;
  const { selection, shape, totals } = request;
  const fixed = listingBytes(selection.openEdges, candidate);
  const idWords = openIdWords(candidate.edges);
  const spare = memory.available - fixed - 4 * idWords;
  if (spare < 1024) return undefined;
  const wedgeWords = Math.floor(Math.min(Wedge.Words * (totals.startWedges + 1), spare / 8, 2 ** 31 - 1));
  const parts = memory.threadsWithin(team.parts, fixed + 4 * wedgeWords, 0.6);
  const tallies = Array.from({ length: parts }, () => memory.ints(Tally.Words * constants.length, "high"));
  const openIds = memory.ints(idWords, "high");
  const claimed = memory.zeros(1, "high");
  const spaces = tallies.map(() => wedgeSpace(run, candidate));
  const own = tallies.map((part) => ({
    constants: part.subarray(0, constants.length),
    slots: memory.ints(candidate.ends, "high"),
    wedges: memory.ints(wedgeWords, "high"),
  }));
  const tables = tallies.map(() => memory.ints(hubTableWords(candidate.hubs), "high"));
  const wanted = Math.min(request.reserve, MOST_BYTES_PER_WEDGE * totals.bloomWedges);
  const pages = request.reserve > 0 ? 5 * (2 * parts + 1) * PAGE_WORDS : 0;
  const blooms = memory.ints(Math.floor(Math.min(wanted + pages, memory.largest, MAX_INDEX_BYTES) / 4));

  await team.here(numberAll(candidate, openIds));
  const space = { blooms, capacity: blooms.length, claimed, smallBloom: shape.smallBloom };
  const ofHubs = await listHubBlooms(run, candidate, openIds, scope, space, tables);
  run.meter.track(...request.share, () => team.claimed());
  const job = { candidate, spaces, space, shape, openIds, scope, own };
  const listings = await team.spread(listBlooms, job, wedgeChunks(run, candidate), parts);
  run.meter.track(request.share[1], request.share[1]);
  await team.spread(sumConstants, { summands: [constants, ...tallies] }, rangesIn(constants.length));
  const [claimedWords] = claimed;
  memory.free(openIds, claimed, ...tables, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  memory.free(...own.flatMap(({ slots, wedges }) => [slots, wedges]));
  return { blooms, claimedWords, tallies, listing: listings.reduce(addListings, ofHubs) };
}
