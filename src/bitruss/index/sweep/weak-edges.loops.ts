import type { Real } from "../../../runtime/wasm/intrinsics.js";

/** A thread's tallies for one open edge. */
export const enum Tally {
  Support = 0,
  Links = 1,
  Words = 2,
}

export interface Tallied {
  tallies: Int32Array[];
  /** The support that each edge has from blooms that are left out, or tied into bouquets. */
  constants: Int32Array;
  dropped: Int32Array;
}

/** Drops the edges whose support is below ε; returns the links of those that are new, with `fanLinks` more for each. */
export function dropInRange(
  tallied: Tallied,
  epsilon: number,
  fanLinks: number,
  from: number,
  to: number,
): Real {
  const { tallies, constants, dropped } = tallied;
  let weakLinks: Real = 0;
  for (let edge = from; edge < to; edge++) {
    let support = constants[edge];
    let links = fanLinks;
    for (let part = 0; part < tallies.length; part++) {
      const own = tallies[part];
      support += own[Tally.Words * edge + Tally.Support];
      links += own[Tally.Words * edge + Tally.Links];
    }
    const weak = (support - epsilon) >> 31;
    weakLinks += links & weak & (((dropped[edge >> 5] >> edge) & 1) - 1);
    dropped[edge >> 5] |= (weak & 1) << edge;
  }
  return weakLinks;
}
