// Estimates how many distinct pairs a spill has (HyperLogLog, about ±2%), so that the table which removes
// repeats is sized by the edges and not by the rows.

import { defineKernel, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { hashPair, SEED } from "./hash.js";
import { chunksOf, claimRows, type Pass, passOver, Row, type Spill } from "./spill.js";

const REGISTERS = 1 << 12;

/** For each value of a hash's low bits, `longest` has the longest run of leading zeros seen, plus one. */
function noteRows(longest: Uint8Array, rows: Int32Array, seed: number): void {
  for (let at = 0; at < rows.length; at += Row.Words) {
    const hash = hashPair(rows[at + Row.Upper], rows[at + Row.Lower], seed);
    const register = hash & (REGISTERS - 1);
    const zeros = Math.clz32(hash | (REGISTERS - 1)) + 1;
    if (zeros > longest[register]) longest[register] = zeros;
  }
}

const sketchPairs = defineKernel(
  import.meta.url,
  function* sketchPairs(job: Pass & Share & { seed: number }): Steps<Uint8Array> {
    const longest = new Uint8Array(REGISTERS);
    yield* claimRows(job, (rows) => noteRows(longest, rows, job.seed));
    return longest;
  },
);

/** Too high by up to a few thousand when there are few pairs. */
export async function estimateDistinct(run: Run, spill: Spill): Promise<number> {
  const pass = passOver(run, spill);
  const sketches = await run.team.spread(sketchPairs, { ...pass, seed: ~SEED }, chunksOf(pass));
  let sum = 0;
  for (let register = 0; register < REGISTERS; register++) {
    sum += 2 ** -sketches.reduce((zeros, longest) => Math.max(zeros, longest[register]), 0);
  }
  return Math.ceil((0.7213 * REGISTERS ** 2) / sum);
}
