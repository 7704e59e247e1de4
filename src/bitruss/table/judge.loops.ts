// Judges the edges whose alarms have rung: each either goes at this level, or gets a new alarm. That is most of a table's
// work, and it changes nothing that another edge's verdict depends on. So any thread that is free can claim some.

import { halfAt, keep } from "../../runtime/wasm/intrinsics.js";
import { supportOf, windAlarm } from "./alarms.loops.js";
import { NEVER, Rung, Slot, type Table, Tally } from "./table.js";

/** Edges that are judged together, so that their cache misses overlap. */
const CLAIM = 16;

export function rungAt(table: Table, place: number, field: number): number {
  return table.rung[Rung.Words * (place & (Rung.Places - 1)) + field];
}

function prefetchRows(table: Table, first: number, count: number): void {
  const { slots, entries, reserve } = table;
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const slot = Slot.Words * rungAt(table, first + at, Rung.Slot);
    sum |= halfAt(entries, slots[slot + Slot.Row]) | reserve[slots[slot + Slot.Entry]];
  }
  for (let at = 0; at < count; at++) {
    const row = slots[Slot.Words * rungAt(table, first + at, Rung.Slot) + Slot.Row];
    for (let entry = row + halfAt(entries, row); entry > row; entry -= 32) sum |= halfAt(entries, entry);
  }
  keep(sum);
}

/** Returns the steps that it took along rows, or 0 if no edge was waiting. */
export function judgeSome(table: Table): number {
  const { claimed, slots, entries, verdicts } = table;
  const first = Atomics.load(claimed, Tally.Claimed);
  const count = Math.min(CLAIM, (Atomics.load(claimed, Tally.Listed) - first) | 0);
  if (count <= 0) return 0;
  if (Atomics.compareExchange(claimed, Tally.Claimed, first, (first + count) | 0) !== first) return 1;
  const level = Atomics.load(claimed, Tally.Level);
  let steps = 0;
  prefetchRows(table, first, count);
  for (let at = 0; at < count; at++) {
    const slot = rungAt(table, first + at, Rung.Slot);
    const column = rungAt(table, first + at, Rung.Column);
    const row = slots[Slot.Words * slot + Slot.Row];
    const support = supportOf(table, column, row);
    steps += halfAt(entries, row);
    verdicts[(first + at) & (Rung.Places - 1)] =
      support <= level
        ? NEVER
        : windAlarm(table, column, slots[Slot.Words * slot + Slot.Entry], support, level);
  }
  Atomics.add(claimed, Tally.Judged, count);
  return steps;
}

/** A helper's work between two yields, in steps; and how often it looks in vain before it rests. */
const HELPER_STEPS = 1 << 19;
const PATIENCE = 1 << 18;

/** Returns the steps that it took. */
export function judgeAWhile(table: Table): number {
  const { claimed } = table;
  let steps = 0;
  for (let idle = 0; idle < PATIENCE && steps < HELPER_STEPS; ) {
    const listed = Atomics.load(claimed, Tally.Listed);
    const taken = judgeSome(table);
    steps += taken;
    if (taken > 0) idle = 0;
    else while (idle++ < PATIENCE && Atomics.load(claimed, Tally.Listed) === listed);
  }
  return steps;
}
