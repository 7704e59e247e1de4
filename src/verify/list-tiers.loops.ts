// Lists the tiers of the blooms of one start vertex after another. verify.ts says what a tier is.

import { countWedge, nextStart, type Walk, WedgeRun } from "../butterfly/wedges.loops.js";
import { Entry } from "../graph/candidate/entry.js";

/** The id of an edge that is claimed above the levels being checked. */
export const ABOVE = 0x7fffffff;

/** A tier is this header and then its wedges: the id of the weaker edge, and the other's if that is on its level too, else 0. */
export const enum Tier {
  Size = 0,
  Wedges = 1,
  /** The next tier in the queue. */
  Next = 2,
  Header = 3,
  NotQueued = -1,
}

/** What a thread adds up for each id. */
export const enum Count {
  Support = 0,
  Tiers = 1,
  Words = 2,
}

export const enum Found {
  Weaker = 0,
  Stronger = 1,
  End = 2,
  Level = 3,
  Words = 4,
}

export interface TierLister {
  /** By the candidate's edge. Ids go by level, from 1. */
  ids: Int32Array;
  /** By id: which of the levels it is on; and by that, the first id of the next. */
  levelOf: Int32Array;
  levelEnds: Int32Array;
  levelBits: number;
  counts: Int32Array;
  /** By end vertex, 0 between two levels: twice its wedges on the level, plus 1 if one has two edges there. */
  slots: Int32Array;
  /** Room for the wedges of a start vertex, twice; and the last place in each. */
  found: Int32Array;
  spare: Int32Array;
  lastFound: number;
  /** The thread fills `tiers` from `top` to `limit`. */
  tiers: Int32Array;
  top: number;
  limit: number;
  overflowed: number;
}

const MOST_DIGIT_BITS = 11;
const places = new Int32Array(1 << MOST_DIGIT_BITS);

/** Counts all wedges by their end, and gathers those that have an edge with an id. Returns their end. */
function gather(walk: Walk, lister: TierLister): number {
  const { up } = walk.candidate;
  const { runs, counts, from, to, stamp } = walk;
  const { ids, found, lastFound, levelOf } = lister;
  let at = 0;
  for (let run = from; run < to; run += WedgeRun.Words) {
    const first = ids[runs[run + WedgeRun.Edge]];
    let second = runs[run + WedgeRun.End];
    let entry: number;
    do {
      if (at > lastFound) return at;
      entry = up[--second];
      countWedge(counts, entry >>> Entry.Shift, stamp);
      const weaker = Math.min(first, ids[second]);
      found[at + Found.Weaker] = weaker;
      found[at + Found.Stronger] = first ^ ids[second] ^ weaker;
      found[at + Found.End] = entry >>> Entry.Shift;
      at += Found.Words & ((weaker - ABOVE) >> 31);
    } while ((entry & Entry.First) === 0);
  }
  // A wedge that is alone in its bloom is in no butterfly.
  let kept = 0;
  for (let wedge = 0; wedge < at; wedge += Found.Words) {
    const end = found[wedge + Found.End];
    found[kept + Found.Weaker] = found[wedge + Found.Weaker];
    found[kept + Found.Stronger] = found[wedge + Found.Stronger];
    found[kept + Found.End] = end;
    kept += Found.Words & ((stamp + 1 - counts[end]) >> 31);
  }
  for (let wedge = 0; wedge < kept; wedge += Found.Words)
    found[wedge + Found.Level] = levelOf[found[wedge + Found.Weaker]];
  return kept;
}

/** One pass of a radix sort by level. */
function sortByDigit(from: Int32Array, to: Int32Array, words: number, shift: number, mask: number): void {
  for (let digit = 0; digit <= mask; digit++) places[digit] = 0;
  for (let at = 0; at < words; at += Found.Words)
    places[(from[at + Found.Level] >> shift) & mask] += Found.Words;
  for (let digit = 0, place = 0; digit <= mask; digit++) {
    place += places[digit];
    places[digit] = place - places[digit];
  }
  for (let at = 0; at < words; at += Found.Words) {
    const level = from[at + Found.Level];
    const place = places[(level >> shift) & mask];
    places[(level >> shift) & mask] = place + Found.Words;
    to[place + Found.Weaker] = from[at + Found.Weaker];
    to[place + Found.Stronger] = from[at + Found.Stronger];
    to[place + Found.End] = from[at + Found.End];
    to[place + Found.Level] = level;
  }
}

/** The wedges from `from` to `to` are on one level, and those of lower levels have been taken off the counts. */
function listLevel(walk: Walk, lister: TierLister, found: Int32Array, from: number, to: number): void {
  const { counts, slots, tiers } = lister;
  const sizes = walk.counts;
  const levelEnd = lister.levelEnds[found[from + Found.Level]];
  for (let at = from; at < to; at += Found.Words) {
    const end = found[at + Found.End];
    slots[end] = (slots[end] + 2) | ((found[at + Found.Stronger] - levelEnd) >>> 31);
  }
  for (let at = from; at < to; at += Found.Words) {
    const end = found[at + Found.End];
    const size = sizes[end] - walk.stamp;
    const weaker = found[at + Found.Weaker];
    const twin = found[at + Found.Stronger] & ((found[at + Found.Stronger] - levelEnd) >> 31);
    counts[Count.Words * weaker + Count.Support] += size - 1;
    let slot = slots[end];
    // A tier with a single edge never changes while that edge is there.
    if (slot === 2 || size === 1) continue;
    if (slot > 0) {
      const { top } = lister;
      if (Tier.Header + (slot & ~1) > lister.limit - top) lister.overflowed = 1;
      if (lister.overflowed !== 0) return;
      tiers[top + Tier.Size] = size;
      tiers[top + Tier.Wedges] = slot >> 1;
      tiers[top + Tier.Next] = Tier.NotQueued;
      lister.top = top + Tier.Header + (slot & ~1);
      slot = ~(top + Tier.Header);
    }
    // From now on the slot is the complement of the place for the tier's next wedge.
    tiers[~slot] = weaker;
    tiers[~slot + 1] = twin;
    slots[end] = slot - 2;
    counts[Count.Words * weaker + Count.Tiers]++;
    counts[Count.Words * twin + Count.Tiers]++;
    counts[Count.Words * twin + Count.Support] += size - 1;
  }
  for (let at = from; at < to; at += Found.Words) {
    slots[found[at + Found.End]] = 0;
    sizes[found[at + Found.End]]--;
  }
}

export function listTiers(walk: Walk, lister: TierLister): void {
  const { levelBits } = lister;
  while (lister.overflowed === 0 && nextStart(walk)) {
    const words = gather(walk, lister);
    if (words > lister.lastFound) lister.overflowed = 1;
    if (words > lister.lastFound || words === 0) continue;
    let { found, spare } = lister;
    const bits = Math.max(3, Math.min(MOST_DIGIT_BITS, 30 - Math.clz32(words)));
    for (let shift = 0; shift < levelBits; shift += bits) {
      sortByDigit(found, spare, words, shift, (1 << Math.min(bits, levelBits - shift)) - 1);
      const sorted = spare;
      spare = found;
      found = sorted;
    }
    for (let from = 0, to = 0; from < words && lister.overflowed === 0; from = to) {
      while (to < words && found[to + Found.Level] === found[from + Found.Level]) to += Found.Words;
      listLevel(walk, lister, found, from, to);
    }
  }
}
