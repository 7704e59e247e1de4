// Finds a batch of edges whose alarms ring, and judges them: each either goes at this level, or gets a new alarm.
// Every step is taken for the whole batch before the next, so that its cache misses overlap.

import { findGap, halfAt, keep, leastAbove, lowestBit, wordsWithin } from "../../runtime/wasm/intrinsics.js";
import { noteAlarm, noteBlock, supportOf, watchEdge } from "./alarms.loops.js";
import type { TablePeel } from "./peel-state.js";
import { Block, BOUNDLESS, Board, Gone, NEVER, Row, Slot, type Table, Watch } from "./table.js";

/** A batch ends with the shelf that brings it to this many blocks. In a larger one, more edges are judged before a removal that they would have followed. */
const BATCH_BLOCKS = 16;
export const MOST_JUDGED = (BATCH_BLOCKS + Block.Slots) * Block.Slots;
/** Columns of a row in a cache line. */
const LINE_HALVES = 32;

/** An edge whose alarm rings, or the first slot of a block that may have one. */
const enum Rung {
  Slot = 0,
  Watch = 1,
  Words = 2,
}

const blocks = new Int32Array(Rung.Words * (BATCH_BLOCKS + Block.Slots));
const rung = new Int32Array(Rung.Words * MOST_JUDGED);
const leaving = new Int32Array(Gone.Words * MOST_JUDGED);
const leastGap = new Int32Array(1);

/** Moves the round on to a watch with a ringing alarm. False at its end. */
function findWatch(peel: TablePeel): boolean {
  const { watchAlarm, clock } = peel.table;
  const from = peel.watch;
  leastGap[0] = NEVER;
  peel.watch = findGap(watchAlarm, clock, from, peel.end, peel.level, leastGap);
  peel.least = Math.min(peel.least, leastGap[0]);
  peel.steps += ((peel.watch - from) >> 2) + 1;
  return peel.watch < peel.end;
}

/** Adds the ringing blocks of the round's watch to those before `from`, and returns their end. They no longer count in the tiers. */
function listBlocks(peel: TablePeel, from: number): number {
  const { table, watch } = peel;
  const { blockAlarm, shelfAlarm, watchAlarm, firstShelf } = table;
  const now = peel.level + table.clock[watch];
  const blockOffset = table.blockOffset[watch];
  const offset = (watch & Watch.Whole) * table.shelves;
  const last = offset + firstShelf[(watch >> 1) + 1];
  const first = peel.shelf < 0 ? offset + firstShelf[watch >> 1] : peel.shelf;
  let earliest = peel.shelf < 0 ? NEVER : watchAlarm[watch];
  let end = from;
  let shelf = first;
  for (; shelf < last && end < Rung.Words * BATCH_BLOCKS; shelf++) {
    if (shelfAlarm[shelf] <= now) {
      for (let bits = wordsWithin(blockAlarm, shelf << Block.Shift, 0, now); bits !== 0; bits &= bits - 1) {
        blocks[end + Rung.Slot] = ((shelf << Block.Shift) + lowestBit(bits) - blockOffset) << Block.WordShift;
        blocks[end + Rung.Watch] = watch;
        end += Rung.Words;
      }
      shelfAlarm[shelf] = leastAbove(blockAlarm, shelf << Block.Shift, now);
    }
    earliest = Math.min(earliest, shelfAlarm[shelf]);
  }
  watchAlarm[watch] = earliest;
  peel.steps += shelf - first;
  peel.least = -1;
  peel.shelf = shelf < last ? shelf : -1;
  if (shelf === last) peel.watch++;
  return end;
}

/** Lists the ringing slots of the blocks, and returns their end. */
function listSlots(table: Table, level: number, blocksEnd: number): number {
  const { slots, clock } = table;
  let sum = 0;
  for (let at = 0; at < blocksEnd; at += Rung.Words) {
    const slot = blocks[at + Rung.Slot];
    sum |= slots[slot + Slot.Alarm] | slots[slot + Slot.Row] | slots[slot + Slot.Entry];
  }
  keep(sum);
  let end = 0;
  for (let at = 0; at < blocksEnd; at += Rung.Words) {
    const slot = blocks[at + Rung.Slot];
    const watch = blocks[at + Rung.Watch];
    const now = level + clock[watch];
    const start = (watch & Watch.Whole) << Watch.ClockShift;
    for (let bits = wordsWithin(slots, slot + Slot.Alarm, start, now); bits !== 0; bits &= bits - 1) {
      rung[end + Rung.Slot] = slot + lowestBit(bits);
      rung[end + Rung.Watch] = watch;
      end += Rung.Words;
    }
    noteBlock(table, watch, slot, now);
  }
  return end;
}

/** Returns the length of the rows together. */
function prefetchRows(table: Table, end: number): number {
  const { slots, rows, reserve } = table;
  let sum = 0;
  let lengths = 0;
  for (let at = 0; at < end; at += Rung.Words) {
    const slot = rung[at + Rung.Slot];
    lengths += halfAt(rows, 2 * slots[slot + Slot.Row] + Row.Length);
    sum |= reserve[slots[slot + Slot.Entry]];
  }
  for (let at = 0; at < end; at += Rung.Words) {
    const slot = rung[at + Rung.Slot];
    const first = 2 * slots[slot + Slot.Row];
    for (
      let half = first + Row.Columns + halfAt(rows, first + Row.Length) - 1;
      half > first;
      half -= LINE_HALVES
    )
      sum |= halfAt(rows, half);
  }
  keep(sum);
  return lengths;
}

function writeLog(table: Table, words: number): void {
  const { board, log } = table;
  while (Atomics.compareExchange(board, Board.Writing, 0, 1) !== 0);
  let written = Atomics.load(board, Board.Written);
  for (let at = 0; at < words; at += Gone.Words) {
    const to = Gone.Words * (written++ & (Gone.Places - 1));
    for (let word = 0; word < Gone.Words; word++) log[to + word] = leaving[at + word];
  }
  Atomics.store(board, Board.Written, written);
  Atomics.store(board, Board.Writing, 0);
}

/** Goes on with the round, for one batch. The edges that go are written to the log, which must have room for them. */
export function judgeBatch(peel: TablePeel): void {
  const { table, level } = peel;
  const { slots } = table;
  let blocksEnd = 0;
  while (blocksEnd < Rung.Words * BATCH_BLOCKS && (peel.shelf >= 0 || findWatch(peel)))
    blocksEnd = listBlocks(peel, blocksEnd);
  const end = listSlots(table, level, blocksEnd);
  peel.steps += prefetchRows(table, end);
  peel.supports += end >> 1;
  let going = 0;
  for (let at = 0; at < end; at += Rung.Words) {
    const slot = rung[at + Rung.Slot];
    const watch = rung[at + Rung.Watch];
    const support = supportOf(table, watch >> 1, slots[slot + Slot.Row]);
    if (support > level) {
      const chosen = watchEdge(table, watch, slot, support, level);
      noteAlarm(table, chosen, slot, slots[slot + Slot.Alarm]);
      continue;
    }
    leaving[going + Gone.Row] = slots[slot + Slot.Row] - peel.shard * table.rowWords;
    leaving[going + Gone.Place] = watch >> 1;
    leaving[going + Gone.Slot] = slot;
    going += Gone.Words;
    slots[slot + Slot.Alarm] = NEVER;
    slots[slot + Slot.Row] = ~level;
    table.reserve[slots[slot + Slot.Entry]] = BOUNDLESS;
  }
  if (going > 0) writeLog(table, going);
}
