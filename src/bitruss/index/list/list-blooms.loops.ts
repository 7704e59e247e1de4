// Lists the blooms of start vertices that are no hubs, in a few passes over the wedges of each.

import { countWedge, nextStart, startVertex, type Walk, WedgeRun } from "../../../butterfly/wedges.loops.js";
import { Entry } from "../../../graph/candidate/entry.js";
import { Bloom, bothOpen } from "../bloom.js";
import { hubPair, inFan } from "../fans.loops.js";
import { NO_ROOM, openBloom, turnPage } from "../spans.loops.js";
import { tieBouquet } from "./bouquets.loops.js";
import { isPlain, type Lister, Slot, Wedge } from "./lister.js";
import { openId } from "./open-ids.loops.js";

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

/** Gives the wedges' edges their open ids, and fills the slots. Returns the plain blooms. */
function fillSlots(lister: Lister, to: number): number {
  let plain = 0;
  const { openIds, slots, wedges } = lister;
  let links = 0;
  for (let at = 0; at < to; at += Wedge.Words) {
    const first = openId(openIds, wedges[at + Wedge.First]);
    const second = openId(openIds, wedges[at + Wedge.Second]);
    const end = wedges[at + Wedge.End];
    wedges[at + Wedge.First] = first;
    wedges[at + Wedge.Second] = second;
    // A negative slot is left over from an earlier start vertex.
    const before = slots[end] & ~(slots[end] >> 31);
    const slot = (before + Slot.Wedge) | ((0 - second) >>> 31);
    slots[end] = slot;
    plain += isPlain(slot) - isPlain(before);
    links += 1 + bothOpen(first, second);
  }
  lister.spans.listing.links += links;
  return plain;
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

/** All ones if the bloom that this wedge begins is left out, else 0. */
function foldMask(slot: number, first: number, second: number, foldedSlot: number): number {
  return ((((slot & ~Slot.SecondOpen) + bothOpen(first, second)) ^ foldedSlot) - 1) >> 31;
}

/**
 * Returns the first wedge for which there was no room, or `to`. Whether a wedge begins a bloom, and whether that
 * is left out, cannot be predicted. So a header is always written at the top of the page, which moves on only if
 * the header is wanted.
 */
function writeBlooms(walk: Walk, lister: Lister, to: number): number {
  const { counts, stamp } = walk;
  const { constants, slots, wedges, spans, foldedSlot, pagedSlot } = lister;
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
    if (slot > pagedSlot) {
      slot = ~openBloom(spans, row | end, size, slot >> 1);
      slots[end] = slot;
      if (slot === ~NO_ROOM) break;
    }
    if (spans.top > spans.limit && !turnPage(spans)) break;
    const { top } = spans;
    const begins = ~(slot >> 31);
    const folds = foldMask(slot, first, second, foldedSlot) & begins;
    const taken = (Bloom.Header + (slot & ~Slot.SecondOpen)) & begins & ~folds;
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
    if (foldMask(slot, wedges[at + Wedge.First], wedges[at + Wedge.Second], lister.foldedSlot) !== 0)
      spans.listing.links -= 1;
    else openBloom(spans, 0, 0, slot >> 1);
  }
}

export function listStarts(walk: Walk, lister: Lister): void {
  while (nextStart(walk)) {
    const gathered = gatherOpen(walk, lister);
    if (gathered > lister.lastWedge) lister.spans.listing.overflowed = 1;
    if (gathered > lister.lastWedge || gathered === 0) continue;
    let end = dropLone(walk, lister.wedges, gathered);
    const plain = fillSlots(lister, end);
    if (plain > 1) end = tieBouquet(walk, lister, end, plain);
    if (startVertex(walk) < lister.scope.hubs) countFanLinks(lister, end);
    measureBlooms(lister, writeBlooms(walk, lister, end), end);
  }
}
