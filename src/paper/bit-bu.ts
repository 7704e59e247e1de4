// BiT-BU (Algorithms 2 and 4): edges are removed one at a time, through the BE-Index.

import { Bloom } from "../bitruss/index/bloom.js";
import type { Steps } from "../runtime/threads/task.js";
import type { Peeling } from "./be-index.js";

/** Algorithm 2. Unlike the listing, it unlinks the twin whatever its support, and stops supports at the level. */
export function removeEdge(peeling: Peeling, edge: number): void {
  const { blooms, buckets } = peeling;
  const loseOne = (other: number): void => buckets.lower(other, 1);
  peeling.removed[edge] = 1; // lines 7 and 12-13
  peeling.forEachBloom(edge, (bloom, twin) => {
    const k = blooms[bloom + Bloom.Size]; // line 2
    buckets.lower(twin, k - 1); // line 6
    peeling.forEachEdge(bloom, loseOne); // line 9
    blooms[bloom + Bloom.Size] = k - 1; // line 11
  });
}

/** Algorithm 4, from line 3. An edge's support when it is taken is its bitruss number. */
export function* bitBu(peeling: Peeling): Steps<void> {
  while (peeling.buckets.advance()) {
    removeEdge(peeling, peeling.buckets.take());
    yield;
  }
}
