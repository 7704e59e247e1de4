// BiT-BU++ (Algorithm 5): batch edge processing and batch bloom processing. Each bloom that a batch touched is
// walked once.

import { Bloom } from "../bitruss/index/bloom.js";
import type { Steps } from "../runtime/threads/task.js";
import type { Peeling } from "./be-index.js";

export function* bitBuPlusPlus(peeling: Peeling): Steps<void> {
  const { blooms, buckets, removed, bloomList } = peeling;
  let touched = 0;
  /** C(B*) of the bloom being walked. */
  let lost = 0;
  const leave = (bloom: number, twin: number): void => {
    if (blooms[bloom + Bloom.Lost]++ === 0) bloomList[touched++] = bloom; // line 9
    buckets.lower(twin, blooms[bloom + Bloom.Size] - 1); // lines 10-12
  };
  const update = (edge: number): void => buckets.lower(edge, lost);
  // Line 3: the minimum support, MBS, is the level.
  while (buckets.advance()) {
    for (const edge of peeling.takeBatch()) {
      // Removing it now, not at line 20, makes a pair of twins that are both in the batch count once.
      removed[edge] = 1;
      peeling.forEachBloom(edge, leave); // line 8
      yield;
    }
    while (touched > 0) {
      const bloom = bloomList[--touched]; // line 14
      lost = blooms[bloom + Bloom.Lost];
      blooms[bloom + Bloom.Lost] = 0;
      blooms[bloom + Bloom.Size] -= lost; // lines 15-16
      peeling.forEachEdge(bloom, update); // lines 17-18
      if (touched % 64 === 0) yield;
    }
  }
}
