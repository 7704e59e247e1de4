// From a label to its vertex: the vertices of one side, sorted into buckets by a hash of their labels. A saved graph
// stores the same two arrays, so the hash must never change. However many labels collide, building takes linear time.

import type { Memory } from "../../runtime/memory/memory.js";
import { accumulate } from "../../runtime/threads/scan.js";
import { inRanges, type Steps } from "../../runtime/threads/task.js";
import { type Labels, LabelText } from "./labels.js";

interface LabelIndex {
  /** By bucket, and one more: where it begins in `vertices`. */
  buckets: Int32Array;
  vertices: Int32Array;
}

type Spelling = Pick<LabelText, "bytes" | "start" | "end">;

function bucketCount(vertices: number): number {
  return (vertices >> 1) + 1;
}

export function spellingOf(label: string): Spelling {
  const bytes = Buffer.from(label);
  return { bytes, start: 0, end: bytes.length };
}

/** By the upper 31 bits of 32-bit FNV-1a. */
export function bucketOf({ bytes, start, end }: Spelling, vertices: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return (hash >>> 1) % bucketCount(vertices);
}

/** The caller frees both arrays. */
export function* indexLabels(memory: Memory, { codes, pages }: Labels): Steps<LabelIndex> {
  const [buckets, vertices] = [memory.zeros(bucketCount(codes.length) + 1), memory.ints(codes.length)];
  const text = new LabelText(pages);
  const own = memory.ints(codes.length);
  yield* inRanges(0, codes.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) {
      text.spell(codes[vertex]);
      own[vertex] = bucketOf(text, codes.length);
    }
    // In a loop of their own, the cache misses overlap.
    for (let vertex = from; vertex < to; vertex++) buckets[own[vertex]]++;
  });
  accumulate(buckets);
  yield* inRanges(0, codes.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) own[vertex] = --buckets[own[vertex]];
    for (let vertex = from; vertex < to; vertex++) vertices[own[vertex]] = vertex;
  });
  memory.free(own);
  return { buckets, vertices };
}

/** The function that it returns gives -1 for a label that no vertex has. */
export function vertexFinder(
  { codes, pages }: Labels,
  { buckets, vertices }: LabelIndex,
): (label: Spelling) => number {
  const own = new LabelText(pages);
  return (label) => {
    const bucket = bucketOf(label, codes.length);
    for (let at = buckets[bucket]; at < buckets[bucket + 1]; at++) {
      own.spell(codes[vertices[at]]);
      if (own.bytes.compare(label.bytes, label.start, label.end, own.start, own.end) === 0)
        return vertices[at];
    }
    return -1;
  };
}
