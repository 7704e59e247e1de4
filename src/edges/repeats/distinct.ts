// Estimates how many distinct pairs a spill has (HyperLogLog, about ±2%), so that the table which removes
// repeats is sized by the edges and not by the rows.

import type { Run } from "../../runtime/run.js";
import { defineTask, type Share, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { SEED } from "../seed.js";
import { chunksOf, claimRows, type Pass, passOver, type Spill } from "../spill.js";
import { noteRows, REGISTERS } from "./distinct.loops.js";

const loops = compiled({ noteRows });

const sketchPairs = defineTask(
  import.meta.url,
  function* sketchPairs(job: Pass & Share & { seed: number }): Steps<Uint8Array> {
    const longest = new Uint8Array(REGISTERS);
    yield* claimRows(job, (rows) => loops.noteRows(longest, rows, rows.length, job.seed));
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
