// The peel that needs no index: a table holds the size of the bloom between each two columns, and an edge's support is
// a sum of cells along its row. That sum is made only when the edge may have reached the level.
//
// Removing the edge (u, a) takes 1 from the cell (a, b) for each other edge (u, b), its twin. The twin loses what is
// left in that cell, and is charged at once. Any other edge loses only what cells of its own column lose. So a
// column's clock adds up those losses, and each of its edges has an alarm that rings before they can have brought it
// down to the level.
//
// Invariant: an edge's support is at least its alarm, plus its reserve, less its column's clock; and no reserve is
// negative. The level rises only when no alarm rings, so the result is exact.

import { keep, type Real } from "../../runtime/wasm/intrinsics.js";
import { setAlarm, supportOf } from "./alarms.loops.js";
import { Block, NEVER, Slot, type Table } from "./table.js";

export interface TablePeel {
  table: Table;
  /** By the graph's edge id. The edges that go at `writtenFrom` or later get their level here. */
  bounds: Int32Array;
  writtenFrom: number;
  level: number;

  /** A round goes through the first `columns` of the living ones. It is at `place`, and has kept `kept` of those before. */
  columns: number;
  place: number;
  kept: number;
  /** The least support that an edge in those can have, or -1 if some alarm has rung. */
  least: number;
  /** The next block of the column at `place`, or -1 if it has not been entered. */
  block: number;

  /** In the latest stretch of work: supports made, the twins that were charged, and all steps along a list. */
  supports: number;
  twins: Real;
  steps: Real;
}

/** Steps between two yields. */
const STRETCH = 1 << 20;
/** Edges that are looked at together, so that their cache misses overlap. */
const BATCH = 32;
const ringing = new Int32Array(BATCH + Block.Slots);
const columnOf = new Int32Array(BATCH + Block.Slots);

/** Adds the ringing slots of the column at `place` to the batch, until that is full; returns its length. */
function findRinging(peel: TablePeel, before: number): number {
  const { living, alarm, blockAlarm, columnAlarm, firstBlock, clock } = peel.table;
  const column = living[peel.place];
  const now = peel.level + clock[column];
  const end = firstBlock[column + 1];
  const first = peel.block < 0 ? firstBlock[column] : peel.block;
  let earliest = peel.block < 0 ? NEVER : columnAlarm[column];
  let count = before;
  let block = first;
  for (; block < end; block++) {
    let own = blockAlarm[block];
    if (own <= now) {
      if (count >= BATCH) break;
      own = NEVER;
      for (let slot = block << Block.Shift, last = slot + Block.Slots; slot < last; slot++) {
        const rings = (alarm[slot] - now - 1) >> 31;
        ringing[count] = slot;
        count -= rings;
        own = Math.min(own, alarm[slot] | (rings >>> 1));
      }
      blockAlarm[block] = own;
    }
    earliest = Math.min(earliest, own);
  }
  for (let at = before; at < count; at++) columnOf[at] = column;
  columnAlarm[column] = earliest;
  peel.steps += block - first;
  peel.least = -1;
  peel.block = block;
  if (block < end) return count;
  peel.block = -1;
  peel.place++;
  living[peel.kept++] = column;
  return count;
}

function prefetchRows(table: Table, count: number): void {
  const { slots, entries, reserve } = table;
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const slot = Slot.Words * ringing[at];
    sum |= entries[slots[slot + Slot.Row]] | reserve[slots[slot + Slot.Entry]];
  }
  for (let at = 0; at < count; at++) {
    const row = slots[Slot.Words * ringing[at] + Slot.Row];
    for (let entry = entries[row] - 1; entry > row; entry -= 16) sum |= entries[entry];
  }
  keep(sum);
}

function chargeTwins(peel: TablePeel, column: number, row: number): void {
  const { table } = peel;
  const { width, shared, entries, slotOf, reserve, clock, alarm } = table;
  const cells = column * width;
  const end = entries[row];
  for (let entry = row + 1; entry < end; entry++) {
    const other = entries[entry];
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
  clock[column] += end - row - 1;
  peel.twins += end - row - 1;
}

function removeEdge(peel: TablePeel, column: number, slot: number): void {
  const { entries, slotOf, reserve, slots, alarm, origin } = peel.table;
  const { bounds, level } = peel;
  const row = slots[Slot.Words * slot + Slot.Row];
  const entry = slots[Slot.Words * slot + Slot.Entry];
  const last = --entries[row];
  entries[entry] = entries[last];
  reserve[entry] = reserve[last];
  slotOf[entry] = slotOf[last];
  slots[Slot.Words * slotOf[last] + Slot.Entry] = entry;
  alarm[slot] = NEVER;
  if (level >= peel.writtenFrom) bounds[origin[slot]] = level;
  chargeTwins(peel, column, row);
}

/** Removes the edges of the batch that have reached the level, and sets the others' alarms anew. */
function examine(peel: TablePeel, count: number): void {
  const { table, level } = peel;
  const { slots, entries } = table;
  prefetchRows(table, count);
  for (let at = 0; at < count; at++) {
    const slot = ringing[at];
    const row = slots[Slot.Words * slot + Slot.Row];
    const support = supportOf(table, columnOf[at], row);
    peel.steps += entries[row] - row;
    if (support <= level) removeEdge(peel, columnOf[at], slot);
    else setAlarm(table, columnOf[at], slot, slots[Slot.Words * slot + Slot.Entry], support, level);
  }
  peel.supports += count;
}

/** Moves the round on to a column with a ringing alarm, and drops the empty ones. False at its end. */
function findColumn(peel: TablePeel): boolean {
  const { living, columnAlarm, clock } = peel.table;
  const { columns, level } = peel;
  let { place, kept, least } = peel;
  for (; place < columns; place++) {
    const column = living[place];
    const support = columnAlarm[column] - clock[column];
    if (support <= level) break;
    living[kept] = column;
    kept += (columnAlarm[column] - NEVER) >>> 31;
    least = Math.min(least, support);
  }
  peel.steps += place - peel.place;
  peel.place = place;
  peel.kept = kept;
  peel.least = least;
  return place < columns;
}

/** Works on the levels up to `last`, for a while or until it has made `most` supports; returns 0 when they are done. */
export function peelTable(peel: TablePeel, last: number, most: Real): number {
  peel.supports = 0;
  peel.twins = 0;
  for (peel.steps = 0; peel.steps + peel.twins < STRETCH && peel.supports <= most; ) {
    let count = 0;
    while (count < BATCH && (peel.block >= 0 || findColumn(peel))) count = findRinging(peel, count);
    examine(peel, count);
    if (peel.place < peel.columns) continue;
    if (peel.kept === 0 || peel.least > last) return 0;
    peel.level = Math.max(peel.level, peel.least);
    peel.columns = peel.kept;
    peel.place = 0;
    peel.kept = 0;
    peel.least = NEVER;
  }
  return 1;
}
