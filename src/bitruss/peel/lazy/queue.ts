// Lays out the peel's queue (see queue.loops.ts).

import { Edge } from "../../index/bloom.js";
import { Bucket, type Queue, Slack, Spot } from "./queue.loops.js";

const BUCKETS = Bucket.Ready + 1;

export function queueWords(edges: number): number {
  return 2 * BUCKETS + Spot.Words * (edges + 1) + edges;
}

/**
 * `slack` is by edge, and holds the keys until the queue is filled. With `taken` above 0, takes over from a queue
 * that has taken that many edges and never left `level`.
 */
export function openQueue(slack: Int32Array, words: Int32Array, level: number, taken: number): Queue {
  const edges = slack.length - 1;
  const start = words.subarray(0, BUCKETS);
  const floor = words.subarray(BUCKETS, 2 * BUCKETS);
  const spots = words.subarray(2 * BUCKETS, queueWords(edges) - edges);
  const order = words.subarray(queueWords(edges) - edges, queueWords(edges));
  start[0] = taken;
  floor[0] = level + 1;
  floor[Bucket.Ready] = 0;
  slack[Edge.Closed] = Slack.Boundless;
  return { slack, spots, order, edges, start, floor, head: taken, top: 0, level, deferred: 0 };
}
