import {
  BLOCK_EDGES,
  findHubRuns,
  HubRun,
  hubRuns,
  MOST_HUBS,
  rowOf,
} from "../../../butterfly/hubs.loops.js";
import type { Candidate } from "../../../graph/candidate/candidate.loops.js";
import { Entry } from "../../../graph/candidate/entry.js";
import { bothOpen } from "../bloom.js";
import { hubPair } from "../fans.loops.js";
import { NO_ROOM, openBloom, type Spans } from "../spans.loops.js";
import { Wedge } from "./lister.js";
import { openId } from "./open-ids.loops.js";

export const enum Cell {
  Size = 0,
  /** The wedges with an open edge; then the place for the next of them, NO_ROOM or LONE. */
  Listed = 1,
  Words = 2,
}

const LONE = -2;

export function tallyHubWedges(candidate: Candidate, from: number, to: number, table: Int32Array): void {
  const { up } = candidate;
  for (let block = from; block < to; block += BLOCK_EDGES) {
    const words = findHubRuns(candidate, block, to, Entry.Open);
    for (let run = 0; run < words; run += HubRun.Words) {
      const row = Cell.Words * hubRuns[run + HubRun.Row];
      const firstEntry = up[hubRuns[run + HubRun.Edge]];
      let second = hubRuns[run + HubRun.End];
      let entry: number;
      do {
        entry = up[--second];
        const cell = row + Cell.Words * (entry >>> Entry.Shift);
        table[cell + Cell.Size]++;
        table[cell + Cell.Listed] += ((entry | firstEntry) & Entry.Open) >> 1;
      } while ((entry & Entry.First) === 0);
    }
  }
}

function layOutRow(tables: Int32Array[], spans: Spans, hub: number): void {
  for (let other = 0; other < hub; other++) {
    const cell = Cell.Words * (rowOf(hub) + other);
    let size = 0;
    let listed = 0;
    for (let part = 0; part < tables.length; part++) {
      size += tables[part][cell + Cell.Size];
      listed += tables[part][cell + Cell.Listed];
    }
    if (listed === 0) continue;
    let place = size > 1 ? openBloom(spans, hubPair(hub, other), size, listed) : LONE;
    for (let part = 0; part < tables.length; part++) {
      const own = tables[part][cell + Cell.Listed];
      tables[part][cell + Cell.Listed] = place;
      if (place >= 0) place += 2 * own;
    }
  }
}

export function layOutHubBlooms(tables: Int32Array[], spans: Spans, from: number, to: number): void {
  for (let hub = from; hub < to; hub++) layOutRow(tables, spans, hub);
}

export interface HubWriting {
  table: Int32Array;
  openIds: Int32Array;
  blooms: Int32Array;
}

const GATHERED_WORDS = 512 * Wedge.Words;
/** Wedges with an open edge; in place of its end, each has its cell. */
const gathered = new Int32Array(GATHERED_WORDS + Wedge.Words * (MOST_HUBS + 1));

/** Returns their links. */
function writeGathered(writing: HubWriting, to: number): number {
  const { table, openIds, blooms } = writing;
  let links = 0;
  for (let at = 0; at < to; at += Wedge.Words) {
    const cell = gathered[at + Wedge.End];
    const pair = table[cell + Cell.Listed];
    if (pair === LONE) continue;
    const first = openId(openIds, gathered[at + Wedge.First]);
    const second = openId(openIds, gathered[at + Wedge.Second]);
    links += 1 + bothOpen(first, second);
    if (pair === NO_ROOM) continue;
    table[cell + Cell.Listed] = pair + 2;
    blooms[pair] = first;
    blooms[pair + 1] = second;
  }
  return links;
}

/** Returns their links. */
export function writeHubWedges(candidate: Candidate, from: number, to: number, writing: HubWriting): number {
  const { up } = candidate;
  let links = 0;
  let at = 0;
  for (let block = from; block < to; block += BLOCK_EDGES) {
    const words = findHubRuns(candidate, block, to, 0);
    for (let run = 0; run < words; run += HubRun.Words) {
      const row = Cell.Words * hubRuns[run + HubRun.Row];
      const first = hubRuns[run + HubRun.Edge];
      const firstEntry = up[first];
      let second = hubRuns[run + HubRun.End];
      let entry: number;
      do {
        entry = up[--second];
        gathered[at + Wedge.First] = first;
        gathered[at + Wedge.Second] = second;
        gathered[at + Wedge.End] = row + Cell.Words * (entry >>> Entry.Shift);
        at += Wedge.Words * (((entry | firstEntry) & Entry.Open) >> 1);
      } while ((entry & Entry.First) === 0);
      if (at < GATHERED_WORDS) continue;
      links += writeGathered(writing, at);
      at = 0;
    }
  }
  return links + writeGathered(writing, at);
}
