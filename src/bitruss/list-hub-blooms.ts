// Lists the blooms that start at a hub, as a counting sort of their wedges. Each thread tallies its share in a table;
// the blooms are laid out from the sums; and each thread writes its share into its own stretch of each list.

import { forEachHubBlock, HubRun, type HubShare, hubRuns, MOST_HUBS, rowOf } from "../butterfly/hubs.js";
import type { Candidate } from "../graph/candidate.js";
import { Entry } from "../graph/entry.js";
import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import type { Run } from "../runtime/run.js";
import { bothOpen } from "./bloom.js";
import { Wedge } from "./list-blooms.js";
import { openId } from "./open-ids.js";
import { type BloomSpace, type Listing, NO_ROOM, Spans } from "./spans.js";

const enum Cell {
  Size = 0,
  /** The wedges with an open edge; then the place for the next of them, NO_ROOM or LONE. */
  Listed = 1,
  Words = 2,
}

const LONE = -2;

export function hubTableWords(hubs: number): number {
  return Cell.Words * rowOf(hubs);
}

const tallying = pins<"up" | "table">();

function tallyBlock(upAt: number, tableAt: number, words: number): void {
  const { up, table } = tallying;
  for (let run = 0; run < words; run += HubRun.Words) {
    const row = tableAt + Cell.Words * hubRuns[run + HubRun.Row];
    const firstEntry = up[upAt + hubRuns[run + HubRun.Edge]];
    let second = upAt + hubRuns[run + HubRun.End];
    let entry: number;
    do {
      entry = up[--second];
      const cell = row + Cell.Words * (entry >>> Entry.Shift);
      table[cell + Cell.Size]++;
      table[cell + Cell.Listed] += ((entry | firstEntry) & Entry.Open) >> 1;
    } while ((entry & Entry.First) === 0);
  }
}

interface HubJob extends HubShare {
  table: Int32Array;
  openIds: Int32Array;
  blooms: Int32Array;
}

const tallyHubWedges = defineKernel(import.meta.url, function* tallyHubWedges(job: HubJob): Steps<void> {
  const views = { up: job.candidate.up, table: job.table };
  const [upAt, tableAt] = [offsetOf(views.up), offsetOf(views.table)];
  yield* clear(job.table);
  yield* forEachHubBlock(job, (words) => {
    pin(tallying, views);
    tallyBlock(upAt, tableAt, words);
  });
});

function layOut(tables: Int32Array[], spans: Spans, from: number, to: number): void {
  for (let cell = from; cell < to; cell += Cell.Words) {
    let size = 0;
    let listed = 0;
    for (let part = 0; part < tables.length; part++) {
      size += tables[part][cell + Cell.Size];
      listed += tables[part][cell + Cell.Listed];
    }
    if (listed === 0) continue;
    let place = size > 1 ? spans.open(size, listed) : LONE;
    for (let part = 0; part < tables.length; part++) {
      const own = tables[part][cell + Cell.Listed];
      tables[part][cell + Cell.Listed] = place;
      if (place >= 0) place += 2 * own;
    }
  }
}

const writing = pins<"up" | "table" | "openIds" | "blooms">();
const GATHERED_WORDS = 512 * Wedge.Words;
/** Wedges with an open edge; in place of its end, each has its cell. */
const gathered = new Int32Array(GATHERED_WORDS + Wedge.Words * (MOST_HUBS + 1));

class HubWriter {
  links = 0;
  private readonly views: typeof writing;
  private readonly upAt: number;
  private readonly tableAt: number;
  private readonly openIdsAt: number;
  private readonly bloomsAt: number;

  constructor({ candidate, table, openIds, blooms }: HubJob) {
    this.views = { up: candidate.up, table, openIds, blooms };
    this.upAt = offsetOf(candidate.up);
    this.tableAt = offsetOf(table);
    this.openIdsAt = offsetOf(openIds);
    this.bloomsAt = offsetOf(blooms);
  }

  block(words: number): void {
    pin(writing, this.views);
    const { up } = writing;
    const { upAt, tableAt } = this;
    let at = 0;
    for (let run = 0; run < words; run += HubRun.Words) {
      const row = tableAt + Cell.Words * hubRuns[run + HubRun.Row];
      const first = hubRuns[run + HubRun.Edge];
      const firstEntry = up[upAt + first];
      let second = hubRuns[run + HubRun.End];
      let entry: number;
      do {
        entry = up[upAt + --second];
        gathered[at + Wedge.First] = first;
        gathered[at + Wedge.Second] = second;
        gathered[at + Wedge.End] = row + Cell.Words * (entry >>> Entry.Shift);
        at += Wedge.Words * (((entry | firstEntry) & Entry.Open) >> 1);
      } while ((entry & Entry.First) === 0);
      if (at < GATHERED_WORDS && run + HubRun.Words < words) continue;
      this.write(at);
      at = 0;
    }
  }

  private write(to: number): void {
    const { table, openIds, blooms } = writing;
    const { openIdsAt, bloomsAt } = this;
    let links = 0;
    for (let at = 0; at < to; at += Wedge.Words) {
      const cell = gathered[at + Wedge.End];
      const pair = table[cell + Cell.Listed];
      if (pair === LONE) continue;
      const first = openId(openIds, openIdsAt, gathered[at + Wedge.First]);
      const second = openId(openIds, openIdsAt, gathered[at + Wedge.Second]);
      links += 1 + bothOpen(first, second);
      if (pair === NO_ROOM) continue;
      table[cell + Cell.Listed] = pair + 2;
      blooms[bloomsAt + pair] = first;
      blooms[bloomsAt + pair + 1] = second;
    }
    this.links += links;
  }
}

const writeHubWedges = defineKernel(import.meta.url, function* writeHubWedges(job: HubJob): Steps<number> {
  const writer = new HubWriter(job);
  yield* forEachHubBlock(job, (words) => writer.block(words), true);
  return writer.links;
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
  const spans = new Spans(space);
  await Promise.all(jobs.map((job) => team.run(tallyHubWedges, job)));
  await team.here(inRanges(0, tables[0].length, (from, to) => layOut(tables, spans, from, to)));
  for (const links of await Promise.all(jobs.map((job) => team.run(writeHubWedges, job)))) {
    spans.listing.links += links;
  }
  return spans.close();
}
