// The lazy batch peel. A round removes all edges at or below the level, then visits each bloom that they touched
// once. Updating every edge of those blooms would cost up to one update per butterfly, so:
//
// - A small bloom updates all its edges every round.
// - A large bloom updates only its hot edges every round. Its cold edges are charged in advance, as if it had
//   already shrunk to its floor, and are charged again only when it falls through that floor.
// - When a cold edge's key reaches the level, it takes back what it was charged too much, joins the hot lists of
//   its large blooms and is queued again.
//
// Invariant: between rounds a hot edge's key is its support, and a cold edge's key is at most its support. An edge
// is removed only when its support is at most the level, so the result is exact.
//
// One word holds all that an update reads: the queue's slack, flagged if the edge is cold, or, once the edge has
// been removed, the complement of its level.

import { keep, type Real } from "../runtime/intrinsics.js";
import { Bloom, Link } from "./bloom.js";
import { advance, fall, type Queue, readyEdges, requeue, Slack, takeReady } from "./queue.loops.js";

/** Edges or blooms whose cache misses are made to overlap. */
const BATCH = 32;
/** Updates and visits between two yields. */
const STRETCH = 100_000;

/** The size down to which a large bloom can shrink before it must update its cold edges again. */
function floorOf(size: number, listed: number, delta: Real): number {
  return size - Math.trunc(delta * Math.min(listed, size - 1));
}

const batch = new Int32Array(BATCH);
/** Where the living links of each edge in the batch begin and end. */
const batchStart = new Int32Array(BATCH);
const batchEnd = new Int32Array(BATCH);

export interface Peel {
  queue: Queue;
  /** The queue's. */
  slack: Int32Array;
  blooms: Int32Array;
  linkStart: Int32Array;
  links: Int32Array;
  hot: Int32Array;
  delta: Real;
  /** The blooms that have lost wedges in this round: the small ones from the front, the large ones from the back. */
  touched: Int32Array;
  touchedLast: number;
  nextSmall: number;
  nextLarge: number;
  /** In the latest stretch of work: support updates, and a rough count of the other steps. */
  updates: Real;
  visits: Real;
}

function removeBatch(peel: Peel): void {
  const { slack, linkStart, links, queue } = peel;
  const count = Math.min(BATCH, readyEdges(queue));
  let sum = 0;
  for (let i = 0; i < count; i++) {
    batch[i] = takeReady(queue);
    batchStart[i] = linkStart[batch[i]];
    sum |= links[batchStart[i]] | slack[batch[i]];
  }
  keep(sum);
  for (let i = 0; i < count; i++) batchEnd[i] = livingLinks(peel, batch[i], batchStart[i]);
  let going = 0;
  for (let i = 0; i < count; i++) {
    const edge = batch[i];
    if ((slack[edge] & Slack.Flag) !== 0 && warm(peel, edge, batchStart[i], batchEnd[i])) continue;
    batch[going] = edge;
    batchStart[going] = batchStart[i];
    batchEnd[going++] = batchEnd[i];
  }
  for (let i = 0; i < going; i++) prefetchBlooms(peel, batchStart[i], batchEnd[i]);
  for (let i = 0; i < going; i++) remove(peel, batch[i], batchStart[i], batchEnd[i]);
}

/**
 * Moves the links whose twin is still there to the front, and returns their end. Half have gone, at random, so a
 * test in the later loops would be mispredicted. An edge with no large bloom left is exact, and so becomes hot.
 */
function livingLinks(peel: Peel, edge: number, from: number): number {
  const { slack, linkStart, links } = peel;
  const to = linkStart[edge + 1];
  let kept = from;
  let large = 0;
  peel.visits += to - from;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    const twin = links[link + Link.Twin];
    const alive = ~(slack[twin] >> 31);
    links[link + Link.Twin] = links[kept + Link.Twin];
    links[kept + Link.Bloom] = reference;
    links[kept + Link.Twin] = twin;
    kept += Link.Words & alive;
    large |= reference & alive;
  }
  slack[edge] &= ~Slack.Flag | (large >>> 31);
  return kept;
}

function prefetchBlooms(peel: Peel, from: number, to: number): void {
  const { blooms, links } = peel;
  let sum = 0;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    sum |= blooms[reference ^ (reference >> 31)];
  }
  keep(sum);
}

/** Makes a cold edge hot and queues it again, unless its true support is at the level too. */
function warm(peel: Peel, edge: number, from: number, to: number): boolean {
  const { slack, blooms, links, hot, queue } = peel;
  let support = slack[edge] >> Slack.Shift;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    // For a small bloom, any word that is in cache is taken from itself.
    const bloom = ~reference & (reference >> 31);
    support += blooms[bloom + Bloom.Size] - blooms[bloom + (Bloom.Floor & (reference >> 31))];
  }
  if (support <= queue.level) return false;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    if (reference >= 0) continue;
    const end = blooms[~reference + Bloom.HotEnd];
    hot[end] = edge;
    hot[end + 1] = links[link + Link.Twin];
    blooms[~reference + Bloom.HotEnd] = end + 2;
  }
  requeue(queue, edge, support);
  return true;
}

function remove(peel: Peel, edge: number, from: number, to: number): void {
  const { slack, blooms, links, touched, queue } = peel;
  let { nextSmall, nextLarge } = peel;
  let twins = 0;
  for (let link = from; link < to; link += Link.Words) {
    const twin = links[link + Link.Twin];
    const word = slack[twin];
    if (word < 0) continue;
    const reference = links[link + Link.Bloom];
    const large = reference >> 31;
    const bloom = reference ^ large;
    const lost = blooms[bloom + Bloom.Lost]++;
    const untouched = (lost - 1) >> 31;
    touched[nextSmall] = bloom;
    touched[nextLarge] = bloom;
    // A small bloom that lists only this wedge has no other edge to update.
    nextSmall -= untouched & ~large & ((1 - blooms[bloom + Bloom.Listed]) >> 31);
    nextLarge += untouched & large;
    // The twin loses all the butterflies that it reckons to have in this bloom.
    const seen = blooms[bloom + (Bloom.Floor & large & (0 - (word & Slack.Flag)))];
    const left = (word - ((seen - 1) << Slack.Shift)) | 0;
    slack[twin] = left;
    if (left < 0) fall(queue, twin);
    twins += (0 - twin) >>> 31;
  }
  peel.nextSmall = nextSmall;
  peel.nextLarge = nextLarge;
  peel.updates += twins;
  slack[edge] = ~queue.level;
}

/** Takes a bloom's lost wedges off its size; returns what that costs each of its edges, as slack. */
function shrink(peel: Peel, bloom: number): number {
  const { blooms } = peel;
  const lost = blooms[bloom + Bloom.Lost];
  blooms[bloom + Bloom.Lost] = 0;
  blooms[bloom + Bloom.Size] -= lost;
  return lost << Slack.Shift;
}

function updateSmallBatch(peel: Peel): void {
  const { blooms, touched } = peel;
  const to = peel.nextSmall;
  const from = Math.max(0, to - BATCH);
  let sum = 0;
  for (let at = from; at < to; at++) {
    const words = 2 * blooms[touched[at] + Bloom.Listed];
    sum |= blooms[touched[at] + Bloom.Header - 1 + words] | blooms[touched[at] + Bloom.Header + (words >> 1)];
  }
  keep(sum);
  for (let at = from; at < to; at++) updateSmall(peel, touched[at], shrink(peel, touched[at]));
  peel.nextSmall = from;
}

function updateLargeBatch(peel: Peel): void {
  const { blooms, hot, touched } = peel;
  const from = peel.nextLarge + 1;
  const to = Math.min(peel.touchedLast + 1, from + BATCH);
  let sum = 0;
  for (let at = from; at < to; at++) sum |= hot[blooms[touched[at] + Bloom.HotStart]];
  keep(sum);
  for (let at = from; at < to; at++) {
    const bloom = touched[at];
    updateHot(peel, bloom, shrink(peel, bloom));
    if (blooms[bloom + Bloom.Size] < blooms[bloom + Bloom.Floor]) updateCold(peel, bloom);
  }
  peel.nextLarge = to - 1;
}

function updateSmall(peel: Peel, bloom: number, charge: number): void {
  const { slack, blooms, queue } = peel;
  const first = bloom + Bloom.Header;
  let end = first + 2 * blooms[bloom + Bloom.Listed];
  let pair = chargePlain(slack, blooms, first, end, charge);
  for (; pair < end; pair = chargePlain(slack, blooms, pair, end, charge)) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    const wordA = slack[a];
    const wordB = slack[b];
    if ((wordA | wordB) < 0) {
      end -= 2;
      blooms[pair] = blooms[end];
      blooms[pair + 1] = blooms[end + 1];
      continue;
    }
    slack[a] = wordA - charge;
    slack[b] = wordB - charge;
    if (wordA < charge) fall(queue, a);
    if (wordB < charge) fall(queue, b);
    pair += 2;
  }
  blooms[bloom + Bloom.Listed] = (end - first) >> 1;
  peel.updates += end - first;
}

/**
 * Charges pairs up to the first with an edge that has gone or will fall, and returns that one. This is the hottest
 * loop, and a call in it, even one that is seldom made, would slow it.
 */
function chargePlain(
  slack: Int32Array,
  blooms: Int32Array,
  from: number,
  to: number,
  charge: number,
): number {
  let pair = from;
  for (; pair < to; pair += 2) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    const leftA = slack[a] - charge;
    const leftB = slack[b] - charge;
    if ((leftA | leftB) < 0) break;
    slack[a] = leftA;
    slack[b] = leftB;
  }
  return pair;
}

function updateHot(peel: Peel, bloom: number, charge: number): void {
  const { slack, blooms, hot, queue } = peel;
  const first = blooms[bloom + Bloom.HotStart];
  let end = blooms[bloom + Bloom.HotEnd];
  for (let pair = first; pair < end; ) {
    const edge = hot[pair];
    const word = slack[edge];
    if ((word | slack[hot[pair + 1]]) < 0) {
      end -= 2;
      hot[pair] = hot[end];
      hot[pair + 1] = hot[end + 1];
      continue;
    }
    slack[edge] = word - charge;
    if (word < charge) fall(queue, edge);
    pair += 2;
  }
  blooms[bloom + Bloom.HotEnd] = end;
  peel.updates += (end - first) >> 1;
}

/** Lowers the bloom's floor and charges its cold edges for that. Pairs with no cold edge leave the list. */
function updateCold(peel: Peel, bloom: number): void {
  const { blooms } = peel;
  const listed = blooms[bloom + Bloom.Listed];
  const floor = floorOf(blooms[bloom + Bloom.Size], listed, peel.delta);
  const charge = (blooms[bloom + Bloom.Floor] - floor) << Slack.Shift;
  blooms[bloom + Bloom.Floor] = floor;
  const first = bloom + Bloom.LargeHeader;
  let kept = first;
  for (let from = first, end = first + 2 * listed; from < end; from += 4 * BATCH) {
    kept = chargeCold(peel, from, Math.min(end, from + 4 * BATCH), kept, charge);
  }
  blooms[bloom + Bloom.Listed] = (kept - first) >> 1;
  peel.updates += kept - first;
}

/** Moves the pairs that stay to `place`; returns their end. */
function chargeCold(peel: Peel, from: number, to: number, place: number, charge: number): number {
  const { slack, blooms, queue } = peel;
  let kept = place;
  for (let pair = from; pair < to; pair += 2) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    const either = slack[a] | slack[b];
    blooms[kept] = a;
    blooms[kept + 1] = b;
    kept += (either & ~(either >> 31) & Slack.Flag) << 1;
  }
  for (let at = place; at < kept; at++) {
    const edge = blooms[at];
    const word = slack[edge];
    const left = (word - (charge & (0 - (word & Slack.Flag)))) | 0;
    slack[edge] = left;
    if (left < 0) fall(queue, edge);
  }
  return kept;
}

/** Works for a while, on the levels up to `last`; returns 0 when they are done. */
export function peelStretch(peel: Peel, last: number): number {
  const { queue } = peel;
  peel.updates = 0;
  for (peel.visits = 0; peel.updates + peel.visits < STRETCH; peel.visits += BATCH) {
    if (readyEdges(queue) > 0) removeBatch(peel);
    else if (peel.nextSmall > 0) updateSmallBatch(peel);
    else if (peel.nextLarge < peel.touchedLast) updateLargeBatch(peel);
    else if (queue.level >= last || !advance(queue) || queue.level > last) return 0;
  }
  return 1;
}

/** Gives the removed edges their levels as bounds. `origin` has their ids in the graph. */
export function writeLevels(
  slack: Int32Array,
  origin: Int32Array,
  bounds: Int32Array,
  from: number,
  to: number,
): void {
  for (let edge = from; edge < to; edge++) {
    if ((slack[edge] & ~origin[edge]) >= 0) continue;
    // Where ε was raised, a trimmed edge's bound may be below the level already.
    bounds[origin[edge]] = Math.min(bounds[origin[edge]], ~slack[edge]);
    // A trimmed edge belongs to the next iteration now, which may already have lowered its bound.
    origin[edge] = -1;
  }
}
