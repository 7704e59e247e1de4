// Lists the blooms that start at a hub, as a counting sort of their wedges. Each thread tallies its share in a table;
// the blooms are laid out from the sums; and each thread writes its share into its own stretch of each list.

import { type HubShare, inHubRanges } from "../butterfly/hubs.js";
import { rowOf } from "../butterfly/hubs.loops.js";
import type { Candidate } from "../graph/candidate.loops.js";
import { compiled } from "../runtime/compiled.js";
import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import {
  Cell,
  type HubWriting,
  layOutHubBlooms,
  tallyHubWedges,
  writeHubWedges,
} from "./list-hub-blooms.loops.js";
import { startSpans } from "./spans.js";
import { type BloomSpace, closePage, type Listing } from "./spans.loops.js";

export function hubTableWords(hubs: number): number {
  return Cell.Words * rowOf(hubs);
}

const loops = compiled({ tallyHubWedges, layOutHubBlooms, writeHubWedges });

interface HubJob extends HubShare, HubWriting {}

const tallyHubPart = defineKernel(import.meta.url, function* tallyHubPart(job: HubJob): Steps<void> {
  yield* clear(job.table);
  yield* inHubRanges(job, (from, to) => loops.tallyHubWedges(job.candidate, from, to, job.table));
});

/** Returns the links that the wedges will have. */
const writeHubPart = defineKernel(import.meta.url, function* writeHubPart(job: HubJob): Steps<number> {
  let links = 0;
  yield* inHubRanges(job, (from, to) => {
    links += loops.writeHubWedges(job.candidate, from, to, job);
  });
  return links;
});

/** `tables` has one of `hubTableWords` for each thread. */
export async function listHubBlooms(
  { team }: Run,
  candidate: Candidate,
  openIds: Int32Array,
  space: BloomSpace,
  tables: Int32Array[],
): Promise<Listing> {
  const { blooms } = space;
  const jobs = tables.map((table, part) => ({
    candidate,
    part,
    parts: tables.length,
    table,
    openIds,
    blooms,
  }));
  const spans = startSpans(space);
  if (candidate.hubs === 0) return spans.listing;
  await Promise.all(jobs.map((job) => team.run(tallyHubPart, job)));
  await team.here(
    inRanges(0, tables[0].length, (from, to) => loops.layOutHubBlooms(tables, spans, from, to)),
  );
  closePage(spans);
  for (const links of await Promise.all(jobs.map((job) => team.run(writeHubPart, job)))) {
    spans.listing.links += links;
  }
  return spans.listing;
}
