// Removes repeated rows from a spill, keeping each pair's first. Pairs are split by hash into classes; a thread
// takes one class and holds only that in its table. If the budget has no room for all classes at once, further
// passes take the others. So memory follows the distinct pairs at most, and never the rows.

import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import { keep } from "../runtime/prefetch.js";
import type { Run } from "../runtime/run.js";
import { hashPair, SEED } from "./hash.js";
import { Row, readRows, type Spill, writeRows } from "./spill.js";

interface MarkJob {
  rows: Int32Array;
  /** Set to 1 for each row that repeats an earlier one. */
  repeated: Uint8Array;
  /** Slots of (upper + 1, lower); 0 marks an empty one. */
  table: Int32Array;
  /** Pairs in the table before this job. */
  filled: number;
  ownClass: number;
  classes: number;
  seed: number;
}

const PLANNED_LOAD = 0.6;
const FULL_LOAD = 0.9;
const BATCH = 256;
const batchRow = new Int32Array(BATCH + 1);
const batchSlot = new Int32Array(BATCH + 1);

/** Marks the repeats among up to BATCH rows; returns the new pairs. */
function markBatch(job: MarkJob, from: number, to: number): number {
  const { rows, repeated, table, ownClass, classes, seed } = job;
  const slotsPerHash = table.length / 2 / 2 ** 31;
  let count = 0;
  for (let row = from; row < to; row++) {
    const hash = hashPair(rows[Row.Words * row + Row.Upper], rows[Row.Words * row + Row.Lower], seed);
    batchRow[count] = row;
    batchSlot[count] = ((hash >>> 1) * slotsPerHash) << 1;
    // Counts the row only if its class is ours, without a branch that would be mispredicted half the time.
    count += (((Math.imul(Math.imul(hash, 0x9e3779b1) >>> 17, classes) >>> 15) ^ ownClass) - 1) >>> 31;
  }
  let sum = 0;
  for (let i = 0; i < count; i++) sum |= table[batchSlot[i]];
  keep(sum);
  let added = 0;
  for (let i = 0; i < count; i++) {
    const row = batchRow[i];
    const upper = rows[Row.Words * row + Row.Upper] + 1;
    const lower = rows[Row.Words * row + Row.Lower];
    let slot = batchSlot[i];
    while (table[slot] !== 0 && (table[slot] !== upper || table[slot + 1] !== lower)) {
      slot += 2;
      if (slot === table.length) slot = 0;
    }
    if (table[slot] === 0) {
      table[slot] = upper;
      table[slot + 1] = lower;
      added++;
    } else repeated[row] = 1;
  }
  return added;
}

/** Returns the pairs now in the table, or -1 if it is full. */
const markRepeats = defineKernel(import.meta.url, function* markRepeats(job: MarkJob): Steps<number> {
  let { filled } = job;
  if (filled === 0) yield* clear(job.table);
  const limit = Math.floor((FULL_LOAD * job.table.length) / 2);
  const rows = job.rows.length / Row.Words;
  for (let from = 0, batches = 1; from < rows; batches++) {
    const to = Math.min(rows, from + Math.min(BATCH, limit - filled));
    if (to === from) return -1;
    filled += markBatch(job, from, to);
    from = to;
    if (batches % 64 === 0) yield;
  }
  return filled;
});

function* dropMarked(rows: Int32Array, repeated: Uint8Array): Steps<Int32Array> {
  let kept = 0;
  yield* inRanges(0, rows.length / Row.Words, (from, to) => {
    let at = kept;
    for (let row = from; row < to; row++) {
      rows[at + Row.Upper] = rows[Row.Words * row + Row.Upper];
      rows[at + Row.Lower] = rows[Row.Words * row + Row.Lower];
      rows[at + Row.Edge] = rows[Row.Words * row + Row.Edge];
      at += Row.Words * (1 - repeated[row]);
    }
    kept = at;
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
      const shared = { rows, repeated, classes: passes * parts, seed: SEED };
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
