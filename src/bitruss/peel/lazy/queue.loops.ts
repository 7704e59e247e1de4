// A radix heap over the open edges, in one array. Buckets lie side by side, the lowest keys first, and each has a
// floor. An edge stores only its slack, the distance from its key down to its bucket's floor, so an update is one
// subtraction and a sign test, and the queue hears of it only when the floor is crossed.
//
//     order:  [ taken | ready | bucket top | … | bucket 1 | bucket 0 ]
//
// Ready edges have keys at or below the level. When none is left, the lowest bucket is halved until its front
// holds one key, so there are at most 32 buckets.

import { keep } from "../../../runtime/wasm/intrinsics.js";
import { Edge } from "../../index/bloom.js";

/** A slack is stored doubled, which a support leaves room for. The queue's user has the low bit. */
export const enum Slack {
  Shift = 1,
  Flag = (1 << Shift) - 1,
  Boundless = 0x7ffffffe,
}

export const enum Bucket {
  /** Its floor is 0, so a ready edge's slack is its key. */
  Ready = 63,
}

/** Where an edge is. */
export const enum Spot {
  Place = 0,
  Bucket = 1,
  Words = 2,
}

export interface Queue {
  /** By edge. */
  slack: Int32Array;
  spots: Int32Array;
  order: Int32Array;
  edges: number;
  /** By bucket. */
  start: Int32Array;
  floor: Int32Array;
  /** Edges before this place in `order` have been taken. */
  head: number;
  top: number;
  level: number;
  /** How many edges wait for `applyFalls` to move them to a lower bucket. */
  deferred: number;
}

/** Queues the edges from `from` to `to`, which must come in order from 1, with their flags set. */
export function fillQueue(queue: Queue, from: number, to: number): void {
  const { slack, order, spots } = queue;
  const floor = queue.floor[0];
  for (let edge = from; edge < to; edge++) {
    order[edge - 1] = edge;
    spots[Spot.Words * edge + Spot.Place] = edge - 1;
    spots[Spot.Words * edge + Spot.Bucket] = 0;
    const left = ((slack[edge] - floor) << Slack.Shift) | Slack.Flag;
    slack[edge] = left;
    if (left < 0) fall(queue, edge);
  }
}

export function readyEdges(queue: Queue): number {
  return queue.start[queue.top] - queue.head;
}

export function takeReady(queue: Queue): number {
  return queue.order[queue.head++];
}

/** Moves an edge whose slack has turned negative down to the bucket where it belongs. */
function fall(queue: Queue, edge: number): void {
  const { slack, spots, order, start, floor, top } = queue;
  let at = spots[Spot.Words * edge + Spot.Bucket];
  let hole = spots[Spot.Words * edge + Spot.Place];
  const left = slack[edge];
  const key = (left >> Slack.Shift) + floor[at];
  // The bucket's first edge fills the hole, and its old place passes to the bucket below.
  do {
    const first = start[at]++;
    const other = order[first];
    // If the hole is first itself, `other` is stale, and this edge's own spot takes the write.
    order[hole] = other;
    spots[Spot.Words * (first === hole ? edge : other) + Spot.Place] = hole;
    hole = first;
    at++;
  } while (at <= top && key < floor[at]);
  if (at > top) at = Bucket.Ready;
  order[hole] = edge;
  spots[Spot.Words * edge + Spot.Place] = hole;
  spots[Spot.Words * edge + Spot.Bucket] = at;
  slack[edge] = ((key - floor[at]) << Slack.Shift) | (left & Slack.Flag);
}

const MOST_DEFERRED = 64;
const falling = new Int32Array(MOST_DEFERRED);

/**
 * Takes note of an edge whose slack has turned negative. `applyFalls` moves it down with others, so that their cache
 * misses overlap. Until then its slack reads as large, and can be charged further.
 */
export function deferFall(queue: Queue, edge: number): void {
  if (edge === Edge.Closed) {
    queue.slack[edge] = Slack.Boundless;
    return;
  }
  queue.slack[edge] += Slack.Boundless;
  falling[queue.deferred++] = edge;
  if (queue.deferred === MOST_DEFERRED) applyFalls(queue);
}

/** Must come before the level advances, and before the compiled call ends. */
export function applyFalls(queue: Queue): void {
  const { slack, spots, deferred } = queue;
  let sum = 0;
  for (let at = 0; at < deferred; at++) sum |= spots[Spot.Words * falling[at]];
  keep(sum);
  for (let at = 0; at < deferred; at++) {
    slack[falling[at]] -= Slack.Boundless;
    fall(queue, falling[at]);
  }
  queue.deferred = 0;
}

/** Queues a taken edge again, with a key above the level and its flag cleared. */
export function requeue(queue: Queue, edge: number, key: number): void {
  const { slack, spots, order, start, floor } = queue;
  let at = queue.top;
  let hole = --start[at];
  order[--queue.head] = order[hole];
  for (; at > 0 && key >= floor[at - 1]; at--) {
    const last = --start[at - 1];
    if (last !== hole) {
      const other = order[last];
      order[hole] = other;
      spots[Spot.Words * other + Spot.Place] = hole;
      hole = last;
    }
  }
  order[hole] = edge;
  spots[Spot.Words * edge + Spot.Place] = hole;
  spots[Spot.Words * edge + Spot.Bucket] = at;
  slack[edge] = (key - floor[at]) << Slack.Shift;
}

/** The least and the greatest slack of the lowest bucket. */
const enum Range {
  Least = 0,
  Most = 1,
}

const range = new Int32Array(2);

function measure(queue: Queue, from: number, to: number): void {
  const { slack, order } = queue;
  let least: number = Slack.Boundless;
  let most = 0;
  for (let at = from; at < to; at++) {
    const word = slack[order[at]];
    least = Math.min(least, word);
    most = Math.max(most, word);
  }
  range[Range.Least] = least >> Slack.Shift;
  range[Range.Most] = most >> Slack.Shift;
}

/** Moves the slacks up to `pivot` to the front, and notes their greatest; returns where the others begin. */
function partition(queue: Queue, from: number, to: number, pivot: number): number {
  const { slack, order } = queue;
  let middle = from;
  let most = 0;
  for (let at = from; at < to; at++) {
    const edge = order[at];
    const own = slack[edge] >> Slack.Shift;
    const low = (own - pivot - 1) >> 31;
    order[at] = order[middle];
    order[middle] = edge;
    middle -= low;
    most = Math.max(most, own & low);
  }
  range[Range.Most] = most;
  return middle;
}

/** Tells the edges at some places their bucket, whose floor is `rise` above their last one's. */
function relabel(queue: Queue, from: number, to: number, bucket: number, rise: number): void {
  const { slack, spots, order } = queue;
  for (let at = from; at < to; at++) {
    const edge = order[at];
    spots[Spot.Words * edge + Spot.Place] = at;
    spots[Spot.Words * edge + Spot.Bucket] = bucket;
    slack[edge] -= rise << Slack.Shift;
  }
}

/** Raises the level to the lowest key, whose edges become ready. False if no edge is left. */
export function advance(queue: Queue): boolean {
  const { slack, order, start, floor } = queue;
  let { top } = queue;
  while (top > 0 && start[top] === start[top - 1]) top--;
  const from = start[top];
  let to = top === 0 ? queue.edges : start[top - 1];
  queue.top = top;
  if (from === to) return false;
  measure(queue, from, to);
  const least = range[Range.Least];
  for (let most = range[Range.Most]; least < most; most = range[Range.Most]) {
    // Keys are skewed, so a sampled one often halves the edges better than the middle of the range does.
    const sampled = slack[order[from + ((to - from) >> 1)]] >> Slack.Shift;
    const pivot = Math.min(least + ((most - least) >> 1), sampled);
    const middle = partition(queue, from, to, pivot);
    relabel(queue, middle, to, top, pivot + 1);
    start[top + 1] = from;
    floor[top + 1] = floor[top];
    start[top] = middle;
    floor[top] += pivot + 1;
    top++;
    to = middle;
  }
  queue.top = top;
  queue.level = floor[top] + least;
  relabel(queue, from, to, Bucket.Ready, 0 - floor[top]);
  start[top] = to;
  floor[top] = queue.level + 1;
  return true;
}
