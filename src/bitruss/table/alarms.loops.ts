// An edge's support, and the alarm that says how long it is sure to stay above the level.

import { halfAt, leastAbove, setHalf, sumAtHalves } from "../../runtime/wasm/intrinsics.js";
import { Block, Row, Slot, type Table, Watch } from "./table.js";

/** This share of an edge's distance from the level, as a shift, is kept for what its twins take. */
const RESERVE_SHIFT = 4;
/** An alarm is rounded down to this many leading bits of that distance, so that a column's alarms ring together. */
const ROUND_BITS = 3;
/** An edge is put on the head's watch unless that takes more than this many quarters off the distance. It must leave some. */
const TAIL_QUARTERS = 3;

/** At most the part of the latest support that comes from the head. */
const headSupport = new Int32Array(1);

/** An edge has a butterfly for each further row that its column shares with another column of its row. @inline */
export function supportOf(table: Table, place: number, row: number): number {
  const { rows } = table;
  const headEnd = table.headEnd[place];
  const first = 2 * row + Row.Columns;
  const end = first + halfAt(rows, 2 * row + Row.Length);
  const support = sumAtHalves(table.cells, place * table.width, rows, first, end, headEnd, headSupport);
  headSupport[0] = halfAt(rows, end - 1) <= headEnd ? support : headSupport[0];
  return support;
}

/** For an edge that has at least `support` in the cells of its watch now. It sets the reserve and the slot's alarm. @inline */
export function windAlarm(table: Table, watch: number, slot: number, support: number, level: number): void {
  const { slots } = table;
  const latest = table.clock[watch] + support;
  const distance = Math.max(0, support - level);
  const rounding = Math.max(0, 31 - ROUND_BITS - Math.clz32(distance));
  const alarm = ((latest - (distance >> RESERVE_SHIFT)) >> rounding) << rounding;
  table.reserve[slots[slot + Slot.Entry]] = latest - alarm;
  slots[slot + Slot.Alarm] = alarm;
}

/** Puts the edge whose support was made last on the watch that will ring later, and returns that. @inline */
export function watchEdge(table: Table, watch: number, slot: number, support: number, level: number): number {
  const distance = Math.max(0, support - level);
  const tail = support - headSupport[0];
  const kind = (TAIL_QUARTERS * (distance >> 2) - tail) >>> 31;
  const chosen = (watch & ~Watch.Whole) | kind;
  if (chosen !== watch) setHalf(table.watchOf, table.slots[slot + Slot.Entry], chosen);
  windAlarm(table, chosen, slot, support - (tail & (kind - 1)), level);
  return chosen;
}

/** The place in `blockAlarm` of the block that has a slot. @inline */
function blockOf(table: Table, watch: number, slot: number): number {
  return (slot >> Block.WordShift) + table.blockOffset[watch];
}

/** Tells a slot's block, shelf and watch of an alarm. @inline */
export function noteAlarm(table: Table, watch: number, slot: number, alarm: number): void {
  const { blockAlarm, shelfAlarm, watchAlarm } = table;
  const block = blockOf(table, watch, slot);
  blockAlarm[block] = Math.min(blockAlarm[block], alarm);
  shelfAlarm[block >> Block.Shift] = Math.min(shelfAlarm[block >> Block.Shift], alarm);
  watchAlarm[watch] = Math.min(watchAlarm[watch], alarm);
}

/** Makes a block's earliest alarm on a watch anew, from those after `now`. `slot` is its first. @inline */
export function noteBlock(table: Table, watch: number, slot: number, now: number): void {
  const alarm = leastAbove(table.slots, slot + Slot.Alarm, now);
  table.blockAlarm[blockOf(table, watch, slot)] = alarm;
  noteAlarm(table, watch, slot, alarm);
}
