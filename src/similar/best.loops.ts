// The best few of a vertex's two-hop neighbours, in a heap whose root is the worst of them.

import type { Real } from "../runtime/wasm/intrinsics.js";

export const enum Measure {
  Cosine = 0,
  Jaccard = 1,
  Butterflies = 2,
}

export const enum Match {
  Other = 0,
  Shared = 1,
  Degree = 2,
  /** The two highest levels at which a neighbour joins the two vertices. At the second they share a butterfly. */
  Highest = 3,
  Second = 4,
  Words = 5,
}

export interface Best {
  measure: number;
  top: number;
  minShared: number;
  /** The vertex's own degree. */
  degree: number;
  /** It has `count` matches from `start` on. */
  matches: Int32Array;
  start: number;
  count: number;
  /** No match with a lower key can enter. */
  floor: Real;
}

/**
 * It orders as the score does. Each is one division of exact integers, so equal scores have equal keys.
 * @inline
 */
function keyOf(best: Best, shared: number, degree: number): Real {
  const count: Real = shared;
  const size: Real = best.measure === Measure.Jaccard ? best.degree - shared + degree : degree;
  if (best.measure === Measure.Butterflies) return count;
  return best.measure === Measure.Cosine ? (count * count) / size : count / size;
}

/** Whether the match at `at` ranks before another. */
function outranks(best: Best, at: number, other: number, shared: number, key: Real): boolean {
  const { matches } = best;
  const own = keyOf(best, matches[at + Match.Shared], matches[at + Match.Degree]);
  if (own !== key) return own > key;
  return matches[at + Match.Shared] !== shared
    ? matches[at + Match.Shared] > shared
    : matches[at + Match.Other] < other;
}

function put(matches: Int32Array, at: number, other: number, shared: number, degree: number): void {
  matches[at + Match.Other] = other;
  matches[at + Match.Shared] = shared;
  matches[at + Match.Degree] = degree;
  matches[at + Match.Highest] = 0;
  matches[at + Match.Second] = 0;
}

function move(matches: Int32Array, to: number, from: number): void {
  put(matches, to, matches[from + Match.Other], matches[from + Match.Shared], matches[from + Match.Degree]);
}

/** Puts a match in the place of the root of a heap of `count`. */
function replaceWorst(best: Best, count: number, other: number, shared: number, degree: number): void {
  const { matches, start } = best;
  const key = keyOf(best, shared, degree);
  let hole = 0;
  for (let child = 1; child < count; child = 2 * hole + 1) {
    const right = start + Match.Words * (child + 1);
    if (child + 1 < count) {
      const both = matches[right + Match.Shared];
      if (
        outranks(
          best,
          right - Match.Words,
          matches[right + Match.Other],
          both,
          keyOf(best, both, matches[right + Match.Degree]),
        )
      )
        child++;
    }
    if (outranks(best, start + Match.Words * child, other, shared, key)) break;
    move(matches, start + Match.Words * hole, start + Match.Words * child);
    hole = child;
  }
  put(matches, start + Match.Words * hole, other, shared, degree);
}

function enter(best: Best, other: number, shared: number, degree: number, key: Real): void {
  const { matches, start } = best;
  if (best.count < best.top) {
    let hole = best.count++;
    for (
      ;
      hole > 0 && outranks(best, start + Match.Words * ((hole - 1) >> 1), other, shared, key);
      hole = (hole - 1) >> 1
    )
      move(matches, start + Match.Words * hole, start + Match.Words * ((hole - 1) >> 1));
    put(matches, start + Match.Words * hole, other, shared, degree);
  } else if (!outranks(best, start, other, shared, key))
    replaceWorst(best, best.count, other, shared, degree);
  if (best.count === best.top)
    best.floor = keyOf(best, matches[start + Match.Shared], matches[start + Match.Degree]);
}

export function offer(best: Best, other: number, shared: number, degree: number): void {
  const key = keyOf(best, shared, degree);
  if (key >= best.floor && shared >= best.minShared) enter(best, other, shared, degree, key);
}

/** Turns the heap into a list, the best first. */
export function sortBest(best: Best): void {
  const { matches, start } = best;
  for (let count = best.count - 1; count > 0; count--) {
    const last = start + Match.Words * count;
    const other = matches[last + Match.Other];
    const shared = matches[last + Match.Shared];
    const degree = matches[last + Match.Degree];
    move(matches, last, start);
    replaceWorst(best, count, other, shared, degree);
  }
}

export function noteLevel(matches: Int32Array, at: number, level: number): void {
  matches[at + Match.Second] = Math.max(
    matches[at + Match.Second],
    Math.min(level, matches[at + Match.Highest]),
  );
  matches[at + Match.Highest] = Math.max(level, matches[at + Match.Highest]);
}
