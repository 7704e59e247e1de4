// From a candidate's edge to its compact id: a bit for each edge, and for each 32 the open edges before them.
// At a quarter of a byte an edge it stays in cache, where an array of ids would not.

import { Entry } from "../../../graph/candidate/entry.js";
import { popcount } from "../../../runtime/wasm/intrinsics.js";

export function openIdWords(edges: number): number {
  return 2 * ((edges + 31) >>> 5);
}

/** `from` is a multiple of 32, and has `before` open edges before it. Returns those before `to`. */
export function numberOpenEdges(
  up: Int32Array,
  from: number,
  to: number,
  openIds: Int32Array,
  before: number,
): number {
  let count = before;
  for (let first = from; first < to; first += 32) {
    let bits = 0;
    for (let edge = Math.min(first + 32, to) - 1; edge >= first; edge--) {
      bits = (bits << 1) | ((up[edge] & Entry.Open) >> 1);
    }
    openIds[first >>> 4] = bits;
    openIds[(first >>> 4) + 1] = count;
    count += popcount(bits);
  }
  return count;
}

/** 0 for a closed edge. */
export function openId(openIds: Int32Array, edge: number): number {
  const at = (edge >>> 5) << 1;
  // The edge's own bit becomes the sign, and the later edges' bits fall off.
  const upToEdge = openIds[at] << (31 - (edge & 31));
  return (openIds[at + 1] + popcount(upToEdge)) & (upToEdge >> 31);
}
