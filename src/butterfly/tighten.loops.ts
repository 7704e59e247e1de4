import type { Slice, Thresholds } from "../graph/candidate/candidate.loops.js";
import type { Real } from "../runtime/wasm/intrinsics.js";
import { sumParts } from "./sum-parts.loops.js";

export interface Extremes {
  minSupport: number;
  maxSupport: number;
  /** The greatest bound of an open edge, after tightening; -1 if there is none. */
  maxBound: number;
}

/** Returns their sum. */
function noteSupports(support: Int32Array, from: number, to: number, extremes: Extremes): Real {
  let { minSupport, maxSupport } = extremes;
  let sum: Real = 0;
  for (let at = from; at < to; at++) {
    sum += support[at];
    if (support[at] < minSupport) minSupport = support[at];
    if (support[at] > maxSupport) maxSupport = support[at];
  }
  extremes.minSupport = minSupport;
  extremes.maxSupport = maxSupport;
  return sum;
}

/** Sums the threads' supports of a slice's edges and lowers their bounds; returns the sum of all. */
export function tightenSlice(
  upStart: Int32Array,
  thresholds: Thresholds,
  slice: Slice,
  supports: Int32Array[],
  extremes: Extremes,
): Real {
  const { bounds, epsilon, closedFrom } = thresholds;
  const { first, from, to } = slice;
  const support = supports[0];
  let { maxBound } = extremes;
  sumParts(supports, from, to);
  // An edge outside the candidate has a bound of at most ε − 1, which this leaves as it is: no branch is needed.
  for (let edge = upStart[first], at = from; at < to; edge++) {
    const bound = bounds[edge];
    const above = (support[at] - epsilon + 1) | 0;
    const gain = (epsilon - 1 + (above & ~(above >> 31)) - bound) | 0;
    const tight = bound + (gain & (gain >> 31));
    bounds[edge] = tight;
    if (tight > maxBound && tight < closedFrom) maxBound = tight;
    at += (epsilon - 1 - bound) >>> 31;
  }
  extremes.maxBound = maxBound;
  return noteSupports(support, from, to, extremes);
}
