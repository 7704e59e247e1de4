// The peel of a dense candidate, with a table of the neighbours that each two vertices share in place of an index.
//
// Removing (x, w) costs each edge (u, w) the neighbours that u and x still share, and each (x, v) those of v and w. That
// is charged at once. It also costs each opposite edge (u, v) one butterfly, which is put off: the i-th removal of a batch
// sets bit i in the masks of all those u and v, so that an edge owes the bits that its two ends share. All open edges
// pay when the batch is full. Until then only those near the level can reach it, and only they are looked at.

import type { Candidate } from "../../../graph/candidate/candidate.loops.js";
import { Entry } from "../../../graph/candidate/entry.js";
import { sharedBits } from "../../../runtime/wasm/intrinsics.js";

export const MASK_WORDS = 16;
const BATCH_EDGES = 32 * MASK_WORDS;
/** The support of an edge that is closed or has gone. Whatever it is charged, it stays above `STILL_OPEN`. */
const NEVER = 0x7fffffff;
const STILL_OPEN = 1 << 30;
/** Steps between two yields. */
const STRETCH = 1 << 19;

/** Vertices are numbered from 0, without those that have no edge. */
export interface DensePeel {
  vertices: number;
  /** A vertex's living edges are pairs of neighbour and edge, in `lists` from `start` to `end`. */
  start: Int32Array;
  end: Int32Array;
  lists: Int32Array;
  /** By `cellOf`. */
  shared: Int32Array;
  masks: Int32Array;
  /** By edge: its two vertices; its support, with what it owes; and the level at which it went. */
  ends: Int32Array;
  support: Int32Array;
  levels: Int32Array;
  /** The open edges as of the last payment, and those of them whose support is at most `nearUpTo`. */
  open: Int32Array;
  openCount: number;
  near: Int32Array;
  nearCount: number;
  nearUpTo: number;
  /** The edges that have reached the level, in order. Those from `head` to `tail` are still to be removed. */
  gone: Int32Array;
  head: number;
  tail: number;
  /** All open edges, and the removals in this batch. */
  edges: number;
  owed: number;
  level: number;
  updates: number;
}

function cellOf(a: number, b: number): number {
  const high = Math.max(a, b);
  return (Math.imul(high, high - 1) >>> 1) + (a ^ b ^ high);
}

export function tallyEnds(candidate: Candidate, degrees: Int32Array, from: number, to: number): void {
  const { upStart, up } = candidate;
  for (let vertex = from; vertex < to; vertex++) {
    degrees[vertex] += upStart[vertex + 1] - upStart[vertex];
    for (let edge = upStart[vertex]; edge < upStart[vertex + 1]; edge++) degrees[up[edge] >>> Entry.Shift]++;
  }
}

function append(peel: DensePeel, vertex: number, neighbour: number, edge: number): void {
  const at = peel.end[vertex];
  peel.lists[at] = neighbour;
  peel.lists[at + 1] = edge;
  peel.end[vertex] = at + 2;
}

/** `numberOf` is by rank. */
export function fillLists(
  peel: DensePeel,
  candidate: Candidate,
  numberOf: Int32Array,
  from: number,
  to: number,
): void {
  const { upStart, up } = candidate;
  for (let rank = from; rank < to; rank++) {
    for (let edge = upStart[rank]; edge < upStart[rank + 1]; edge++) {
      const other = numberOf[up[edge] >>> Entry.Shift];
      append(peel, numberOf[rank], other, edge);
      append(peel, other, numberOf[rank], edge);
      peel.ends[2 * edge] = numberOf[rank];
      peel.ends[2 * edge + 1] = other;
      peel.support[edge] = NEVER;
      peel.levels[edge] = NEVER;
      if ((up[edge] & Entry.Open) !== 0) peel.open[peel.openCount++] = edge;
    }
  }
}

/** Fills a vertex's row of the table. The lists are still in order. */
export function countShared(peel: DensePeel, vertex: number): void {
  const { start, end, lists, shared } = peel;
  const row = cellOf(vertex, 0);
  for (let other = 0; other < vertex; other++) shared[row + other] = 0;
  for (let at = start[vertex]; at < end[vertex]; at += 2) {
    for (let next = start[lists[at]]; lists[next] < vertex; next += 2) shared[row + lists[next]]++;
  }
}

/** An edge (u, v) has a butterfly for each further neighbour that u shares with another neighbour of v. */
export function countSupport(peel: DensePeel, from: number, to: number): void {
  const { start, end, lists, shared, ends, open } = peel;
  for (let at = from; at < to; at++) {
    const v = ends[2 * open[at]];
    const u = ends[2 * open[at] + 1];
    let sum = 0;
    for (let next = start[v]; next < end[v]; next += 2)
      if (lists[next] !== u) sum += shared[cellOf(u, lists[next])] - 1;
    peel.support[open[at]] = sum;
  }
}

/** Takes `x` out of the list of `w`, and charges the other edges there. */
function leave(peel: DensePeel, x: number, w: number): void {
  const { lists, shared, support, masks, near, nearUpTo } = peel;
  const word = peel.owed >> 5;
  const bit = 1 << peel.owed;
  const last = peel.end[w] - 2;
  peel.end[w] = last;
  for (let at = peel.start[w]; at < last; at += 2) {
    if (lists[at] === x) {
      lists[at] = lists[last];
      lists[at + 1] = lists[last + 1];
    }
    const u = lists[at];
    const edge = lists[at + 1];
    const common = --shared[cellOf(u, x)];
    const left = support[edge] - common;
    support[edge] = left;
    masks[MASK_WORDS * u + word] |= bit;
    if (left <= nearUpTo && left + common > nearUpTo) near[peel.nearCount++] = edge;
  }
  peel.updates += (last - peel.start[w]) >> 1;
}

function debtOf(peel: DensePeel, edge: number): number {
  const { masks, ends } = peel;
  return sharedBits(
    masks,
    MASK_WORDS * ends[2 * edge],
    MASK_WORDS * ends[2 * edge + 1],
    ((peel.owed + 63) >> 6) << 1,
  );
}

/** Has all open edges pay, and finds those that are near the weakest. */
function settle(peel: DensePeel): void {
  const { open, support, near, masks } = peel;
  let kept = 0;
  let least: number = STILL_OPEN;
  for (let at = 0; at < peel.openCount; at++) {
    const edge = open[at];
    if (support[edge] >= STILL_OPEN) continue;
    support[edge] -= debtOf(peel, edge);
    if (support[edge] < least) least = support[edge];
    open[kept++] = edge;
  }
  const nearUpTo = Math.min(STILL_OPEN - 1, Math.max(least, peel.level) + BATCH_EDGES);
  let count = 0;
  for (let at = 0; at < kept; at++) if (support[open[at]] <= nearUpTo) near[count++] = open[at];
  for (let at = 0; at < MASK_WORDS * peel.vertices; at++) masks[at] = 0;
  peel.updates += kept;
  peel.openCount = kept;
  peel.nearCount = count;
  peel.nearUpTo = nearUpTo;
  peel.owed = 0;
}

/** Queues the near edges that have reached the level; returns the least support of the others. */
function queueReached(peel: DensePeel): number {
  const { near, support, level, owed } = peel;
  let kept = 0;
  let least: number = STILL_OPEN;
  for (let at = 0; at < peel.nearCount; at++) {
    const edge = near[at];
    const left = support[edge] - owed < least ? support[edge] - debtOf(peel, edge) : least;
    if (left > level) {
      near[kept++] = edge;
      least = Math.min(least, left);
      continue;
    }
    support[edge] = NEVER;
    peel.levels[edge] = level;
    peel.gone[peel.tail++] = edge;
  }
  peel.updates += peel.nearCount;
  peel.nearCount = kept;
  return least;
}

/** Works for a while on the levels below `top`; returns 0 when they are done. */
export function peelDense(peel: DensePeel, top: number): number {
  const { ends, gone } = peel;
  // Once every open edge has its level, the removals that are left can tell nothing.
  for (peel.updates = 0; peel.tail < peel.edges; ) {
    if (peel.updates > STRETCH) return 1;
    if (peel.owed === BATCH_EDGES || peel.nearUpTo - peel.owed < peel.level) {
      settle(peel);
      queueReached(peel);
    } else if (peel.head < peel.tail) {
      const edge = gone[peel.head++];
      leave(peel, ends[2 * edge], ends[2 * edge + 1]);
      leave(peel, ends[2 * edge + 1], ends[2 * edge]);
      peel.owed++;
    } else {
      const least = queueReached(peel);
      if (peel.head < peel.tail) continue;
      // An edge that is not near may be as weak as this.
      if (least > peel.nearUpTo - peel.owed) settle(peel);
      else if (least >= top) return 0;
      else peel.level = least;
    }
  }
  return 0;
}
