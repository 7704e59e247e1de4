// A log's rows as events, for rings in time or of like ratings. An item's events lie in lanes, one for each way of rating
// it, and within a lane in order of time. So what an item got in some window is one range of events: a slot.

import type { EdgeList } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { passOver, type Spill, scanRows } from "../edges/spill.js";
import type { Neighbours } from "../graph/neighbours.js";
import { BitrussError } from "../runtime/errors.js";
import { MAX_EDGES, MAX_VERTICES } from "../runtime/limits.js";
import { lowerBound } from "../runtime/lower-bound.js";
import type { Memory } from "../runtime/memory/memory.js";
import type { Run } from "../runtime/run.js";
import { accumulate } from "../runtime/threads/scan.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import type { RowColumn } from "../values/row-column.js";

export interface Log {
  list: EdgeList;
  rows: Spill;
  times?: RowColumn;
  ratings?: RowColumn;
}

/** Times are ticks, counted from the first. */
export interface Clock {
  origin: number;
  /** Seconds: 1, unless the log spans decades. */
  tick: number;
  /** In ticks: the last time, and the greatest step of which all times are multiples. */
  span: number;
  step: number;
}

/** How a log's rows become events. */
export interface Scales {
  /** Absent if there are no times. */
  clock?: Clock;
  /** The lowest and the highest rating, if there are any. */
  scale?: [number, number];
}

export interface Events extends Scales {
  count: number;
  /** Of an item: 1, or with ratings 3, for those below, at and above the middle of their scale. */
  lanes: number;
  /** By event. */
  account: Int32Array;
  lane: Int32Array;
  time: Int32Array;
  row: Int32Array;
  /** By lane, and one more: its first event. */
  laneStart: Int32Array;
  /** An account's events, in their order. */
  ofAccounts: Neighbours;
  /** All events' times, in order. */
  allTimes: Int32Array;
}

/** Leaves room to add a window to any time. */
const MOST_TICKS = 2 ** 29;
const DIGIT_BITS = 11;
/** While they are being sorted, with what a search needs for them later. */
const BYTES_PER_EVENT = 36;

/** The places in `order`, sorted by a part of their keys, and otherwise as they were. `starts` has a place for each part. */
function* spread(
  order: Int32Array,
  keyOf: (place: number) => number,
  starts: Int32Array,
  sorted: Int32Array,
): Steps<void> {
  starts.fill(0);
  yield* inRanges(0, order.length, (from, to) => {
    for (let at = from; at < to; at++) starts[keyOf(order[at]) + 1]++;
  });
  accumulate(starts);
  yield* inRanges(0, order.length, (from, to) => {
    for (let at = from; at < to; at++) sorted[starts[keyOf(order[at])]++] = order[at];
  });
  starts.copyWithin(1, 0);
  starts[0] = 0;
}

function* sortBy(memory: Memory, order: Int32Array, keys: Int32Array, most: number): Steps<void> {
  const [spare, starts] = [memory.ints(order.length), new Int32Array((1 << DIGIT_BITS) + 1)];
  for (let shift = 0; shift < 31 && most >> shift > 0; shift += DIGIT_BITS) {
    yield* spread(order, (place) => (keys[place] >> shift) & ((1 << DIGIT_BITS) - 1), starts, spare);
    order.set(spare);
  }
  memory.free(spare);
}

/** Of the values that are there. */
function* rangeOf(rows: number, read: (row: number) => number): Steps<[number, number]> {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  yield* inRanges(0, rows, (from, to) => {
    for (let row = from; row < to; row++) {
      const value = read(row);
      if (value < least) least = value;
      if (value > most) most = value;
    }
  });
  return least <= most ? [least, most] : [0, 0];
}

function* stepOf(sorted: Int32Array): Steps<number> {
  let step = 0;
  yield* inRanges(0, sorted.length, (from, to) => {
    for (let at = from; at < to && step !== 1; at++)
      for (let rest = sorted[at]; rest > 0; ) [step, rest] = [rest, step % rest];
  });
  return Math.max(1, step);
}

/** NaN if the row lacks its time. */
export function tickOf(
  { times }: Log,
  clock: Pick<Clock, "origin" | "tick"> | undefined,
  row: number,
): number {
  return times && clock ? Math.floor((times.at(2 * row) - clock.origin) / clock.tick) : 0;
}

/** Which of its item's lanes a row is in; NaN if it lacks its rating. */
export function wayOf({ ratings }: Log, scale: Scales["scale"], row: number): number {
  return ratings && scale ? 1 + Math.sign(2 * ratings.at(row) - scale[0] - scale[1]) : 0;
}

/** Rows that lack their time or their rating are left out, and so are those that say the same as the one before. */
export function* listEvents(run: Run, log: Log): Steps<Events> {
  const { list, rows, times, ratings } = log;
  const { memory } = run;
  const lanes = ratings ? 3 : 1;
  const [accounts, laneCount] = [list.upper.codes.length, lanes * list.lower.codes.length];
  if (rows.rows > MAX_EDGES || accounts + Math.max(laneCount, rows.rows / 2) > MAX_VERTICES)
    throw new BitrussError("LIMIT", "the log has too many rows for --time or --rating; cut it with --where");
  memory.require(BYTES_PER_EVENT * rows.rows + 8 * (accounts + laneCount), `ordering ${rows.rows} rows`);
  const [origin, last] = times ? yield* rangeOf(rows.rows, (row) => times.at(2 * row)) : [0, 0];
  const scale = ratings && (yield* rangeOf(rows.rows, (row) => ratings.at(row)));
  const tick = Math.max(1, Math.ceil((last - origin) / MOST_TICKS));

  const [accountOf, laneOf, timeOf, all] = [0, 0, 0, 0].map(() => memory.ints(rows.rows));
  let count = 0;
  yield* scanRows(passOver(run, rows), (chunk, first) => {
    for (let at = 0, row = first; at < chunk.length; at += Row.Words, row++) {
      const [time, side] = [tickOf(log, { origin, tick }, row), wayOf(log, scale, row)];
      accountOf[row] = chunk[at + Row.Upper];
      laneOf[row] = lanes * chunk[at + Row.Lower] + side;
      timeOf[row] = time;
      if (!Number.isNaN(time + side)) all[count++] = row;
    }
  });
  const span = Math.floor((last - origin) / tick);
  yield* sortBy(memory, all.subarray(0, count), accountOf, accounts);
  yield* sortBy(memory, all.subarray(0, count), timeOf, span);
  const [sorted, laneStart] = [memory.ints(count), memory.ints(laneCount + 1, "high")];
  yield* spread(all.subarray(0, count), (row) => laneOf[row], laneStart, sorted);

  let kept = 0;
  laneStart.fill(0);
  yield* inRanges(0, count, (from, to) => {
    for (let at = from; at < to; at++) {
      const [row, before] = [sorted[at], sorted[kept - 1]];
      if (
        kept > 0 &&
        accountOf[row] === accountOf[before] &&
        laneOf[row] === laneOf[before] &&
        timeOf[row] === timeOf[before]
      )
        timeOf[row] = -1;
      else {
        sorted[kept++] = row;
        laneStart[laneOf[row] + 1]++;
      }
    }
  });
  accumulate(laneStart);
  function* gathered(order: Int32Array, values?: Int32Array): Steps<Int32Array> {
    const array = memory.ints(kept, "high");
    let filled = 0;
    yield* inRanges(0, order.length, (from, to) => {
      for (let at = from; at < to; at++) {
        const value = values ? values[order[at]] : order[at];
        if (value >= 0) array[filled++] = value;
      }
    });
    return array;
  }
  const allTimes = yield* gathered(all.subarray(0, count), timeOf);
  const columns: Int32Array[] = [];
  for (const values of [accountOf, laneOf, timeOf, undefined]) {
    columns.push(yield* gathered(sorted.subarray(0, kept), values));
    memory.free(values ?? sorted);
  }
  const [account, lane, time, row] = columns;
  const ofAccounts = {
    upperCount: accounts,
    start: memory.ints(accounts + 1, "high"),
    to: memory.ints(kept, "high"),
  };
  for (let event = 0; event < kept; event++) all[event] = event;
  yield* spread(all.subarray(0, kept), (event) => account[event], ofAccounts.start, ofAccounts.to);
  memory.free(all);
  const clock = times && { origin, tick, span, step: yield* stepOf(allTimes) };
  return { count: kept, lanes, clock, scale, account, lane, time, row, laneStart, ofAccounts, allTimes };
}

/** The first event of a lane at this time or later. */
export function firstFrom({ time, laneStart }: Events, lane: number, from: number): number {
  return lowerBound(time, from, laneStart[lane], laneStart[lane + 1]);
}

export function freeEvents(memory: Memory, events: Events): void {
  const { account, lane, time, row, laneStart, ofAccounts, allTimes } = events;
  memory.free(account, lane, time, row, laneStart, ofAccounts.start, ofAccounts.to, allTimes);
}
