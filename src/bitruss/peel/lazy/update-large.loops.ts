// The second half of a peel's round, for large blooms: those that have lost wedges charge their hot edges, and at times
// their cold ones. Few edges are hot at once, so a hot list has room for only some. If more come, they are looked for
// in the bloom's own list until they fit again.

import { keep, type Real } from "../../../runtime/wasm/intrinsics.js";
import { addHot, BATCH, Bloom } from "../../index/bloom.js";
import { type Peel, shrink } from "./peel-state.js";
import { deferFall, Slack } from "./queue.loops.js";

/** Of a large bloom's list, this much is read at a time. */
const STRETCH_WORDS = 4 * BATCH;
const found = new Int32Array(2 * STRETCH_WORDS);

/** The size down to which a large bloom can shrink before it must update its cold edges again. */
function floorOf(size: number, listed: number, delta: Real): number {
  return size - Math.trunc(delta * Math.min(listed, size - 1));
}

export function updateLargeBatch(peel: Peel): void {
  const { blooms, hot, touched } = peel;
  const from = peel.nextLarge + 1;
  const to = Math.min(peel.touchedLast + 1, from + BATCH);
  let sum = 0;
  for (let at = from; at < to; at++) sum |= hot[blooms[touched[at] + Bloom.HotStart]];
  keep(sum);
  for (let at = from; at < to; at++) {
    const bloom = touched[at];
    const charge = shrink(peel, bloom);
    if (blooms[bloom + Bloom.HotEnd] > blooms[bloom + Bloom.HotLimit]) findHot(peel, bloom, charge);
    else updateHot(peel, bloom, charge);
    if (blooms[bloom + Bloom.Size] < blooms[bloom + Bloom.Floor]) updateCold(peel, bloom);
  }
  peel.nextLarge = to - 1;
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
    if (word < charge) deferFall(queue, edge);
    pair += 2;
  }
  blooms[bloom + Bloom.HotEnd] = end;
  peel.updates += (end - first) >> 1;
}

/** Puts the hot edges of some pairs in `found`, each with its twin; returns their end. */
function gatherHot(peel: Peel, from: number, to: number): number {
  const { slack, blooms } = peel;
  let end = 0;
  for (let pair = from; pair < to; pair += 2) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    const wordA = slack[a];
    const wordB = slack[b];
    const living = ~(wordA | wordB) >>> 31;
    found[end] = a;
    found[end + 1] = b;
    end += (living & ~wordA & ((0 - a) >>> 31)) << 1;
    found[end] = b;
    found[end + 1] = a;
    end += (living & ~wordB & ((0 - b) >>> 31)) << 1;
  }
  return end;
}

/** As `updateHot`, for a bloom whose hot list has overflowed. The list is made anew, and may fit again. */
function findHot(peel: Peel, bloom: number, charge: number): void {
  const { slack, blooms, hot, queue } = peel;
  const limit = blooms[bloom + Bloom.HotLimit];
  const first = bloom + Bloom.LargeHeader;
  const end = first + 2 * blooms[bloom + Bloom.Listed];
  let hotEnd = blooms[bloom + Bloom.HotStart];
  for (let from = first; from < end; from += STRETCH_WORDS) {
    const to = gatherHot(peel, from, Math.min(end, from + STRETCH_WORDS));
    for (let at = 0; at < to; at += 2) {
      const edge = found[at];
      hotEnd = addHot(hot, hotEnd, limit, edge, found[at + 1]);
      slack[edge] -= charge;
      if (slack[edge] < 0) deferFall(queue, edge);
    }
    peel.updates += to >> 1;
  }
  blooms[bloom + Bloom.HotEnd] = hotEnd;
  peel.visits += end - first;
}

/** Lowers the bloom's floor and charges its cold edges for that. */
function updateCold(peel: Peel, bloom: number): void {
  const { blooms } = peel;
  const listed = blooms[bloom + Bloom.Listed];
  const floor = floorOf(blooms[bloom + Bloom.Size], listed, peel.delta);
  const charge = (blooms[bloom + Bloom.Floor] - floor) << Slack.Shift;
  blooms[bloom + Bloom.Floor] = floor;
  const first = bloom + Bloom.LargeHeader;
  let kept = first;
  for (let from = first, end = first + 2 * listed; from < end; from += STRETCH_WORDS) {
    kept = chargeCold(peel, from, Math.min(end, from + STRETCH_WORDS), kept, charge);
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
    kept += (~either >>> 31) << 1;
  }
  for (let at = place; at < kept; at++) {
    const edge = blooms[at];
    const word = slack[edge];
    const left = (word - (charge & (0 - (word & Slack.Flag)))) | 0;
    slack[edge] = left;
    if (left < 0) deferFall(queue, edge);
  }
  return kept;
}
