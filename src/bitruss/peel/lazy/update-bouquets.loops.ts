// A bouquet (see bouquets.loops.ts) that has lost stems charges each of the others for the bits that they shared.

import { sharedBits } from "../../../runtime/wasm/intrinsics.js";
import { Bloom, bouquetEnd, Stem } from "../../index/bloom.js";
import type { Peel } from "./peel-state.js";
import { deferFall, Slack } from "./queue.loops.js";

/** Moves the stems that have gone behind the others; returns where they begin. */
function pullStems(peel: Peel, from: number, to: number, stride: number, lost: number): number {
  const { slack, blooms } = peel;
  let end = to;
  let stem = from;
  for (let left = lost; left > 0; left--) {
    while (slack[blooms[stem + Stem.Edge]] >= 0) stem += stride;
    end -= stride;
    for (let word = 0; word < stride; word++) {
      const own = blooms[stem + word];
      blooms[stem + word] = blooms[end + word];
      blooms[end + word] = own;
    }
  }
  return end;
}

export function updateBouquet(peel: Peel, bouquet: number): void {
  const { slack, blooms, queue } = peel;
  const stride = ~blooms[bouquet + Bloom.Stride];
  const lost = blooms[bouquet + Bloom.Lost];
  const first = bouquet + Bloom.Header;
  const end = bouquetEnd(blooms, bouquet);
  const kept = pullStems(peel, first, end, stride, lost);
  for (let stem = first; stem < kept; stem += stride) {
    let shared = 0;
    for (let gone = kept; gone < end; gone += stride)
      shared += sharedBits(blooms, stem + Stem.Bits, gone + Stem.Bits, stride - Stem.Bits);
    const edge = blooms[stem + Stem.Edge];
    const left = slack[edge] - (shared << Slack.Shift);
    slack[edge] = left;
    if (left < 0) deferFall(queue, edge);
  }
  blooms[bouquet + Bloom.Lost] = 0;
  blooms[bouquet + Bloom.Stems] -= lost;
  peel.updates += blooms[bouquet + Bloom.Stems];
  peel.visits += end - first;
}
