import { Row } from "../edges/row.js";
import { type Best, Match, noteLevel, offer, sortBest } from "./best.loops.js";

export interface TwoHops {
  /** As in `Neighbours`. */
  start: Int32Array;
  to: Int32Array;
  /** Beside `to`: the edges' numbers, if `numbered` is 1. */
  levels: Int32Array;
  numbered: number;
  /** The number of the side's first vertex, and how many it has. */
  first: number;
  vertices: number;
  /** The thread's own, by vertex of the side. `shared` is all 0 between two vertices, and `met` has one word more. */
  shared: Int32Array;
  met: Int32Array;
}

/** With this many paths for each vertex of the side, it is cheaper to look at all than to list those that are met. */
const DENSE_PATHS = 2;

function countAll(hops: TwoHops, vertex: number): void {
  const { start, to, shared, first } = hops;
  for (let own = start[vertex]; own < start[vertex + 1]; own++) {
    const end = start[to[own] + 1];
    let at = start[to[own]];
    for (; at + 3 < end; at += 4) {
      shared[to[at] - first]++;
      shared[to[at + 1] - first]++;
      shared[to[at + 2] - first]++;
      shared[to[at + 3] - first]++;
    }
    for (; at < end; at++) shared[to[at] - first]++;
  }
}

function countMet(hops: TwoHops, vertex: number): number {
  const { start, to, shared, met, first } = hops;
  let count = 0;
  for (let own = start[vertex]; own < start[vertex + 1]; own++) {
    for (let at = start[to[own]], end = start[to[own] + 1]; at < end; at++) {
      const other = to[at] - first;
      const before = shared[other];
      shared[other] = before + 1;
      met[count] = other;
      count += (before - 1) >>> 31;
    }
  }
  return count;
}

function findLevels(hops: TwoHops, best: Best, vertex: number): void {
  const { start, to, levels, shared, first } = hops;
  const { matches } = best;
  const end = best.start + Match.Words * best.count;
  for (let at = best.start; at < end; at += Match.Words) shared[matches[at + Match.Other]] = at + 1;
  for (let own = start[vertex]; own < start[vertex + 1]; own++) {
    for (let at = start[to[own]], last = start[to[own] + 1]; levels[own] > 0 && at < last; at++) {
      const match = shared[to[at] - first];
      if (match > 0) noteLevel(matches, match - 1, Math.min(levels[own], levels[at]));
    }
  }
  for (let at = best.start; at < end; at += Match.Words) shared[matches[at + Match.Other]] = 0;
}

function rankOne(hops: TwoHops, best: Best, id: number): void {
  const { start, to, shared, met, first, vertices } = hops;
  const vertex = first + id;
  let paths = 0;
  for (let own = start[vertex]; own < start[vertex + 1] && paths < DENSE_PATHS * vertices; own++)
    paths += start[to[own] + 1] - start[to[own]];
  const dense = paths >= DENSE_PATHS * vertices;
  if (dense) countAll(hops, vertex);
  const count = dense ? vertices : countMet(hops, vertex);
  best.degree = start[vertex + 1] - start[vertex];
  best.count = 0;
  best.floor = 0;
  shared[id] = 0;
  for (let at = 0; at < count; at++) {
    const other = dense ? at : met[at];
    if (shared[other] > 0) offer(best, other, shared[other], start[first + other + 1] - start[first + other]);
    shared[other] = 0;
  }
  sortBest(best);
  if (hops.numbered === 1) findLevels(hops, best, vertex);
}

/** For the vertices at some places of a batch. Each has room for `top` matches, and gets their count. */
export function rankBatch(
  hops: TwoHops,
  best: Best,
  ids: Int32Array,
  counts: Int32Array,
  from: number,
  to: number,
): void {
  for (let place = from; place < to; place++) {
    best.start = Match.Words * best.top * place;
    rankOne(hops, best, ids[place]);
    counts[place] = best.count;
  }
}

/** Puts each row's number beside its entry in the lists of both its ends. `next` is by vertex, at first `start`. */
export function placeLevels(
  levels: Int32Array,
  next: Int32Array,
  numbers: Int32Array,
  rows: Int32Array,
  words: number,
  upperCount: number,
): void {
  for (let at = 0; at < words; at += Row.Words) {
    const level = rows[at + Row.Edge] < 0 ? 0 : numbers[rows[at + Row.Edge]];
    levels[next[rows[at + Row.Upper]]++] = level;
    levels[next[upperCount + rows[at + Row.Lower]]++] = level;
  }
}
