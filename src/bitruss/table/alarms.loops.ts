// An edge's support, and the alarm that says how long it is sure to stay above the level.

import { halfAt, sumAtHalves } from "../../runtime/wasm/intrinsics.js";
import { Block, type Table } from "./table.js";

/** This share of an edge's distance from the level, as a shift, is kept for what its twins take. */
const RESERVE_SHIFT = 5;
/** An alarm is rounded down to this many leading bits of that distance, so that a column's alarms ring together. */
const ROUND_BITS = 3;

/** An edge has a butterfly for each further row that its column shares with another column of its row. */
export function supportOf(table: Table, column: number, row: number): number {
  const length = halfAt(table.entries, row);
  return sumAtHalves(table.shared, column * table.width, table.entries, row + 1, row + 1 + length) - length;
}

/** For an edge that has at least `support` now. It sets the reserve, and returns the alarm. */
export function windAlarm(
  table: Table,
  column: number,
  entry: number,
  support: number,
  level: number,
): number {
  const clock = table.clock[column];
  const distance = Math.max(0, support - level);
  const rounding = Math.max(0, 31 - ROUND_BITS - Math.clz32(distance));
  const alarm = ((clock + support - (distance >> RESERVE_SHIFT)) >> rounding) << rounding;
  table.reserve[entry] = clock + support - alarm;
  return alarm;
}

/** Sets a slot's alarm, and tells its block, its shelf and its column. */
export function noteAlarm(table: Table, column: number, slot: number, alarm: number): void {
  const { blockAlarm, shelfAlarm, columnAlarm } = table;
  table.alarm[slot] = alarm;
  blockAlarm[slot >> Block.Shift] = Math.min(blockAlarm[slot >> Block.Shift], alarm);
  shelfAlarm[slot >> Block.ShelfShift] = Math.min(shelfAlarm[slot >> Block.ShelfShift], alarm);
  columnAlarm[column] = Math.min(columnAlarm[column], alarm);
}

export function setAlarm(
  table: Table,
  column: number,
  slot: number,
  entry: number,
  support: number,
  level: number,
): void {
  noteAlarm(table, column, slot, windAlarm(table, column, entry, support, level));
}
