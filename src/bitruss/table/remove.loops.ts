// Takes the edges of the log out of one shard's rows and cells, and charges their twins there.

import {
  addAtHalves,
  addToPair,
  halfAt,
  keep,
  lowestBit,
  setHalf,
  wordsWithin,
} from "../../runtime/wasm/intrinsics.js";
import { noteAlarm, windAlarm } from "./alarms.loops.js";
import type { TablePeel } from "./peel-state.js";
import {
  BOUNDLESS,
  columnAt,
  FIRST_ENTRY,
  firstWithInHead,
  Gone,
  NEVER,
  Row,
  Slot,
  type Table,
  Watch,
} from "./table.js";

/** Twins that are charged at a time. */
const STRETCH = 256;

/** The twins whose reserves have run out. While they are listed those are `BOUNDLESS` too high, so that none is listed twice. */
const enum Spent {
  Slot = 0,
  Watch = 1,
  Words = 2,
}

const spent = new Int32Array(Spent.Words * 2 * STRETCH);

function goneAt(table: Table, at: number, field: number): number {
  return table.log[Gone.Words * (at & (Gone.Places - 1)) + field];
}

function prefetchGone(peel: TablePeel, from: number, to: number): void {
  const { table } = peel;
  const { rows, watchOf, reserve, slotOf } = table;
  const copy = peel.shard * table.rowWords;
  let sum = 0;
  for (let at = from; at < to; at++) sum |= rows[copy + goneAt(table, at, Gone.Row)];
  for (let at = from; at < to; at++) {
    const row = copy + goneAt(table, at, Gone.Row);
    const first = rows[row + FIRST_ENTRY];
    const end = first + halfAt(rows, 2 * row + Row.Entries);
    sum |= halfAt(rows, 2 * row + Row.Columns + halfAt(rows, 2 * row + Row.Length) - 1);
    for (let entry = first; entry < end; entry += 16)
      sum |= reserve[entry] | halfAt(watchOf, entry) | slotOf[entry];
  }
  keep(sum);
}

/** An edge that goes is mostly among the weakest of its row, and so near the end. */
function dropColumn(rows: Int32Array, row: number, column: number): void {
  const length = halfAt(rows, 2 * row + Row.Length) - 1;
  setHalf(rows, 2 * row + Row.Length, length);
  for (let at = 2 * row + Row.Columns + length, later = 0; later !== column; at--) {
    const own = halfAt(rows, at);
    setHalf(rows, at, later);
    later = own;
  }
}

function dropEntry(table: Table, row: number, slot: number): void {
  const { rows, watchOf, slotOf, reserve, slots } = table;
  const entries = halfAt(rows, 2 * row + Row.Entries) - 1;
  const entry = slots[slot + Slot.Entry];
  const last = rows[row + FIRST_ENTRY] + entries;
  setHalf(rows, 2 * row + Row.Entries, entries);
  setHalf(watchOf, entry, halfAt(watchOf, last));
  reserve[entry] = reserve[last];
  slotOf[entry] = slotOf[last];
  slots[slotOf[last] + Slot.Entry] = entry;
}

/** The column at a place has lost this row. */
function shrinkColumn(table: Table, place: number, row: number): void {
  const { cells, rows } = table;
  const own = place * table.width;
  const first = 2 * row + Row.Columns;
  const end = first + halfAt(rows, 2 * row + Row.Length);
  addAtHalves(cells, own, rows, first, end, -1);
  cells[own] = 0;
  const last = table.headEnd[place];
  let headEnd = end;
  while (headEnd > first && halfAt(rows, headEnd - 1) > last) headEnd--;
  addToPair(table.clock, 2 * place, headEnd - first, end - first);
}

/** Some entries have lost their twin in a column, which is in the head of the watches from `headFrom` on. */
function chargeTwins(table: Table, column: number, headFrom: number, from: number, to: number): void {
  const { width, cells, watchOf, reserve, clock } = table;
  for (let entry = from; entry < to; entry++) {
    const watch = halfAt(watchOf, entry);
    const cell = (watch >> 1) * width + column;
    // The clock takes 1 of what the twin loses.
    const lost = cells[cell] - 1;
    cells[cell] = lost;
    const inHead = watch >= headFrom ? 1 : 0;
    addToPair(clock, watch & ~Watch.Whole, inHead, 1);
    reserve[entry] -= lost * ((inHead | watch) & 1);
  }
}

/** Adds the entries whose reserves have run out to the list that ends at `place`; returns its end. */
function listSpent(table: Table, from: number, to: number, place: number): number {
  const { watchOf, slotOf, reserve } = table;
  let end = place;
  for (let first = from; first < to; first += 16) {
    const all = (1 << Math.min(16, to - first)) - 1;
    for (let bits = all & ~wordsWithin(reserve, first, 0, NEVER); bits !== 0; bits &= bits - 1) {
      const entry = first + lowestBit(bits);
      spent[end + Spent.Slot] = slotOf[entry];
      spent[end + Spent.Watch] = halfAt(watchOf, entry);
      end += Spent.Words;
      reserve[entry] += BOUNDLESS;
    }
  }
  return end;
}

/** Sets the alarms of the spent twins earlier, and so gives them new reserves. */
function rewindSpent(table: Table, level: number, end: number): void {
  const { slots, reserve, clock } = table;
  let sum = 0;
  for (let at = 0; at < end; at += Spent.Words) {
    const slot = spent[at + Spent.Slot];
    sum |= slots[slot + Slot.Alarm] | slots[slot + Slot.Entry];
  }
  keep(sum);
  for (let at = 0; at < end; at += Spent.Words) {
    const slot = spent[at + Spent.Slot];
    const watch = spent[at + Spent.Watch];
    const entry = slots[slot + Slot.Entry];
    const support = slots[slot + Slot.Alarm] + (reserve[entry] - BOUNDLESS) - clock[watch];
    windAlarm(table, watch, slot, Math.max(0, support), level);
    // Its alarm rings from now on, whatever further twins take.
    reserve[entry] = support <= level ? BOUNDLESS : reserve[entry];
    noteAlarm(table, watch, slot, slots[slot + Slot.Alarm]);
  }
}

export function removeGone(peel: TablePeel, from: number, to: number): void {
  const { table, shard, level } = peel;
  const { rows } = table;
  let spentEnd = 0;
  prefetchGone(peel, from, to);
  for (let at = from; at < to; at++) {
    const row = shard * table.rowWords + goneAt(table, at, Gone.Row);
    const place = goneAt(table, at, Gone.Place);
    const column = columnAt(table, place);
    dropColumn(rows, row, column);
    if (column % table.shards === shard) {
      dropEntry(table, row, goneAt(table, at, Gone.Slot));
      shrinkColumn(table, place, row);
    }
    const first = rows[row + FIRST_ENTRY];
    const end = first + halfAt(rows, 2 * row + Row.Entries);
    const headFrom = 2 * firstWithInHead(table, shard, column);
    for (let entry = first; entry < end; entry += STRETCH) {
      chargeTwins(table, column, headFrom, entry, Math.min(end, entry + STRETCH));
      spentEnd = listSpent(table, entry, Math.min(end, entry + STRETCH), spentEnd);
      if (spentEnd < Spent.Words * STRETCH) continue;
      rewindSpent(table, level, spentEnd);
      spentEnd = 0;
    }
    peel.twins += end - first;
  }
  rewindSpent(table, level, spentEnd);
  peel.steps += to - from;
}
