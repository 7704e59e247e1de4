// Lists the blooms of start vertices that are no hubs, in a few passes over the wedges of each.

import { countWedge, nextStart, startVertex, type Walk, WedgeRun } from "../butterfly/wedges.loops.js";
import { Entry } from "../graph/entry.js";
import { Bloom, bothOpen } from "./bloom.js";
import { type FanScope, hubPair, inFan } from "./fans.loops.js";
import { openId } from "./open-ids.loops.js";
import { NO_ROOM, openBloom, type Spans, turnPage } from "./spans.loops.js";

/** A wedge to be listed. Its edges are the candidate's at first, and then open ids. */
export const enum Wedge {
  First = 0,
  Second = 1,
  End = 2,
  Words = 3,
}

/** For each end vertex: what its bloom will list, then the complement of the place for its next wedge. */
export const enum Slot {
  TwoOpen = 1,
  /** For each wedge; also the whole slot of a bloom with a single open edge. */
  Wedge = 2,
}

export interface ListSpace {
  /** By open edge: its support in the blooms that are left out. */
  constants: Int32Array;
  slots: Int32Array;
  /** The wedges of one start vertex that have an open edge. */
  wedges: Int32Array;
}

interface Lister extends ListSpace {
  spans: Spans;
  openIds: Int32Array;
  scope: FanScope;
  /** The last place in `wedges`. */
  lastWedge: number;
  /** The slot of a bloom that is left out, and the greatest of one that needs no more than a place on the page. */
  foldedSlot: number;
  plainSlot: number;
}

/** Counts all wedges, and keeps those with an open edge. Returns their end, which is past `lastWedge` if it gave up. */
function gatherOpen(walk: Walk, lister: Lister): number {
  const { up } = walk.candidate;
  const { runs, counts, from, to, stamp } = walk;
  const { wedges, lastWedge } = lister;
  let at = 0;
  for (let run = from; run < to; run += WedgeRun.Words) {
    const first = runs[run + WedgeRun.Edge];
    const firstEntry = up[first];
    let second = runs[run + WedgeRun.End];
    let entry: number;
    do {
      if (at > lastWedge) return at;
      entry = up[--second];
      countWedge(counts, entry >>> Entry.Shift, stamp);
      // Always written, and kept only if an edge is open.
      wedges[at + Wedge.First] = first;
      wedges[at + Wedge.Second] = second;
      wedges[at + Wedge.End] = entry >>> Entry.Shift;
      at += Wedge.Words * (((entry | firstEntry) & Entry.Open) >> 1);
    } while ((entry & Entry.First) === 0);
  }
  return at;
}

/** Drops the wedges that are alone in their bloom; returns the end of the others. */
function dropLone(walk: Walk, wedges: Int32Array, to: number): number {
  const { counts, stamp } = walk;
  let kept = 0;
  for (let at = 0; at < to; at += Wedge.Words) {
    const end = wedges[at + Wedge.End];
    wedges[kept + Wedge.First] = wedges[at + Wedge.First];
    wedges[kept + Wedge.Second] = wedges[at + Wedge.Second];
    wedges[kept + Wedge.End] = end;
    kept += ((stamp + 1 - counts[end]) >> 31) & Wedge.Words;
  }
  return kept;
}

/** Gives the wedges' edges their open ids, and fills the slots. */
function fillSlots(lister: Lister, to: number): void {
  const { openIds, slots, wedges } = lister;
  let links = 0;
  for (let at = 0; at < to; at += Wedge.Words) {
    const first = openId(openIds, wedges[at + Wedge.First]);
    const second = openId(openIds, wedges[at + Wedge.Second]);
    const end = wedges[at + Wedge.End];
    wedges[at + Wedge.First] = first;
    wedges[at + Wedge.Second] = second;
    const twoOpen = bothOpen(first, second);
    const slot = slots[end];
    // A negative slot is left over from an earlier start vertex.
    slots[end] = ((slot & ~(slot >> 31)) + Slot.Wedge) | twoOpen;
    links += 1 + twoOpen;
  }
  lister.spans.listing.links += links;
}

function countFanLinks(lister: Lister, to: number): void {
  const { wedges } = lister;
  const { firstSpoke } = lister.scope;
  let links = 0;
  for (let at = 0; at < to; at += Wedge.Words) {
    const first = wedges[at + Wedge.First];
    const second = wedges[at + Wedge.Second];
    links += inFan(first, second, firstSpoke) << bothOpen(first, second);
  }
  lister.spans.listing.fanLinks += links;
}

/**
 * Returns the first wedge for which there was no room, or `to`. Whether a wedge begins a bloom, and whether that
 * is left out, cannot be predicted. So a header is always written at the top of the page, which moves on only if
 * the header is wanted.
 */
function writeBlooms(walk: Walk, lister: Lister, to: number): number {
  const { counts, stamp } = walk;
  const { constants, slots, wedges, spans, foldedSlot, plainSlot } = lister;
  const { blooms, listing } = spans;
  const row = hubPair(startVertex(walk), 0);
  let opened = 0;
  let words = 0;
  let folded = 0;
  let at = 0;
  for (; at < to; at += Wedge.Words) {
    const first = wedges[at + Wedge.First];
    const second = wedges[at + Wedge.Second];
    const end = wedges[at + Wedge.End];
    const size = counts[end] - stamp;
    let slot = slots[end];
    if (slot > plainSlot) {
      slot = ~openBloom(spans, row | end, size, slot >> 1);
      slots[end] = slot;
      if (slot === ~NO_ROOM) break;
    }
    if (spans.top > spans.limit && !turnPage(spans)) break;
    const { top } = spans;
    const begins = ~(slot >> 31);
    const folds = (((slot ^ foldedSlot) - 1) >> 31) & begins;
    const taken = (Bloom.Header + (slot & ~Slot.TwoOpen)) & begins & ~folds;
    const pair = ((top + Bloom.Header) & begins) | (~slot & ~begins);
    blooms[top + Bloom.Size] = size;
    blooms[top + Bloom.Hubs] = row | end;
    blooms[top + Bloom.Listed] = slot >> 1;
    blooms[pair] = first;
    blooms[pair + 1] = second;
    slots[end] = ~(pair + 2);
    constants[(first | second) & folds] += (size - 1) & folds;
    spans.top = top + taken;
    words += taken;
    opened -= begins & ~folds;
    folded -= folds;
  }
  listing.blooms += opened;
  listing.words += words;
  listing.links -= folded;
  return at;
}

/** Adds up what `writeBlooms` would have taken. */
function measureBlooms(lister: Lister, from: number, to: number): void {
  const { slots, wedges, spans } = lister;
  for (let at = from; at < to; at += Wedge.Words) {
    const slot = slots[wedges[at + Wedge.End]];
    slots[wedges[at + Wedge.End]] = 0;
    if (slot <= 0) continue;
    if (slot === lister.foldedSlot) spans.listing.links -= 1;
    else openBloom(spans, 0, 0, slot >> 1);
  }
}

export function listStarts(walk: Walk, lister: Lister): void {
  while (nextStart(walk)) {
    const gathered = gatherOpen(walk, lister);
    if (gathered > lister.lastWedge) lister.spans.listing.overflowed = 1;
    if (gathered > lister.lastWedge || gathered === 0) continue;
    const end = dropLone(walk, lister.wedges, gathered);
    fillSlots(lister, end);
    if (startVertex(walk) < lister.scope.hubs) countFanLinks(lister, end);
    measureBlooms(lister, writeBlooms(walk, lister, end), end);
  }
}
