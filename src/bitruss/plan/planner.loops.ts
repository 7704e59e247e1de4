import { mix } from "../../edges/hash.js";
import type { Real } from "../../runtime/wasm/intrinsics.js";

/** Looks at one bound in each of `strides` strides, and keeps those of at least `least`; returns how many. */
export function sampleBounds(
  bounds: Int32Array,
  strides: number,
  stride: Real,
  least: number,
  sample: Int32Array,
): number {
  let count = 0;
  for (let i = 0; i < strides; i++) {
    const bound = bounds[Math.trunc(stride * i) + ((mix(i) >>> 1) % Math.trunc(stride))];
    if (bound >= least) sample[count++] = bound;
  }
  return count;
}
