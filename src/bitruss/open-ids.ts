// From a candidate's edge to its compact id: a bit for each edge, and for each 32 the open edges before them.
// At a quarter of a byte an edge it stays in cache, where an array of ids would not.

import { Entry } from "../graph/entry.js";
import { inRanges, type Steps } from "../runtime/kernel.js";

export function openIdWords(edges: number): number {
  return 2 * ((edges + 31) >>> 5);
}

function popcount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function* numberOpenEdges(up: Int32Array, openIds: Int32Array): Steps<void> {
  let before = 0;
  yield* inRanges(0, up.length, (from, to) => {
    for (let first = from; first < to; first += 32) {
      let bits = 0;
      for (let edge = Math.min(first + 32, to) - 1; edge >= first; edge--) {
        bits = (bits << 1) | ((up[edge] & Entry.Open) >> 1);
      }
      openIds[first >>> 4] = bits;
      openIds[(first >>> 4) + 1] = before;
      before += popcount(bits);
    }
  });
}

/** 0 for a closed edge. The ids begin at `offset`. */
export function openId(openIds: Int32Array, offset: number, edge: number): number {
  const at = offset + ((edge >>> 5) << 1);
  // The edge's own bit becomes the sign, and the later edges' bits fall off.
  const upToEdge = openIds[at] << (31 - (edge & 31));
  return (openIds[at + 1] + popcount(upToEdge)) & (upToEdge >> 31);
}
