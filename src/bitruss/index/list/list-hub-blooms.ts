// Lists the blooms that start at a hub, as a counting sort of their wedges. Each thread tallies its share in a table;
// the blooms are laid out from the sums; and each thread writes its share into its own stretch of each list.

import { type HubShare, inHubRanges } from "../../../butterfly/hubs.js";
import { rowOf } from "../../../butterfly/hubs.loops.js";
import type { Candidate } from "../../../graph/candidate/candidate.loops.js";
import type { Run } from "../../../runtime/run.js";
import {
  claimRanges,
  clear,
  defineTask,
  rangesIn,
  type Share,
  type Steps,
} from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import type { FanScope } from "../fans.loops.js";
import { addListings, startSpans } from "../spans.js";
import { type BloomSpace, closePage, type Listing } from "../spans.loops.js";
import {
  Cell,
  type HubWriting,
  layOutHubBlooms,
  tallyHubWedges,
  writeHubWedges,
} from "./list-hub-blooms.loops.js";

/** Rows of the tables that a thread lays out at a time. */
const CHUNK_ROWS = 16;

export function hubTableWords(hubs: number): number {
  return Cell.Words * rowOf(hubs);
}

const loops = compiled({ tallyHubWedges, layOutHubBlooms, writeHubWedges });

interface HubJob extends HubShare, HubWriting {
  scope: FanScope;
}

const tallyHubPart = defineTask(import.meta.url, function* tallyHubPart(job: HubJob): Steps<void> {
  yield* clear(job.table);
  yield* inHubRanges(job, (from, to) => loops.tallyHubWedges(job.candidate, from, to, job.table));
});

interface LayoutJob extends Share {
  space: BloomSpace;
  tables: Int32Array[];
  hubs: number;
}

const layOutHubRows = defineTask(import.meta.url, function* layOutHubRows(job: LayoutJob): Steps<Listing> {
  const spans = startSpans(job.space);
  yield* claimRanges(
    job,
    job.hubs,
    (from, to) => loops.layOutHubBlooms(job.tables, spans, from, to),
    CHUNK_ROWS,
  );
  closePage(spans);
  return spans.listing;
});

type HubLinks = Pick<Listing, "links" | "fanLinks">;

/** Returns the links that the wedges will have. */
const writeHubPart = defineTask(import.meta.url, function* writeHubPart(job: HubJob): Steps<HubLinks> {
  const written = { links: 0, fanLinks: 0 };
  yield* inHubRanges(job, (from, to) => {
    const links = loops.writeHubWedges(job.candidate, from, to, job);
    written.links += links;
    if (from >= job.candidate.upStart[job.scope.hubs]) written.fanLinks += links;
  });
  return written;
});

/** `tables` has one of `hubTableWords` for each thread. */
export async function listHubBlooms(
  { team }: Run,
  candidate: Candidate,
  openIds: Int32Array,
  scope: FanScope,
  space: BloomSpace,
  tables: Int32Array[],
): Promise<Listing> {
  const { hubs } = candidate;
  if (hubs === 0) return startSpans(space).listing;
  const parts = tables.length;
  const jobs = tables.map((table, part) => ({
    candidate,
    part,
    parts,
    table,
    openIds,
    scope,
    blooms: space.blooms,
  }));
  await Promise.all(jobs.map((job) => team.run(tallyHubPart, job)));
  const laidOut = await team.spread(
    layOutHubRows,
    { space, tables, hubs },
    rangesIn(hubs, CHUNK_ROWS),
    parts,
  );
  const listing = laidOut.reduce(addListings);
  for (const { links, fanLinks } of await Promise.all(jobs.map((job) => team.run(writeHubPart, job)))) {
    listing.links += links;
    listing.fanLinks += fanLinks;
  }
  return listing;
}
