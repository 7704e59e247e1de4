// Numbers the edges of some levels, links them to their tiers, and removes those that have too few butterflies.

import { lowerBound } from "../runtime/lower-bound.js";
import { ABOVE, Count, Tier } from "./list-tiers.loops.js";

interface Numbering {
  claims: Int32Array;
  /** Ascending. */
  levels: Int32Array;
  levelCount: number;
  /** By level: its next id. In the end, the first id of the next level. */
  levelEnds: Int32Array;
  ids: Int32Array;
  /** The edges of the candidate so far. */
  edges: number;
  /** By id. */
  levelOf: Int32Array;
  origin: Int32Array;
}

export function numberEdges(numbering: Numbering, from: number, to: number): void {
  const { claims, levels, levelCount, levelEnds, ids, levelOf, origin } = numbering;
  for (let edge = from; edge < to; edge++) {
    if (claims[edge] < levels[0]) continue;
    let id: number = ABOVE;
    if (claims[edge] <= levels[levelCount - 1]) {
      const level = lowerBound(levels, claims[edge], 0, levelCount);
      id = levelEnds[level]++;
      levelOf[id] = level;
      origin[id] = edge;
    }
    ids[numbering.edges++] = id;
  }
}

export interface Removal {
  /** By id: its butterflies, less one more than its level. It has gone once this is negative. */
  excess: Int32Array;
  /** The tiers of an id are `links` from `linkStart[id]` to `linkStart[id + 1]`. */
  linkStart: Int32Array;
  links: Int32Array;
  tiers: Int32Array;
  /** The queue of tiers that have lost a wedge. Its last is its own next. */
  head: number;
  tail: number;
}

/** Sums the threads' counts, whose `Tiers` become the places where each writes its links. */
export function sumCounts(
  removal: Removal,
  numbering: Numbering,
  counts: Int32Array[],
  from: number,
  to: number,
): void {
  const { excess, linkStart } = removal;
  for (let id = from; id < to; id++) {
    let place = linkStart[id];
    excess[id] = -1 - numbering.levels[numbering.levelOf[id]];
    for (let part = 0; part < counts.length; part++) {
      const own = counts[part];
      const links = own[Count.Words * id + Count.Tiers];
      own[Count.Words * id + Count.Tiers] = place;
      place += links;
      excess[id] += own[Count.Words * id + Count.Support];
    }
    linkStart[id + 1] = place;
  }
}

/** Links the tiers that begin from `from` to `to`; returns the next. */
export function linkTiers(removal: Removal, counts: Int32Array, from: number, to: number): number {
  const { tiers, links } = removal;
  let tier = from;
  while (tier < to) {
    const end = tier + Tier.Header + 2 * tiers[tier + Tier.Wedges];
    for (let at = tier + Tier.Header; at < end; at++)
      if (tiers[at] !== 0) links[counts[Count.Words * tiers[at] + Count.Tiers]++] = tier;
    tier = end;
  }
  return tier;
}

function queueTiers(removal: Removal, id: number): void {
  const { linkStart, links, tiers } = removal;
  for (let link = linkStart[id]; link < linkStart[id + 1]; link++) {
    const tier = links[link];
    if (tiers[tier + Tier.Next] !== Tier.NotQueued) continue;
    tiers[tier + Tier.Next] = tier;
    if (removal.head === Tier.NotQueued) removal.head = tier;
    else tiers[removal.tail + Tier.Next] = tier;
    removal.tail = tier;
  }
}

export function queueWeak(removal: Removal, from: number, to: number): void {
  for (let id = from; id < to; id++) if (removal.excess[id] < 0) queueTiers(removal, id);
}

/** @inline */
function charge(removal: Removal, id: number, butterflies: number): void {
  const before = removal.excess[id];
  removal.excess[id] = before - butterflies;
  if (before >= 0 && before < butterflies) queueTiers(removal, id);
}

/** A wedge that has lost an edge costs its other edge all its butterflies here, and each edge of another wedge one. */
function visitTier(removal: Removal, tier: number): void {
  const { tiers, excess } = removal;
  const first = tier + Tier.Header;
  const end = first + 2 * tiers[tier + Tier.Wedges];
  const size = tiers[tier + Tier.Size];
  let kept = first;
  for (let at = first; at < end; at += 2) {
    const weaker = tiers[at];
    const twin = tiers[at + 1];
    // Id 0 never goes.
    const gone = (excess[weaker] | excess[twin]) >> 31;
    tiers[kept] = weaker;
    tiers[kept + 1] = twin;
    kept += 2 & ~gone;
    if ((gone & twin) === 0) continue;
    charge(removal, weaker, size - 1);
    charge(removal, twin, size - 1);
  }
  const lost = (end - kept) >> 1;
  tiers[tier + Tier.Size] = size - lost;
  tiers[tier + Tier.Wedges] -= lost;
  for (let at = first; lost > 0 && at < kept; at++) if (tiers[at] !== 0) charge(removal, tiers[at], lost);
}

/** Visits tiers for a while. */
export function visitTiers(removal: Removal): void {
  const { tiers } = removal;
  for (let work = 0; work < 1 << 17 && removal.head !== Tier.NotQueued; ) {
    const tier = removal.head;
    removal.head = tiers[tier + Tier.Next] === tier ? Tier.NotQueued : tiers[tier + Tier.Next];
    tiers[tier + Tier.Next] = Tier.NotQueued;
    work += 4 + tiers[tier + Tier.Wedges];
    visitTier(removal, tier);
  }
}
