// An edge's support, and the alarm that says how long it is sure to stay above the level.

import { Block, type Table } from "./table.js";

/** This share of an edge's distance from the level, as a shift, is kept for what its twins take. */
const RESERVE_SHIFT = 3;
/** An alarm is rounded down to this many leading bits of that distance, so that a column's alarms ring together. */
const ROUND_BITS = 2;

/** An edge has a butterfly for each further row that its column shares with another column of its row. */
export function supportOf(table: Table, column: number, row: number): number {
  const { shared, entries } = table;
  const cells = column * table.width;
  const end = entries[row];
  let sum = row + 1 - end;
  let entry = row + 1;
  for (; entry + 3 < end; entry += 4) {
    sum +=
      shared[cells + entries[entry]] +
      shared[cells + entries[entry + 1]] +
      shared[cells + entries[entry + 2]] +
      shared[cells + entries[entry + 3]];
  }
  for (; entry < end; entry++) sum += shared[cells + entries[entry]];
  return sum;
}

/** For an edge that has at least `support` now. */
export function setAlarm(
  table: Table,
  column: number,
  slot: number,
  entry: number,
  support: number,
  level: number,
): void {
  const { blockAlarm, columnAlarm } = table;
  const clock = table.clock[column];
  const distance = Math.max(0, support - level);
  const rounding = Math.max(0, 31 - ROUND_BITS - Math.clz32(distance));
  const alarm = ((clock + support - (distance >> RESERVE_SHIFT)) >> rounding) << rounding;
  table.alarm[slot] = alarm;
  table.reserve[entry] = clock + support - alarm;
  blockAlarm[slot >> Block.Shift] = Math.min(blockAlarm[slot >> Block.Shift], alarm);
  columnAlarm[column] = Math.min(columnAlarm[column], alarm);
}
