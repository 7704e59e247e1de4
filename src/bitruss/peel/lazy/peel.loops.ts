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

import { BATCH } from "../../index/bloom.js";
import type { Peel } from "./peel-state.js";
import { advance, applyFalls, readyEdges } from "./queue.loops.js";
import { removeBatch } from "./remove-edges.loops.js";
import { updateLargeBatch } from "./update-large.loops.js";
import { updateSmallBatch } from "./update-small.loops.js";

/** Updates and visits between two yields. */
const STRETCH = 100_000;

/** Works for a while, on the levels up to `last`; returns 0 when they are done. */
export function peelStretch(peel: Peel, last: number): number {
  const { queue } = peel;
  peel.updates = 0;
  for (peel.visits = 0; peel.updates + peel.visits < STRETCH; peel.visits += BATCH) {
    // Fewer ready edges than a batch wait for the updates, which may bring more.
    if (readyEdges(queue) >= BATCH) removeBatch(peel);
    else if (peel.nextSmall > 0) updateSmallBatch(peel);
    else if (peel.nextLarge < peel.touchedLast) updateLargeBatch(peel);
    else if (queue.deferred > 0) applyFalls(queue);
    else if (readyEdges(queue) > 0) removeBatch(peel);
    else if (queue.level >= last || !advance(queue) || queue.level > last) return 0;
  }
  applyFalls(queue);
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
