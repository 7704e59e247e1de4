// A radix heap over the open edges, in one array. Buckets lie side by side, the lowest keys first, and each has a
// floor. An edge stores only its slack, the distance from its key down to its bucket's floor, so an update is one
// subtraction and a sign test, and the queue hears of it only when the floor is crossed.
//
//     order:  [ taken | ready | bucket top | … | bucket 1 | bucket 0 ]
//
// Ready edges have keys at or below the level. When none is left, the lowest bucket is halved until its front
// holds one key, so there are at most 32 buckets.

import { offsetOf, pin, pins } from "../runtime/pinned.js";
import { Edge } from "./bloom.js";

/** A slack is stored doubled, which a support leaves room for. The queue's user has the low bit. */
export const enum Slack {
  Shift = 1,
  Flag = (1 << Shift) - 1,
  Boundless = 0x7ffffffe,
}

const enum Bucket {
  /** Its floor is 0, so a ready edge's slack is its key. */
  Ready = 63,
}

/** Where an edge is. */
const enum Spot {
  Place = 0,
  Bucket = 1,
  Words = 2,
}

export function queueWords(edges: number): number {
  return edges + Spot.Words * (edges + 1) + 2 * (Bucket.Ready + 1);
}

const pinned = pins<"slack" | "words">();

export class Queue {
  /** Edges before this place in `order` have been taken. */
  head: number;
  private top = 0;
  /** Offsets in the pinned windows. Places in `order` are such offsets too. */
  private readonly slackAt: number;
  private readonly order: number;
  private readonly spots: number;
  private readonly start: number;
  private readonly floor: number;

  /**
   * `slack` is by edge, and holds the keys before `fill`. With `taken` above 0, takes over from a queue that has
   * taken that many edges and never left `level`.
   */
  constructor(
    private readonly views: { slack: Int32Array; words: Int32Array },
    public level: number,
    taken: number,
  ) {
    const edges = views.slack.length - 1;
    this.slackAt = offsetOf(views.slack);
    this.order = offsetOf(views.words);
    this.spots = this.order + edges;
    this.start = this.spots + Spot.Words * (edges + 1);
    this.floor = this.start + Bucket.Ready + 1;
    this.head = this.order + taken;
    this.pin();
    pinned.words[this.start] = this.head;
    pinned.words[this.floor] = level + 1;
    pinned.words[this.floor + Bucket.Ready] = 0;
    views.slack[Edge.Closed] = Slack.Boundless;
  }

  /** To be called after each yield. */
  pin(): void {
    pin(pinned, this.views);
  }

  /** Queues the edges from `from` to `to`, which must come in order from 1, with their flags set. */
  fill(from: number, to: number): void {
    const { slack, words } = pinned;
    const { slackAt, order, spots } = this;
    const floor = words[this.floor];
    for (let edge = from; edge < to; edge++) {
      words[order + edge - 1] = edge;
      words[spots + Spot.Words * edge + Spot.Place] = order + edge - 1;
      words[spots + Spot.Words * edge + Spot.Bucket] = 0;
      const left = ((slack[slackAt + edge] - floor) << Slack.Shift) | Slack.Flag;
      slack[slackAt + edge] = left;
      if (left < 0) this.fall(edge);
    }
  }

  get taken(): number {
    return this.head - this.order;
  }

  get ready(): number {
    return pinned.words[this.start + this.top] - this.head;
  }

  take(): number {
    return pinned.words[this.head++];
  }

  /** Moves an edge whose slack has turned negative down to the bucket where it belongs. */
  fall(edge: number): void {
    const { slack, words } = pinned;
    const { slackAt, spots, start, floor, top } = this;
    if (edge === Edge.Closed) {
      slack[slackAt + edge] = Slack.Boundless;
      return;
    }
    const spot = spots + Spot.Words * edge;
    let at = words[spot + Spot.Bucket];
    let hole = words[spot + Spot.Place];
    const left = slack[slackAt + edge];
    const key = (left >> Slack.Shift) + words[floor + at];
    // The bucket's first edge fills the hole, and its old place passes to the bucket below.
    do {
      const first = words[start + at]++;
      const other = words[first];
      // If the hole is first itself, `other` is stale, and this edge's own spot takes the write.
      words[hole] = other;
      words[(first === hole ? spot : spots + Spot.Words * other) + Spot.Place] = hole;
      hole = first;
      at++;
    } while (at <= top && key < words[floor + at]);
    if (at > top) at = Bucket.Ready;
    words[hole] = edge;
    words[spot + Spot.Place] = hole;
    words[spot + Spot.Bucket] = at;
    slack[slackAt + edge] = ((key - words[floor + at]) << Slack.Shift) | (left & Slack.Flag);
  }

  /** Queues a taken edge again, with a key above the level and its flag cleared. */
  requeue(edge: number, key: number): void {
    const { slack, words } = pinned;
    const { spots, start, floor } = this;
    let at = this.top;
    let hole = --words[start + at];
    words[--this.head] = words[hole];
    for (; at > 0 && key >= words[floor + at - 1]; at--) {
      const last = --words[start + at - 1];
      if (last !== hole) {
        const other = words[last];
        words[hole] = other;
        words[spots + Spot.Words * other + Spot.Place] = hole;
        hole = last;
      }
    }
    words[hole] = edge;
    words[spots + Spot.Words * edge + Spot.Place] = hole;
    words[spots + Spot.Words * edge + Spot.Bucket] = at;
    slack[this.slackAt + edge] = (key - words[floor + at]) << Slack.Shift;
  }

  /** Raises the level to the lowest key, whose edges become ready. False if no edge is left. */
  advance(): boolean {
    const { slack, words } = pinned;
    const { slackAt, spots, start, floor } = this;
    let { top } = this;
    while (top > 0 && words[start + top] === words[start + top - 1]) top--;
    const from = words[start + top];
    let to = top === 0 ? spots : words[start + top - 1];
    this.top = top;
    if (from === to) return false;
    const least = this.extreme(from, to, 0);
    for (let most = ~this.extreme(from, to, -1); least < most; most = ~this.extreme(from, to, -1)) {
      // Keys are skewed, so a sampled one often halves the edges better than the middle of the range does.
      const sampled = slack[slackAt + words[from + ((to - from) >> 1)]] >> Slack.Shift;
      const pivot = Math.min(least + ((most - least) >> 1), sampled);
      const middle = this.partition(from, to, pivot);
      this.relabel(from, middle, top + 1, 0);
      this.relabel(middle, to, top, pivot + 1);
      words[start + top + 1] = from;
      words[floor + top + 1] = words[floor + top];
      words[start + top] = middle;
      words[floor + top] += pivot + 1;
      top++;
      to = middle;
    }
    this.top = top;
    this.level = words[floor + top] + least;
    this.relabel(from, to, Bucket.Ready, 0 - words[floor + top]);
    words[start + top] = to;
    words[floor + top] = this.level + 1;
    return true;
  }

  /** The least slack of some places; with `flip` all ones, the complement of the greatest. */
  private extreme(from: number, to: number, flip: number): number {
    const { slack, words } = pinned;
    const { slackAt } = this;
    let least: number = Slack.Boundless;
    for (let at = from; at < to; at++) {
      const value = slack[slackAt + words[at]] ^ flip;
      if (value < least) least = value;
    }
    return least >> Slack.Shift;
  }

  /** Moves the slacks up to `pivot` to the front; returns where the others begin. */
  private partition(from: number, to: number, pivot: number): number {
    const { slack, words } = pinned;
    const { slackAt } = this;
    let middle = from;
    for (let at = from; at < to; at++) {
      const edge = words[at];
      words[at] = words[middle];
      words[middle] = edge;
      middle += ((slack[slackAt + edge] >> Slack.Shift) - pivot - 1) >>> 31;
    }
    return middle;
  }

  /** Tells the edges at some places their bucket, whose floor is `rise` above their last one's. */
  private relabel(from: number, to: number, bucket: number, rise: number): void {
    const { slack, words } = pinned;
    const { slackAt, spots } = this;
    for (let at = from; at < to; at++) {
      const edge = words[at];
      words[spots + Spot.Words * edge + Spot.Place] = at;
      words[spots + Spot.Words * edge + Spot.Bucket] = bucket;
      slack[slackAt + edge] -= rise << Slack.Shift;
    }
  }
}
