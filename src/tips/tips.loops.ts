// Removing a vertex takes C(c, 2) butterflies from each that shares c neighbours with it. If h of those are hubs and r
// are not, that is C(h, 2) + h·r + C(r, 2). The first term is the same for a whole class, and is charged to the class.
// Only the vertices with r > 0 are found by walking wedges, so the hubs' long lists are never walked.

import { type Real, sharedBits } from "../runtime/wasm/intrinsics.js";

interface Tipping {
  /** As in `Neighbours`. A list of the other side holds only the living, and ends at `end`; a hub's is empty. */
  start: Int32Array;
  to: Int32Array;
  end: Int32Array;
  first: number;
  /** By peeled vertex: its butterflies plus its class's charge; once it has gone, its tip number. */
  keys: Float64Array;
  classOf: Int32Array;
  /** Its place in `heap`, where each class has a binary heap of its living members, from `heapStart` on. */
  place: Int32Array;
  heap: Int32Array;
  /** During a removal: the neighbours that it shares, and the vertices that share any. */
  shared: Int32Array;
  touched: Int32Array;
  /** By class. */
  heapStart: Int32Array;
  sizes: Int32Array;
  charges: Float64Array;
  leastKeys: Float64Array;
  sharedHubs: Int32Array;
  masks: Int32Array;
  words: number;
  /** The classes that have members. */
  living: Int32Array;
  classes: number;
  level: Real;
  removed: number;
}

/** Wedges and classes that are visited in one call. */
const STRETCH = 1 << 19;

/** Moves a vertex whose key has fallen towards the root. */
function siftUp(tipping: Tipping, vertex: number, own: number): void {
  const { keys, heap, place } = tipping;
  const root = tipping.heapStart[own];
  const key = keys[vertex];
  let at = place[vertex];
  for (
    let parent = root + ((at - root - 1) >> 1);
    at > root && keys[heap[parent]] > key;
    parent = root + ((at - root - 1) >> 1)
  ) {
    heap[at] = heap[parent];
    place[heap[at]] = at;
    at = parent;
  }
  heap[at] = vertex;
  place[vertex] = at;
  if (at === root) tipping.leastKeys[own] = key;
}

export function fillHeaps(tipping: Tipping, from: number, to: number): void {
  for (let vertex = from; vertex < to; vertex++) {
    const own = tipping.classOf[vertex];
    tipping.place[vertex] = tipping.heapStart[own] + tipping.sizes[own]++;
    siftUp(tipping, vertex, own);
  }
}

function takeRoot(tipping: Tipping, own: number): number {
  const { keys, heap, place } = tipping;
  const root = tipping.heapStart[own];
  const vertex = heap[root];
  const size = --tipping.sizes[own];
  const last = heap[root + size];
  let at = 0;
  for (let child = 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && keys[heap[root + child + 1]] < keys[heap[root + child]]) child++;
    if (keys[heap[root + child]] >= keys[last]) break;
    heap[root + at] = heap[root + child];
    place[heap[root + at]] = root + at;
    at = child;
  }
  heap[root + at] = last;
  place[last] = root + at;
  tipping.leastKeys[own] = keys[heap[root]];
  return vertex;
}

/** Takes the vertex with the fewest butterflies out of its heap, and gives it its number. */
function takeWeakest(tipping: Tipping): number {
  const { living, classes, leastKeys, charges } = tipping;
  let best = 0;
  let least = leastKeys[living[0]] - charges[living[0]];
  for (let at = 1; at < classes && least > tipping.level; at++) {
    const butterflies = leastKeys[living[at]] - charges[living[at]];
    if (butterflies >= least) continue;
    least = butterflies;
    best = at;
  }
  if (least > tipping.level) tipping.level = least;
  const vertex = takeRoot(tipping, living[best]);
  tipping.keys[vertex] = tipping.level;
  if (tipping.sizes[living[best]] === 0) living[best] = living[--tipping.classes];
  return vertex;
}

function chargeClasses(tipping: Tipping, own: number): void {
  const { living, classes, masks, words, charges, sharedHubs } = tipping;
  for (let at = 0; at < classes; at++) {
    const other = living[at];
    const hubs = sharedBits(masks, words * own, words * other, words);
    sharedHubs[other] = hubs;
    charges[other] += (hubs * (hubs - 1)) >> 1;
  }
}

/** Takes a vertex out of a neighbour's list, and counts the others there. Returns the new end of `touched`. */
function walkList(tipping: Tipping, neighbour: number, vertex: number, before: number): number {
  const { to, end, first, shared, touched } = tipping;
  const last = --end[neighbour];
  let count = before;
  for (let at = tipping.start[neighbour]; at < last; at++) {
    let other = to[at] - first;
    if (other === vertex) {
      to[at] = to[last];
      other = to[last] - first;
    }
    const earlier = shared[other];
    shared[other] = earlier + 1;
    // Always written, and kept only if it is new.
    touched[count] = other;
    count += (earlier - 1) >>> 31;
  }
  return count;
}

function chargeVertices(tipping: Tipping, count: number): void {
  const { shared, touched, classOf, sharedHubs, keys, heapStart, heap, place, leastKeys } = tipping;
  // One shared neighbour alone makes no butterfly, and is the usual case.
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const vertex = touched[at];
    const loses = (1 - shared[vertex] - sharedHubs[classOf[vertex]]) >> 31;
    shared[vertex] &= loses;
    touched[kept] = vertex;
    kept -= loses;
  }
  for (let at = 0; at < kept; at++) {
    const vertex = touched[at];
    const own = classOf[vertex];
    const rest: Real = shared[vertex];
    shared[vertex] = 0;
    const key = keys[vertex] - rest * (0.5 * (rest - 1) + sharedHubs[own]);
    keys[vertex] = key;
    const depth = place[vertex] - heapStart[own];
    if (depth === 0) leastKeys[own] = key;
    else if (keys[heap[heapStart[own] + ((depth - 1) >> 1)]] > key) siftUp(tipping, vertex, own);
  }
}

export function peelVertices(tipping: Tipping): void {
  const { start, to, end, first } = tipping;
  for (let visits = 0; visits < STRETCH && tipping.classes > 0; tipping.removed++) {
    const vertex = takeWeakest(tipping);
    chargeClasses(tipping, tipping.classOf[vertex]);
    let count = 0;
    for (let at = start[first + vertex], last = start[first + vertex + 1]; at < last; at++) {
      const neighbour = to[at];
      if (end[neighbour] > start[neighbour]) count = walkList(tipping, neighbour, vertex, count);
      if (visits < STRETCH) visits += end[neighbour] - start[neighbour];
    }
    chargeVertices(tipping, count);
    visits += tipping.classes + 16;
  }
}
