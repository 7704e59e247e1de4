// Peels a range of levels of a table, as a task for the thread that leads and one for each that helps.

import { defineTask, inRanges, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { COST } from "./cost.js";
import { Ended, peelTable, writeTableLevels } from "./peel.loops.js";
import type { TablePeel } from "./peel-state.js";
import { Block, Board, type Table } from "./table.js";

export interface Peeler {
  table: Table;
  /** The shard that the thread prefers; 0 for the leader. */
  home: number;
  /** By home: the twins that have been charged, and the effort made. */
  twins: Float64Array;
  efforts: Float64Array;
}

interface TableJob extends Peeler {
  /** By the graph's edge id. The edges that go at `writtenFrom` or later get their level here. */
  bounds: Int32Array;
  writtenFrom: number;
  last: number;
  /** The effort after which it gives up. */
  allowance: number;
}

/** A thread that finds nothing to do rests this long, so that it takes little from another on the same core. */
const REST_MS = 0.2;

const loops = compiled({ peelTable, writeTableLevels });

export const total = (byHome: Float64Array): number => byHome.reduce((sum, own) => sum + own, 0);

function peelStretch({ table, home, twins, efforts }: Peeler, supports: number): Ended {
  const round = { shard: home, level: 0, watch: 0, end: 0, shelf: 0, least: 0 };
  const peel: TablePeel = { table, home, ...round, supports: 0, twins: 0, steps: 0 };
  const ended = loops.peelTable(peel, supports);
  twins[home] += peel.twins;
  efforts[home] += COST.support * peel.supports + COST.step * peel.steps;
  if (ended === Ended.Idle) Atomics.wait(table.board, Board.Writing, 0, REST_MS);
  return ended;
}

/** Returns whether it came to the end. */
export const peelLevels = defineTask(import.meta.url, function* peelLevels(job: TableJob): Steps<boolean> {
  const { table, bounds, writtenFrom, efforts, allowance } = job;
  Atomics.store(table.board, Board.Last, job.last);
  for (; ; yield) {
    const finished = peelStretch(job, (allowance - total(efforts)) / COST.support) === Ended.Done;
    if (!finished && total(efforts) < allowance) continue;
    const slots = table.firstBlock[table.shards * table.places] << Block.Shift;
    yield* inRanges(0, slots, (from, to) => loops.writeTableLevels(table, bounds, writtenFrom, from, to));
    return finished;
  }
});

/** Helps with a table's peel until the word `stop` is set. */
export const helpPeel = defineTask(
  import.meta.url,
  function* helpPeel(job: Peeler & { stop: Int32Array }): Steps<void> {
    for (; Atomics.load(job.stop, 0) === 0; yield)
      if (peelStretch(job, Number.POSITIVE_INFINITY) === Ended.Done) Atomics.wait(job.stop, 0, 0, REST_MS);
  },
);
