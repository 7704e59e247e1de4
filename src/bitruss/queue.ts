// A radix heap over the open edges, in one array. Buckets lie side by side, the lowest keys first, and each has a
// floor. An edge stores only its slack, the distance from its key down to its bucket's floor, so an update is one
// subtraction and a sign test, and the queue hears of it only when the floor is crossed.
//
//     order:  [ taken | ready | bucket top | … | bucket 1 | bucket 0 ]
//
// Ready edges have keys at or below the level. When none is left, the lowest bucket is halved until its front
// holds one key, so there are at most 32 buckets.

import { Edge } from "./bloom.js";

const enum Bucket {
  /** Its floor is 0, so a ready edge's slack is its key. */
  Ready = 63,
}

const BOUNDLESS = 0x7fffffff;

interface QueueArrays {
  /** By edge; the keys themselves before `fill`. */
  slack: Int32Array;
  place: Int32Array;
  bucket: Uint8Array;
  order: Int32Array;
}

export class Queue {
  /** Edges before this place in `order` have been taken. */
  head: number;
  private top = 0;
  private readonly start = new Int32Array(Bucket.Ready + 1);
  private readonly floor = new Int32Array(Bucket.Ready + 1);
  private readonly slack: Int32Array;
  private readonly place: Int32Array;
  private readonly bucket: Uint8Array;
  private readonly order: Int32Array;

  /** With `head` above 0, takes over from a queue that has taken that many edges and never left `level`. */
  constructor(
    arrays: QueueArrays,
    public level: number,
    head: number,
  ) {
    this.slack = arrays.slack;
    this.place = arrays.place;
    this.bucket = arrays.bucket;
    this.order = arrays.order;
    this.head = head;
    this.start[0] = head;
    this.floor[0] = level + 1;
    this.slack[Edge.Closed] = BOUNDLESS;
  }

  /** Queues the edges from `from` to `to`, which must come in order from 1. */
  fill(from: number, to: number): void {
    const { slack, place, bucket, order } = this;
    const floor = this.floor[0];
    for (let edge = from; edge < to; edge++) {
      order[edge - 1] = edge;
      place[edge] = edge - 1;
      bucket[edge] = 0;
      slack[edge] -= floor;
      if (slack[edge] < 0) this.fall(edge);
    }
  }

  get ready(): number {
    return this.start[this.top] - this.head;
  }

  take(): number {
    return this.order[this.head++];
  }

  /** Moves an edge whose slack has turned negative down to the bucket where it belongs. */
  fall(edge: number): void {
    const { slack, place, bucket, order, start, floor, top } = this;
    if (edge === Edge.Closed) {
      slack[edge] = BOUNDLESS;
      return;
    }
    let at = bucket[edge];
    let hole = place[edge];
    const key = slack[edge] + floor[at];
    // The bucket's first edge fills the hole, and its old place passes to the bucket below.
    do {
      const first = start[at]++;
      if (first !== hole) {
        const other = order[first];
        order[hole] = other;
        place[other] = hole;
        hole = first;
      }
      at++;
    } while (at <= top && key < floor[at]);
    this.put(edge, key, at > top ? Bucket.Ready : at, hole);
  }

  /** Queues a taken edge again, with a key above the level. */
  requeue(edge: number, key: number): void {
    const { place, order, start, floor } = this;
    let at = this.top;
    let hole = --start[at];
    order[--this.head] = order[hole];
    for (; at > 0 && key >= floor[at - 1]; at--) {
      const last = --start[at - 1];
      if (last !== hole) {
        const other = order[last];
        order[hole] = other;
        place[other] = hole;
        hole = last;
      }
    }
    this.put(edge, key, at, hole);
  }

  /** Raises the level to the lowest key, whose edges become ready. False if no edge is left. */
  advance(): boolean {
    const { slack, bucket, order, start, floor } = this;
    while (this.top > 0 && start[this.top] === start[this.top - 1]) this.top--;
    const from = start[this.top];
    let to = this.top === 0 ? order.length : start[this.top - 1];
    if (from === to) return false;
    let least = BOUNDLESS;
    let most = 0;
    for (let at = from; at < to; at++) {
      const value = slack[order[at]];
      if (value < least) least = value;
      if (value > most) most = value;
    }
    while (least < most) {
      // Keys are skewed, so a sampled one often halves the edges better than the middle of the range does.
      const pivot = Math.min(least + ((most - least) >> 1), slack[order[(from + to) >> 1]]);
      most = this.split(from, to, pivot);
      to = start[this.top - 1];
    }
    this.level = floor[this.top] + least;
    for (let at = from; at < to; at++) {
      slack[order[at]] = this.level;
      bucket[order[at]] = Bucket.Ready;
    }
    start[this.top] = to;
    floor[this.top] = this.level + 1;
    return true;
  }

  /** Gives the slacks up to `pivot` a new top bucket; returns the greatest of them. */
  private split(from: number, to: number, pivot: number): number {
    const { slack, place, bucket, order, start, floor } = this;
    let middle = from;
    for (let at = from; at < to; at++) {
      const edge = order[at];
      order[at] = order[middle];
      order[middle] = edge;
      middle += (slack[edge] - pivot - 1) >>> 31;
    }
    const top = ++this.top;
    let most = 0;
    for (let at = from; at < middle; at++) {
      const edge = order[at];
      place[edge] = at;
      bucket[edge] = top;
      if (slack[edge] > most) most = slack[edge];
    }
    for (let at = middle; at < to; at++) {
      const edge = order[at];
      place[edge] = at;
      slack[edge] -= pivot + 1;
    }
    start[top] = from;
    floor[top] = floor[top - 1];
    start[top - 1] = middle;
    floor[top - 1] += pivot + 1;
    return most;
  }

  private put(edge: number, key: number, bucket: number, place: number): void {
    this.order[place] = edge;
    this.place[edge] = place;
    this.bucket[edge] = bucket;
    this.slack[edge] = key - this.floor[bucket];
  }
}
