// Estimates how many distinct pairs have passed (HyperLogLog, about ±2%), so that the table which removes
// repeats is sized by the edges and not by the rows.

import { hashPair, SEED } from "./hash.js";
import { Row } from "./spill.js";

const BITS = 12;

export class DistinctPairs {
  /** For each value of a hash's low bits, the longest run of leading zeros seen, plus one. */
  private readonly longest = new Uint8Array(1 << BITS);

  add(rows: Int32Array): void {
    const { longest } = this;
    const seed = ~SEED;
    for (let at = 0; at < rows.length; at += Row.Words) {
      const hash = hashPair(rows[at + Row.Upper], rows[at + Row.Lower], seed);
      const register = hash & (longest.length - 1);
      const zeros = Math.clz32(hash | (longest.length - 1)) + 1;
      if (zeros > longest[register]) longest[register] = zeros;
    }
  }

  /** Too high by up to a few thousand when there are few pairs. */
  estimate(): number {
    let sum = 0;
    for (const zeros of this.longest) sum += 2 ** -zeros;
    return Math.ceil((0.7213 * this.longest.length ** 2) / sum);
  }
}
