// BiT-BU+ (batch edge processing): all edges with the minimum support go together. Blooms are still walked once
// for each removed edge, but what an edge loses is added up, and its support is updated once for the batch.

import { Bloom, Edge } from "../bitruss/index/bloom.js";
import type { Steps } from "../runtime/threads/task.js";
import type { Peeling } from "./be-index.js";

export function* bitBuPlus(peeling: Peeling): Steps<void> {
  const { blooms, buckets, removed, edgeCounts: loss } = peeling;
  const affected = peeling.edgeLists[1];
  let count = 0;
  const lose = (edge: number, butterflies: number): void => {
    if (loss[edge] === 0) affected[count++] = edge;
    loss[edge] += butterflies;
  };
  const loseOne = (edge: number): void => lose(edge, 1);
  const leave = (bloom: number, twin: number): void => {
    const k = blooms[bloom + Bloom.Size]--;
    if (twin !== Edge.Closed && k > 1) lose(twin, k - 1);
    peeling.forEachEdge(bloom, loseOne);
  };
  while (buckets.advance()) {
    for (const edge of peeling.takeBatch()) {
      removed[edge] = 1;
      peeling.forEachBloom(edge, leave);
      yield;
    }
    for (const edge of affected.subarray(0, count)) {
      buckets.lower(edge, loss[edge]);
      loss[edge] = 0;
    }
    count = 0;
  }
}
