// Removes repeated rows from a spill, keeping each pair's first. Pairs are split by hash into classes; a thread
// takes one class and holds only that in its table. If the budget has no room for all classes at once, further
// passes take the others. So memory follows the distinct pairs at most, and never the rows.

import type { Run } from "../../runtime/run.js";
import { clear, defineTask, inRanges, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { Row } from "../row.js";
import { SEED } from "../seed.js";
import { readRows, type Spill, writeRows } from "../spill.js";
import { keepUnmarked, type Marking, markRows } from "./repeats.loops.js";

const PLANNED_LOAD = 0.6;
const STEP_ROWS = 1 << 15;

const loops = compiled({ markRows, keepUnmarked });

/** Returns the pairs now in the table, or -1 if it is full. */
const markRepeats = defineTask(import.meta.url, function* markRepeats(job: Marking): Steps<number> {
  if (job.filled === 0) yield* clear(job.table);
  const rows = job.rows.length / Row.Words;
  for (let from = 0; from < rows && job.filled >= 0; from += STEP_ROWS) {
    loops.markRows(job, from, Math.min(rows, from + STEP_ROWS));
    yield;
  }
  return job.filled;
});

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
  const windowRows = Math.min(spill.rows, 32 * tuning.chunkRows, Math.floor(memory.available / 128));
  const window = memory.ints(Row.Words * windowRows);
  const repeated = memory.bytes(windowRows);
  const parts = team.size;
  const wanted = Math.min(distinct, spill.rows) / PLANNED_LOAD;
  const room = Math.min(tuning.tableSlots, memory.available / 10);
  let passes = Math.max(1, Math.ceil(wanted / room));
  const slots = Math.ceil(wanted / passes / parts) + 16;
  const tables = Array.from({ length: parts }, () => memory.ints(2 * slots));

  for (let pass = 0; pass < passes; pass++) {
    let filled = tables.map(() => 0);
    let kept = 0;
    for (let first = 0; first < spill.rows; first += windowRows) {
      meter.track(0, 0.3, () => (pass + first / spill.rows) / passes);
      const rows = readRows(spill, first, window);
      repeated.fill(0);
      const shared = { rows, repeated, slots, classes: passes * parts, seed: SEED };
      filled = await Promise.all(
        tables.map((table, part) => {
          const job = { ...shared, table, filled: filled[part], ownClass: pass * parts + part };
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
  memory.free(window, repeated, ...tables);
}
