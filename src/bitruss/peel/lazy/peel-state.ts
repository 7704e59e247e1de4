// What the loops of a peel share. peel.loops.ts has the method.

import type { Real } from "../../../runtime/wasm/intrinsics.js";
import { Bloom } from "../../index/bloom.js";
import type { Fans } from "../../index/fans.loops.js";
import { type Queue, Slack } from "./queue.loops.js";

export interface Peel {
  queue: Queue;
  /** The same array as `queue.slack`. */
  slack: Int32Array;
  blooms: Int32Array;
  linkStart: Int32Array;
  links: Int32Array;
  fans: Fans;
  /** Where the `unfoldingWords` begin. */
  unfolding: number;
  hot: Int32Array;
  delta: Real;
  /** The blooms that have lost wedges in this round: the small ones from the front, the large ones from the back. */
  touched: Int32Array;
  touchedLast: number;
  nextSmall: number;
  nextLarge: number;
  /** In the latest stretch of work: support updates, and a rough count of the other steps. */
  updates: Real;
  visits: Real;
}

/** Takes a bloom's lost wedges off its size; returns what that costs each of its edges, as slack. */
export function shrink(peel: Peel, bloom: number): number {
  const { blooms } = peel;
  const lost = blooms[bloom + Bloom.Lost];
  blooms[bloom + Bloom.Lost] = 0;
  blooms[bloom + Bloom.Size] -= lost;
  return lost << Slack.Shift;
}
