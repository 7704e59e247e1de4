// Lists the blooms that start at a hub, as a counting sort of their wedges. Each thread tallies its share in a table;
// the blooms are laid out from the sums; and each thread writes its share into its own stretch of each list.

import { claimHubRanges, type HubShare, hubRanges } from "../../../butterfly/hubs.js";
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

/** Returns the ranges of edges that it has claimed, as their first and their end. */
const tallyHubPart = defineTask(
  import.meta.url,
  function* tallyHubPart(job: HubShare & { tables: Int32Array[] }): Steps<number[]> {
    const table = job.tables[job.part];
    const ranges: number[] = [];
    yield* clear(table);
    yield* claimHubRanges(job, (from, to) => {
      loops.tallyHubWedges(job.candidate, from, to, table);
      ranges.push(from, to);
    });
    return ranges;
  },
);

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

interface WriteJob extends HubWriting {
  candidate: Candidate;
  scope: FanScope;
  /** Those that its table has tallied. */
  ranges: number[];
}

/** Returns the links that the wedges will have. */
const writeHubPart = defineTask(import.meta.url, function* writeHubPart(job: WriteJob): Steps<HubLinks> {
  const { candidate, scope, ranges } = job;
  const written = { links: 0, fanLinks: 0 };
  for (let at = 0; at < ranges.length; at += 2) {
    const links = loops.writeHubWedges(candidate, ranges[at], ranges[at + 1], job);
    written.links += links;
    if (ranges[at] >= candidate.upStart[scope.hubs]) written.fanLinks += links;
    yield;
  }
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
  const claimed = await team.spread(tallyHubPart, { candidate, tables }, hubRanges(candidate), parts);
  const laidOut = await team.spread(
    layOutHubRows,
    { space, tables, hubs },
    rangesIn(hubs, CHUNK_ROWS),
    parts,
  );
  const listing = laidOut.reduce(addListings);
  const { blooms } = space;
  const jobs = tables.map((table, part) => ({
    candidate,
    ranges: claimed[part],
    table,
    openIds,
    scope,
    blooms,
  }));
  for (const { links, fanLinks } of await Promise.all(jobs.map((job) => team.run(writeHubPart, job)))) {
    listing.links += links;
    listing.fanLinks += fanLinks;
  }
  return listing;
}
