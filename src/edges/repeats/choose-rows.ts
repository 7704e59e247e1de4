// Of the rows of each pair, the first or the last: by time, and then by their order. A hash table has the best row so
// far of each pair; if the cap has no room for all pairs, there is a pass for each class of them.

import type { Run } from "../../runtime/run.js";
import type { RowColumn } from "../../values/row-column.js";
import { hashPair } from "../hash.js";
import { Row } from "../row.js";
import { SEED } from "../seed.js";
import { passOver, type Spill, scanRows } from "../spill.js";

const enum Slot {
  Upper = 0,
  Lower = 1,
  /** The row's position and 1 more; 0 in a free slot. */
  Row = 2,
  Nanos = 3,
  Words = 4,
}
/** With the seconds, which are a double. */
const SLOT_BYTES = 4 * Slot.Words + 8;
/** A class has more than twice its share of the pairs only if that share is tiny. */
const SLOTS_PER_PAIR = 2;
const SPARE_SLOTS = 1024;

/** A bit for each row that is chosen. `times` has each row's seconds and nanoseconds; a row with none comes last in line. */
export async function chooseRows(
  run: Run,
  rows: Spill,
  pairs: number,
  which: "first" | "last",
  times?: RowColumn,
): Promise<Uint8Array> {
  const { memory } = run;
  const chosen = memory.bytes((rows.rows >> 3) + 1, "high").fill(0);
  const wanted = SLOT_BYTES * SLOTS_PER_PAIR * pairs;
  const classes = Math.ceil(wanted / memory.grant(Math.min(wanted, run.tuning.indexBytes), 1 / 2));
  const size = Math.ceil((SLOTS_PER_PAIR * pairs) / classes) + SPARE_SLOTS;
  const [slots, seconds] = [memory.ints(Slot.Words * size), memory.reals(size)];
  const sign = which === "first" ? 1 : -1;
  const offer = (upper: number, lower: number, row: number): void => {
    let slot = (hashPair(upper, lower, SEED) >>> 0) % size;
    let at = Slot.Words * slot;
    while (
      slots[at + Slot.Row] !== 0 &&
      (slots[at + Slot.Upper] !== upper || slots[at + Slot.Lower] !== lower)
    ) {
      slot = (slot + 1) % size;
      at = Slot.Words * slot;
    }
    const second = sign * (times?.at(2 * row) ?? 0);
    const [key, nanos] = Number.isNaN(second)
      ? [Number.MAX_VALUE, 0]
      : [second, sign * (times?.at(2 * row + 1) ?? 0)];
    if (slots[at + Slot.Row] !== 0 && (key - seconds[slot] || nanos - slots[at + Slot.Nanos] || sign) > 0)
      return;
    slots[at + Slot.Upper] = upper;
    slots[at + Slot.Lower] = lower;
    slots[at + Slot.Row] = row + 1;
    slots[at + Slot.Nanos] = nanos;
    seconds[slot] = key;
  };
  for (let turn = 0; turn < classes; turn++) {
    slots.fill(0);
    const visit = (chunk: Int32Array, first: number): void => {
      for (let at = 0; at < chunk.length; at += Row.Words) {
        const [upper, lower] = [chunk[at + Row.Upper], chunk[at + Row.Lower]];
        if ((hashPair(lower, upper, ~SEED) >>> 0) % classes === turn)
          offer(upper, lower, first + at / Row.Words);
      }
    };
    await run.team.here(scanRows(passOver(run, rows), visit));
    for (let at = Slot.Row; at < slots.length; at += Slot.Words)
      if (slots[at] !== 0) chosen[(slots[at] - 1) >> 3] |= 1 << ((slots[at] - 1) & 7);
  }
  memory.free(slots, seconds);
  return chosen;
}
