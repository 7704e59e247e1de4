// Takes the edges of the log out of one shard's rows and cells, and charges their twins there.

import { halfAt, keep, setHalf } from "../../runtime/wasm/intrinsics.js";
import { noteAlarm, windAlarm } from "./alarms.loops.js";
import type { TablePeel } from "./peel-state.js";
import { columnAt, FIRST_ENTRY, Gone, Row, Slot, type Table, Watch } from "./table.js";

/** Twins that are charged at a time. */
const STRETCH = 256;

/** The twins whose reserves have run out. At first `Slot` holds the entry, which a later removal may change. */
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
  const { cells, rows, clock } = table;
  const own = place * table.width;
  const headEnd = table.headEnd[place];
  const first = 2 * row + Row.Columns;
  const length = halfAt(rows, 2 * row + Row.Length);
  let inHead = 0;
  for (let at = first; at < first + length; at++) {
    const other = halfAt(rows, at);
    cells[own + other]--;
    inHead += (other - headEnd - 1) >>> 31;
  }
  clock[2 * place + Watch.Head] += inHead;
  clock[2 * place + Watch.Whole] += length;
}

/** Some entries have lost their twin in a column. Those that run out are listed from `place` on; returns their end. */
function chargeTwins(table: Table, column: number, from: number, to: number, place: number): number {
  const { width, cells, headEnd, watchOf, slotOf, reserve, clock } = table;
  let end = place;
  for (let entry = from; entry < to; entry++) {
    const watch = halfAt(watchOf, entry);
    const lost = cells[(watch >> 1) * width + column]--;
    const inHead = (column - headEnd[watch >> 1] - 1) >>> 31;
    clock[watch & ~Watch.Whole] += inHead;
    clock[watch | Watch.Whole]++;
    // The clock takes 1 of what the twin loses.
    const before = reserve[entry];
    const left = before - ((lost - 1) & (0 - ((inHead | watch) & 1)));
    reserve[entry] = left;
    spent[end + Spent.Slot] = entry;
    end += ((left & ~before) >>> 31) << 1;
  }
  for (let at = place; at < end; at += Spent.Words) {
    spent[at + Spent.Watch] = halfAt(watchOf, spent[at + Spent.Slot]);
    spent[at + Spent.Slot] = slotOf[spent[at + Spent.Slot]];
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
    const support = slots[slot + Slot.Alarm] + reserve[slots[slot + Slot.Entry]] - clock[watch];
    windAlarm(table, watch, slot, Math.max(0, support), level);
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
    for (let entry = first; entry < end; entry += STRETCH) {
      spentEnd = chargeTwins(table, column, entry, Math.min(end, entry + STRETCH), spentEnd);
      if (spentEnd < Spent.Words * STRETCH) continue;
      rewindSpent(table, level, spentEnd);
      spentEnd = 0;
    }
    peel.twins += end - first;
  }
  rewindSpent(table, level, spentEnd);
  peel.steps += to - from;
}
