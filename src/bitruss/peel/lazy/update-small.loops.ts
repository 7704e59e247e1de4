// The second half of a peel's round, for small blooms: those that have lost wedges charge all their edges for them.

import { keep } from "../../../runtime/wasm/intrinsics.js";
import { BATCH, Bloom } from "../../index/bloom.js";
import { type Peel, shrink } from "./peel-state.js";
import { deferFall } from "./queue.loops.js";
import { updateBouquet } from "./update-bouquets.loops.js";

export function updateSmallBatch(peel: Peel): void {
  const { blooms, touched } = peel;
  const to = peel.nextSmall;
  const from = Math.max(0, to - BATCH);
  let sum = 0;
  for (let at = from; at < to; at++) {
    const words = 2 * blooms[touched[at] + Bloom.Listed];
    sum |= blooms[touched[at] + Bloom.Header - 1 + words] | blooms[touched[at] + Bloom.Header + (words >> 1)];
  }
  keep(sum);
  for (let at = from; at < to; at++) {
    const bloom = touched[at];
    if (blooms[bloom + Bloom.Stride] < 0) updateBouquet(peel, bloom);
    else updateSmall(peel, bloom, shrink(peel, bloom));
  }
  peel.nextSmall = from;
}

function updateSmall(peel: Peel, bloom: number, charge: number): void {
  const { slack, blooms, queue } = peel;
  const first = bloom + Bloom.Header;
  let end = first + 2 * blooms[bloom + Bloom.Listed];
  let pair = chargePlain(slack, blooms, first, end, charge);
  for (; pair < end; pair = chargePlain(slack, blooms, pair, end, charge)) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    const wordA = slack[a];
    const wordB = slack[b];
    if ((wordA | wordB) < 0) {
      end -= 2;
      blooms[pair] = blooms[end];
      blooms[pair + 1] = blooms[end + 1];
      continue;
    }
    slack[a] = wordA - charge;
    slack[b] = wordB - charge;
    if (wordA < charge) deferFall(queue, a);
    if (wordB < charge) deferFall(queue, b);
    pair += 2;
  }
  blooms[bloom + Bloom.Listed] = (end - first) >> 1;
  peel.updates += end - first;
}

/**
 * Charges pairs up to the first with an edge that has gone or will fall, and returns that one. This is the hottest
 * loop, and a call in it, even one that is seldom made, would slow it.
 */
function chargePlain(
  slack: Int32Array,
  blooms: Int32Array,
  from: number,
  to: number,
  charge: number,
): number {
  let pair = from;
  for (; pair < to; pair += 2) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    const leftA = slack[a] - charge;
    const leftB = slack[b] - charge;
    if ((leftA | leftB) < 0) break;
    slack[a] = leftA;
    slack[b] = leftB;
  }
  return pair;
}
