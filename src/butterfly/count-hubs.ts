// Butterfly counting for the wedges that start at a hub. One pass finds the sizes of their blooms, in a table for
// each thread; when those are summed, another credits the edges.

import type { Candidate } from "../graph/candidate.js";
import { Entry } from "../graph/entry.js";
import { clear, defineKernel, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import type { Run } from "../runtime/run.js";
import { forEachHubBlock, HubRun, type HubShare, hubRuns, rowOf } from "./hubs.js";
import { sumParts } from "./sum-parts.js";
import type { WedgeTotals } from "./wedges.js";

const sizing = pins<"up" | "sizes">();

function sizeBlock(upAt: number, sizesAt: number, words: number): void {
  const { up, sizes } = sizing;
  for (let run = 0; run < words; run += HubRun.Words) {
    const row = sizesAt + hubRuns[run + HubRun.Row];
    let second = upAt + hubRuns[run + HubRun.End];
    let entry: number;
    do {
      entry = up[--second];
      sizes[row + (entry >>> Entry.Shift)]++;
    } while ((entry & Entry.First) === 0);
  }
}

const sizeHubPart = defineKernel(
  import.meta.url,
  function* sizeHubPart(job: HubShare & { sizes: Int32Array }): Steps<void> {
    const views = { up: job.candidate.up, sizes: job.sizes };
    const [upAt, sizesAt] = [offsetOf(views.up), offsetOf(views.sizes)];
    yield* clear(job.sizes);
    yield* forEachHubBlock(job, (words) => {
      pin(sizing, views);
      sizeBlock(upAt, sizesAt, words);
    });
  },
);

function sumRow(tables: Int32Array[], hub: number, totals: WedgeTotals): void {
  const [from, to] = [rowOf(hub), rowOf(hub + 1)];
  const [sizes] = tables;
  sumParts(tables, from, to);
  let wedges = 0;
  let lone = 0;
  for (let cell = from; cell < to; cell++) {
    wedges += sizes[cell];
    lone += ((sizes[cell] ^ 1) - 1) >>> 31;
  }
  totals.wedges += wedges;
  totals.bloomWedges += wedges - lone;
  totals.startWedges = Math.max(totals.startWedges, wedges);
}

function* sumTables(tables: Int32Array[], hubs: number): Steps<WedgeTotals> {
  const totals = { wedges: 0, bloomWedges: 0, startWedges: 0 };
  for (let hub = 1; hub < hubs; hub++) {
    sumRow(tables, hub, totals);
    if (hub % 32 === 0) yield;
  }
  return totals;
}

/** Leaves the blooms' sizes in the first table. */
export async function sizeHubBlooms(
  run: Run,
  candidate: Candidate,
  tables: Int32Array[],
): Promise<WedgeTotals> {
  const parts = tables.length;
  await Promise.all(
    tables.map((sizes, part) => run.team.run(sizeHubPart, { candidate, part, parts, sizes })),
  );
  return run.team.here(sumTables(tables, candidate.hubs));
}

const crediting = pins<"up" | "sizes" | "support">();

function creditBlock(upAt: number, sizesAt: number, supportAt: number, words: number): void {
  const { up, sizes, support } = crediting;
  for (let run = 0; run < words; run += HubRun.Words) {
    const row = sizesAt + hubRuns[run + HubRun.Row];
    let second = hubRuns[run + HubRun.End];
    let sum = 0;
    let entry: number;
    do {
      entry = up[upAt + --second];
      const others = (sizes[row + (entry >>> Entry.Shift)] - 1) | 0;
      support[supportAt + second] += others;
      sum = (sum + others) | 0;
    } while ((entry & Entry.First) === 0);
    support[supportAt + hubRuns[run + HubRun.Edge]] += sum;
  }
}

export function creditHubWedges(share: HubShare, sizes: Int32Array, support: Int32Array): Steps<void> {
  const views = { up: share.candidate.up, sizes, support };
  const [upAt, sizesAt, supportAt] = [views.up, sizes, support].map(offsetOf);
  return forEachHubBlock(share, (words) => {
    pin(crediting, views);
    creditBlock(upAt, sizesAt, supportAt, words);
  });
}
