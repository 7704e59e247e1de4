// The peel that needs no index: a table holds the size of the bloom between each two columns, and an edge's support is
// a sum of cells along its row. That sum is made only when the edge may have reached the level.
//
// Removing the edge (u, a) takes 1 from the cell (a, b) for each other edge (u, b), its twin. The twin loses what is
// left in that cell, and is charged at once. Any other edge loses only what cells of its own column lose. So a
// column's clock adds up those losses, and each of its edges has an alarm that rings before they can have brought it
// down to the level. An edge near the level is among the weakest of its row, so nearly all its support comes from its
// column's head: the columns that outrank that, and a few more. A second, slower clock follows only those cells.
//
// Invariant: what an edge has in the cells of its watch is at least its alarm, plus its reserve, less the watch's
// clock; and no reserve is negative. The level rises only when no alarm rings, so the result is exact.
//
// Threads work on different shards. Each shard judges its own edges, and learns from the log of all that go. One that
// lags behind the log sees too much support, which is safe. The level rises when all have caught up and are quiet.

import type { Real } from "../../runtime/wasm/intrinsics.js";
import { judgeBatch, MOST_JUDGED } from "./judge.loops.js";
import type { TablePeel } from "./peel-state.js";
import { removeGone } from "./remove.loops.js";
import { BOUNDLESS, Board, Gone, NEVER, Shard, Slot, shardAt, slotAt, type Table } from "./table.js";

/** Steps between two yields. */
const STRETCH = 1 << 20;
/** Edges that are removed together, so that their cache misses overlap. */
const REMOVED_AT_ONCE = 16;
/** How often a thread looks in vain for work before it takes over a shard that another has left, and before it rests. */
const PATIENCE_TO_TAKE = 1 << 11;
const PATIENCE = 1 << 16;

export const enum Ended {
  Done = 0,
  Busy = 1,
  Idle = 2,
}

function hasWork(table: Table, shard: number): boolean {
  const { board } = table;
  return (
    Atomics.load(board, shardAt(shard) + Shard.Least) <= Atomics.load(board, Board.Level) ||
    Atomics.load(board, shardAt(shard) + Shard.Applied) < Atomics.load(board, Board.Written)
  );
}

/** Whether every shard could write a whole batch before the one that lags most has read on. */
function logHasRoom(table: Table, written: number): boolean {
  let applied = written;
  for (let shard = 0; shard < table.shards; shard++)
    applied = Math.min(applied, Atomics.load(table.board, shardAt(shard) + Shard.Applied));
  return written - applied <= Gone.Places - table.shards * MOST_JUDGED;
}

/** Begins the shard's next round. If nothing changed in the last, it says how long it will be quiet, and returns true. */
function endRound(peel: TablePeel): boolean {
  const { watchAlarm, clock, board, places } = peel.table;
  const { least } = peel;
  peel.watch = 2 * peel.shard * places;
  peel.least = NEVER;
  // The smallest columns come last, and mostly empty first. An edge may change to its column's other watch.
  for (let { end } = peel; end > peel.watch; end -= 2) {
    if (Math.min(watchAlarm[end - 1] - clock[end - 1], watchAlarm[end - 2] - clock[end - 2]) < BOUNDLESS)
      break;
    peel.end = end - 2;
  }
  if (least >= 0) Atomics.store(board, shardAt(peel.shard) + Shard.Least, least);
  return least >= 0;
}

/** Until the shard is quiet, the log is full, or the stretch ends. */
function workOnShard(peel: TablePeel, most: Real): void {
  const { table } = peel;
  const { board } = table;
  const own = shardAt(peel.shard);
  Atomics.store(board, own + Shard.Least, -1);
  while (peel.steps + peel.twins < STRETCH && peel.supports <= most) {
    const applied = Atomics.load(board, own + Shard.Applied);
    const written = Atomics.load(board, Board.Written);
    peel.level = Atomics.load(board, Board.Level);
    if (applied < written) {
      const to = Math.min(written, applied + REMOVED_AT_ONCE);
      removeGone(peel, applied, to);
      Atomics.store(board, own + Shard.Applied, to);
      peel.least = -1;
      continue;
    }
    if (!logHasRoom(table, written)) return;
    judgeBatch(peel);
    if (peel.watch === peel.end && endRound(peel)) return;
  }
}

/** A shard's round goes from thread to thread with its lock. */
function visitShard(peel: TablePeel, shard: number, most: Real): void {
  const { board } = peel.table;
  const own = shardAt(shard);
  if (Atomics.load(board, own + Shard.Locked) !== 0) return;
  if (Atomics.compareExchange(board, own + Shard.Locked, 0, 1) !== 0) return;
  board[own + Shard.Keeper] = peel.home;
  peel.shard = shard;
  peel.watch = board[own + Shard.Watch];
  peel.shelf = board[own + Shard.Shelf];
  peel.end = board[own + Shard.End];
  peel.least = board[own + Shard.RoundLeast];
  workOnShard(peel, most);
  board[own + Shard.Watch] = peel.watch;
  board[own + Shard.Shelf] = peel.shelf;
  board[own + Shard.End] = peel.end;
  board[own + Shard.RoundLeast] = peel.least;
  Atomics.store(board, own + Shard.Locked, 0);
}

/** Raises the level as far as all the shards allow. False if that would be beyond the last. */
function raiseLevel(table: Table): boolean {
  const { board } = table;
  const level = Atomics.load(board, Board.Level);
  const written = Atomics.load(board, Board.Written);
  let least = NEVER;
  for (let shard = 0; shard < table.shards; shard++) {
    if (Atomics.load(board, shardAt(shard) + Shard.Applied) !== written) return true;
    least = Math.min(least, Atomics.load(board, shardAt(shard) + Shard.Least));
  }
  if (least <= level || Atomics.load(board, Board.Written) !== written) return true;
  if (least > Atomics.load(board, Board.Last)) return false;
  Atomics.compareExchange(board, Board.Level, level, least);
  return true;
}

/** Works for a while, or until it has made `most` supports; returns how that `Ended`. One thread alone gets it all done. */
export function peelTable(peel: TablePeel, most: Real): number {
  const { table, home } = peel;
  peel.supports = 0;
  peel.twins = 0;
  peel.steps = 0;
  for (let idle = 0; idle < PATIENCE; idle++) {
    const before = peel.steps;
    for (let shard = 0; shard < table.shards; shard++) {
      const isOurs = shard === home || Atomics.load(table.board, shardAt(shard) + Shard.Keeper) === home;
      if ((isOurs || idle > PATIENCE_TO_TAKE) && hasWork(table, shard)) visitShard(peel, shard, most);
      if (peel.steps + peel.twins >= STRETCH || peel.supports > most) return Ended.Busy;
    }
    if (peel.steps > before) idle = 0;
    if (!raiseLevel(table)) return Ended.Done;
  }
  return Ended.Idle;
}

/** Gives the edges of some slots that went at level `least` or later that level as their bound, each only once. */
export function writeTableLevels(
  table: Table,
  bounds: Int32Array,
  least: number,
  from: number,
  to: number,
): void {
  const { slots } = table;
  for (let index = from; index < to; index++) {
    const slot = slotAt(index);
    const level = ~slots[slot + Slot.Row];
    if (slots[slot + Slot.Origin] < 0 || level < least) continue;
    bounds[slots[slot + Slot.Origin]] = level;
    slots[slot + Slot.Origin] = -1;
  }
}
