// Removes repeated rows from a spill, keeping each pair's first. Pairs are split by hash into classes; a thread
// takes one class, goes through only its rows, and holds only its pairs in a table. If the budget has no room for all
// classes at once, further passes take the others. So memory follows the distinct pairs at most, and never the rows.

import type { Run } from "../../runtime/run.js";
import {
  claimRanges,
  clear,
  defineTask,
  inRanges,
  rangesIn,
  type Share,
  type Steps,
} from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { Row } from "../row.js";
import { SEED } from "../seed.js";
import { readRows, type Spill, writeRows } from "../spill.js";
import { type Chains, chainRows, keepUnmarked, type Marking, markChain } from "./repeats.loops.js";

const PLANNED_LOAD = 0.6;
/** Chunks of rows that are held at a time. */
const WINDOW_CHUNKS = 32;

const loops = compiled({ chainRows, markChain, keepUnmarked });

const chainChunks = defineTask(
  import.meta.url,
  function chainChunks(job: Chains & Share & { chunkRows: number }): Steps<void> {
    const chain = (from: number, to: number, chunk: number): void => loops.chainRows(job, from, to, chunk);
    return claimRanges(job, job.rows.length / Row.Words, chain, job.chunkRows);
  },
);

/** Returns the pairs now in the table, or -1 if it is full. */
const markRepeats = defineTask(
  import.meta.url,
  function* markRepeats(job: Marking & Pick<Share, "part" | "chunks">): Steps<number> {
    if (job.filled === 0) yield* clear(job.table);
    for (let chunk = 0; chunk < job.chunks && job.filled >= 0; chunk++) {
      loops.markChain(job, job.heads[chunk * (job.parts + 1) + job.part]);
      yield;
    }
    return job.filled;
  },
);

function* dropMarked(rows: Int32Array, repeated: Uint8Array): Steps<Int32Array> {
  let kept = 0;
  yield* inRanges(0, rows.length / Row.Words, (from, to) => {
    kept = loops.keepUnmarked(rows, repeated, from, to, kept);
  });
  return rows.subarray(0, kept);
}

/** `distinct` is an estimate. If it is too low a table fills up, and the work goes on with twice the classes. */
export async function removeRepeats(run: Run, spill: Spill, distinct: number): Promise<void> {
  const { memory, team, tuning, meter } = run;
  const { chunkRows } = tuning;
  const windowRows = Math.floor(memory.grant(Math.min(spill.rows, WINDOW_CHUNKS * chunkRows), 1 / 128));
  const parts = team.size;
  // The tables come first, so that the small arrays follow them into whichever memory they take.
  const wanted = Math.min(distinct, spill.rows) / PLANNED_LOAD;
  const room = memory.grant(tuning.tableSlots, 1 / 10);
  let passes = Math.max(1, Math.ceil(wanted / room));
  const slots = Math.ceil(wanted / passes / parts) + 16;
  const tables = Array.from({ length: parts }, () => memory.ints(2 * slots));
  const window = memory.ints(Row.Words * windowRows);
  const repeated = memory.bytes(windowRows);
  const next = memory.ints(windowRows);
  const heads = memory.ints(WINDOW_CHUNKS * (parts + 1));

  for (let pass = 0; pass < passes; pass++) {
    let filled = tables.map(() => 0);
    let kept = 0;
    for (let first = 0; first < spill.rows; first += windowRows) {
      meter.track(0, 0.3, () => (pass + first / spill.rows) / passes);
      const rows = readRows(spill, first, window);
      repeated.fill(0);
      const chunks = rangesIn(rows.length / Row.Words, chunkRows);
      const chains = {
        rows,
        seed: SEED,
        next,
        heads,
        parts,
        firstClass: pass * parts,
        classes: passes * parts,
      };
      await team.spread(chainChunks, { ...chains, chunkRows }, chunks);
      filled = await Promise.all(
        tables.map((table, part) => {
          const job = { ...chains, repeated, table, slots, filled: filled[part], part, chunks };
          return job.filled < 0 ? -1 : team.run(markRepeats, job);
        }),
      );
      const firsts = await team.here(dropMarked(rows, repeated));
      writeRows(spill, kept, firsts);
      kept += firsts.length / Row.Words;
    }
    spill.rows = kept;
    if (filled.includes(-1)) {
      passes *= 2;
      pass = -1;
    }
  }
  memory.free(window, repeated, next, heads, ...tables);
}
