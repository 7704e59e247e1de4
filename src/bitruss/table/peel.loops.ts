// The peel that needs no index: a table holds the size of the bloom between each two columns, and an edge's support is
// a sum of cells along its row. That sum is made only when the edge may have reached the level.
//
// Removing the edge (u, a) takes 1 from the cell (a, b) for each other edge (u, b), its twin. The twin loses what is
// left in that cell, and is charged at once. Any other edge loses only what cells of its own column lose. So a
// column's clock adds up those losses, and each of its edges has an alarm that rings before they can have brought it
// down to the level.
//
// One thread leads the peel. It lists a batch of edges whose alarms ring, which any thread may judge (judge.loops.ts), and
// when all are judged it removes those that go.
//
// Invariant: an edge's support is at least its alarm, plus its reserve, less its column's clock; and no reserve is
// negative. The level rises only when no alarm rings, so the result is exact.

import {
  findGap,
  halfAt,
  keep,
  leastAbove,
  lowestBit,
  type Real,
  setHalf,
  wordsAtMost,
} from "../../runtime/wasm/intrinsics.js";
import { noteAlarm, setAlarm } from "./alarms.loops.js";
import { judgeSome, rungAt } from "./judge.loops.js";
import { Block, NEVER, Rung, Slot, type Table, Tally } from "./table.js";

interface TablePeel {
  table: Table;
  level: number;

  /** A round goes through the first `columns`, after which all are empty, and has come to `column`. */
  columns: number;
  column: number;
  /** The next shelf of that column, or -1 if it has not been entered. */
  shelf: number;
  /** The least support that an edge in the columns before it can have, or -1 if some alarm has rung. */
  least: number;

  /** In the latest stretch of work: supports made, the twins that were charged, and this thread's steps along a list. */
  supports: number;
  twins: Real;
  steps: Real;
}

/** Steps between two yields. */
const STRETCH = 1 << 20;
/** Edges in a batch, alone and with helpers. In a larger one, more are judged before a removal that they would have followed. */
const BATCH = 32;
const SHARED_BATCH = 512;
const TOLD_AT_ONCE = 8;
const leaving = new Int32Array(Rung.Places);
const leastGap = new Int32Array(1);

/** Lists a shelf's ringing slots from `place` on, and returns how many. Their alarms no longer count in the tiers. */
function takeShelf(table: Table, column: number, shelf: number, now: number, place: number): number {
  const { alarm, blockAlarm, rung } = table;
  const first = shelf << Block.Shift;
  let count = 0;
  for (let blocks = wordsAtMost(blockAlarm, first, now); blocks !== 0; blocks &= blocks - 1) {
    const block = first + lowestBit(blocks);
    const slot = block << Block.Shift;
    for (let slots = wordsAtMost(alarm, slot, now); slots !== 0; slots &= slots - 1) {
      const at = Rung.Words * ((place + count++) & (Rung.Places - 1));
      rung[at + Rung.Slot] = slot + lowestBit(slots);
      rung[at + Rung.Column] = column;
    }
    blockAlarm[block] = leastAbove(alarm, slot, now);
  }
  table.shelfAlarm[shelf] = leastAbove(blockAlarm, first, now);
  return count;
}

/** Lists the ringing slots of the round's column from `place` on, until they fill a small batch; returns how many. */
function findRinging(peel: TablePeel, place: number): number {
  const { table, column } = peel;
  const { shelfAlarm, columnAlarm, firstShelf, clock } = table;
  const now = peel.level + clock[column];
  const end = firstShelf[column + 1];
  const first = peel.shelf < 0 ? firstShelf[column] : peel.shelf;
  let earliest = peel.shelf < 0 ? NEVER : columnAlarm[column];
  let count = 0;
  let shelf = first;
  for (; shelf < end && count < BATCH; shelf++) {
    if (shelfAlarm[shelf] <= now) count += takeShelf(table, column, shelf, now, place + count);
    earliest = Math.min(earliest, shelfAlarm[shelf]);
  }
  columnAlarm[column] = earliest;
  peel.steps += shelf - first;
  peel.least = -1;
  peel.shelf = shelf < end ? shelf : -1;
  if (shelf === end) peel.column++;
  return count;
}

function chargeTwins(peel: TablePeel, column: number, row: number): void {
  const { table } = peel;
  const { width, shared, entries, slotOf, reserve, clock, alarm } = table;
  const cells = column * width;
  const twins = halfAt(entries, row);
  for (let entry = row + 1; entry <= row + twins; entry++) {
    const other = halfAt(entries, entry);
    const lost = --shared[cells + other];
    shared[other * width + column] = lost;
    // The clock takes 1 of what the twin loses.
    clock[other]++;
    const left = reserve[entry] - lost + 1;
    reserve[entry] = left;
    if (left >= 0) continue;
    const slot = slotOf[entry];
    setAlarm(table, other, slot, entry, alarm[slot] + left - clock[other], peel.level);
  }
  clock[column] += twins;
  peel.twins += twins;
}

function removeEdge(peel: TablePeel, column: number, slot: number): void {
  const { entries, slotOf, reserve, slots } = peel.table;
  const row = slots[Slot.Words * slot + Slot.Row];
  const entry = slots[Slot.Words * slot + Slot.Entry];
  const last = row + halfAt(entries, row);
  setHalf(entries, row, last - row - 1);
  setHalf(entries, entry, halfAt(entries, last));
  reserve[entry] = reserve[last];
  slotOf[entry] = slotOf[last];
  slots[Slot.Words * slotOf[last] + Slot.Entry] = entry;
  slots[Slot.Words * slot + Slot.Row] = ~peel.level;
  chargeTwins(peel, column, row);
}

/** The new alarms come first, since they hold for the table as it was before any of the batch went. */
function settle(peel: TablePeel, first: number, count: number): void {
  const { table } = peel;
  const { verdicts, slots, entries, reserve, slotOf } = table;
  let going = 0;
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const slot = rungAt(table, first + at, Rung.Slot);
    const verdict = verdicts[(first + at) & (Rung.Places - 1)];
    noteAlarm(table, rungAt(table, first + at, Rung.Column), slot, verdict);
    leaving[going] = at;
    going += verdict === NEVER ? 1 : 0;
  }
  for (let at = 0; at < going; at++) {
    const row = slots[Slot.Words * rungAt(table, first + leaving[at], Rung.Slot) + Slot.Row];
    const last = row + halfAt(entries, row);
    sum |= reserve[row] | reserve[last] | slotOf[last];
  }
  keep(sum);
  for (let at = 0; at < going; at++)
    removeEdge(
      peel,
      rungAt(table, first + leaving[at], Rung.Column),
      rungAt(table, first + leaving[at], Rung.Slot),
    );
}

function peelBatch(peel: TablePeel): void {
  const { table } = peel;
  const { claimed } = table;
  const wanted = Atomics.load(claimed, Tally.Helpers) > 0 ? SHARED_BATCH : BATCH;
  const first = Atomics.load(claimed, Tally.Listed);
  Atomics.add(claimed, Tally.Level, peel.level - Atomics.load(claimed, Tally.Level));
  let count = 0;
  // Helpers begin while the rest is still being listed.
  for (let told = 0; count < wanted && (peel.shelf >= 0 || findColumn(peel)); ) {
    count += findRinging(peel, first + count);
    if (count - told < TOLD_AT_ONCE) continue;
    Atomics.add(claimed, Tally.Listed, count - told);
    told = count;
  }
  Atomics.add(claimed, Tally.Listed, (first + count - Atomics.load(claimed, Tally.Listed)) | 0);
  while (Atomics.load(claimed, Tally.Judged) !== ((first + count) | 0)) peel.steps += judgeSome(table);
  peel.supports += count;
  settle(peel, first, count);
}

/** Moves the round on to a column with a ringing alarm. False at its end. */
function findColumn(peel: TablePeel): boolean {
  const { columnAlarm, clock } = peel.table;
  const from = peel.column;
  leastGap[0] = NEVER;
  peel.column = findGap(columnAlarm, clock, from, peel.columns, peel.level, leastGap);
  peel.least = Math.min(peel.least, leastGap[0]);
  peel.steps += ((peel.column - from) >> 2) + 1;
  return peel.column < peel.columns;
}

/** Works on the levels up to `last`, for a while or until it has made `most` supports; returns 0 when they are done. */
export function peelTable(peel: TablePeel, last: number, most: Real): number {
  const { columnAlarm } = peel.table;
  peel.supports = 0;
  peel.twins = 0;
  for (peel.steps = 0; peel.steps + peel.twins < STRETCH && peel.supports <= most; ) {
    peelBatch(peel);
    if (peel.column < peel.columns) continue;
    // The smallest columns come last, and mostly empty first.
    while (peel.columns > 0 && columnAlarm[peel.columns - 1] === NEVER) peel.columns--;
    if (peel.columns === 0 || peel.least > last) return 0;
    peel.level = Math.max(peel.level, peel.least);
    peel.column = 0;
    peel.least = NEVER;
  }
  return 1;
}

/** Gives the edges of some slots that went at level `least` or later that level as their bound, each only once. */
export function writeTableLevels(
  table: Table,
  bounds: Int32Array,
  least: number,
  from: number,
  to: number,
): void {
  const { slots, origin } = table;
  for (let slot = from; slot < to; slot++) {
    const level = ~slots[Slot.Words * slot + Slot.Row];
    if (origin[slot] < 0 || level < least) continue;
    bounds[origin[slot]] = level;
    origin[slot] = -1;
  }
}
