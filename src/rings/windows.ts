// The widths of time that are tried, and the graph of accounts and slots that a grid of one width makes.

import type { EdgeList } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { SpillWriter } from "../edges/spill.js";
import { degreeOf } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import type { Clock, Events, Scales } from "./events.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const UNITS: Record<string, number> = { s: 1, m: MINUTE, h: HOUR, d: DAY };
const WIDTHS = [1, 10, MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY, 30 * DAY, 180 * DAY];
const MOST_WIDTHS = 6;
/** A window that is much of the log's span says little about time. */
const FEWEST_WINDOWS = 8;

/** In seconds, from text such as 7d. */
export function parseWindow(text: string): number | undefined {
  const [, count, unit] = /^(\d{1,9}(?:\.\d{1,9})?)([smhd])$/.exec(text) ?? [];
  const seconds = Math.round(Number(count) * UNITS[unit]);
  return seconds >= 1 ? seconds : undefined;
}

export function formatWindow(seconds: number): string {
  const [unit, length] = Object.entries(UNITS).findLast(([, each]) => seconds % each === 0) ?? ["s", 1];
  return `${seconds / length}${unit}`;
}

/** In seconds: the widest few that the log's span and the step of its times allow. */
export function widthsFor({ tick, span, step }: Clock): number[] {
  const fine = WIDTHS.filter((width) => width >= step * tick);
  const fitting = fine.filter((width) => width <= (span * tick) / FEWEST_WINDOWS);
  return fitting.length > 0 ? fitting.slice(-MOST_WIDTHS) : [Math.min(fine[0] ?? DAY, step * tick)];
}

export function ticksIn({ clock }: Scales, seconds: number): number {
  return clock ? Math.min(clock.span + 1, Math.max(1, Math.floor(seconds / clock.tick))) : 0;
}

/** Slots with fewer accounts, and accounts in fewer slots, are in no butterfly. */
const FEWEST = 2;

interface SlotGraph {
  /** Its lower vertices are the slots. They have no labels, but each has its first event as its code. */
  list: EdgeList;
  /** By side: events, those that the graph leaves out included. */
  degrees: Int32Array[];
}

/** A slot is what one lane has in one cell of the grid, whose lines are `cell` ticks apart and begin `shift` early. */
export function* slotGraph(
  run: Run,
  events: Events,
  { upper }: EdgeList,
  cell: number,
  shift: number,
): Steps<SlotGraph> {
  const { memory } = run;
  const { account, lane, time, count, ofAccounts } = events;
  const accounts = ofAccounts.upperCount;
  const cellOf = (event: number): number => Math.floor((time[event] + shift) / cell);
  function* eachSlot(visit: (from: number, to: number) => void): Steps<void> {
    let first = 0;
    yield* inRanges(1, count + 1, (from, to) => {
      for (let event = from; event < to; event++) {
        if (event < count && lane[event] === lane[first] && cellOf(event) === cellOf(first)) continue;
        if (event - first >= FEWEST) visit(first, event);
        first = event;
      }
    });
  }
  const [activity, shared] = [memory.ints(accounts, "high"), memory.zeros(accounts)];
  let slots = 0;
  yield* eachSlot((from, to) => {
    slots++;
    for (let event = from; event < to; event++) shared[account[event]]++;
  });
  const [codes, traffic] = [memory.ints(slots, "high"), memory.ints(slots, "high")];
  // By account: the last slot that it was put in.
  const latest = activity.fill(-1);
  const writer = new SpillWriter(run);
  const batch = new Int32Array(Row.Words * run.tuning.chunkRows);
  let [slot, filled] = [0, 0];
  yield* eachSlot((from, to) => {
    codes[slot] = from;
    traffic[slot] = to - from;
    for (let event = from; event < to; event++) {
      const vertex = account[event];
      if (latest[vertex] === slot || shared[vertex] < FEWEST) continue;
      latest[vertex] = slot;
      batch[filled + Row.Upper] = vertex;
      batch[filled + Row.Lower] = slot;
      filled = (filled + Row.Words) % batch.length;
      if (filled === 0) writer.append(batch);
    }
    slot++;
  });
  writer.append(batch.subarray(0, filled));
  memory.free(shared);
  for (let vertex = 0; vertex < accounts; vertex++) activity[vertex] = degreeOf(ofAccounts, vertex);
  const lower = { codes, pages: [], numeric: true };
  return { list: { spill: writer.spill, upper, lower, duplicates: 0 }, degrees: [activity, traffic] };
}
