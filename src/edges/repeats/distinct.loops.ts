import { hashPair } from "../hash.js";
import { Row } from "../row.js";

export const REGISTERS = 1 << 12;

/** For each value of a hash's low bits, `longest` has the longest run of leading zeros seen, plus one. */
export function noteRows(longest: Uint8Array, rows: Int32Array, words: number, seed: number): void {
  for (let at = 0; at < words; at += Row.Words) {
    const hash = hashPair(rows[at + Row.Upper], rows[at + Row.Lower], seed);
    const register = hash & (REGISTERS - 1);
    const zeros = Math.clz32(hash | (REGISTERS - 1)) + 1;
    if (zeros > longest[register]) longest[register] = zeros;
  }
}
