// Peels a range of levels of a table, as a task.

import { defineTask, inRanges, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { COST } from "./cost.js";
import { judgeAWhile } from "./judge.loops.js";
import { peelTable, writeTableLevels } from "./peel.loops.js";
import { Block, NEVER, type Table, Tally } from "./table.js";

export const TWINS_UNIT = 1 << 12;

interface TableJob {
  table: Table;
  /** By the graph's edge id. The edges that go at `writtenFrom` or later get their level here. */
  bounds: Int32Array;
  writtenFrom: number;
  /** The first and the last level. */
  first: number;
  last: number;
  /** For progress, in one word: the twins that have been charged, in units of `TWINS_UNIT`. */
  gauge: Int32Array;
  /** The effort after which it gives up. */
  allowance: number;
}

interface Peeled {
  finished: boolean;
  updates: number;
}

const loops = compiled({ peelTable, writeTableLevels, judgeAWhile });

export const peelLevels = defineTask(import.meta.url, function* peelLevels(job: TableJob): Steps<Peeled> {
  const { table, bounds, writtenFrom, gauge } = job;
  const round = { columns: table.width, column: 0, shelf: -1, least: NEVER };
  const peel = { table, level: job.first, ...round, supports: 0, twins: 0, steps: 0 };
  const [before] = gauge;
  let twins = 0;
  for (let effort = 0; ; yield) {
    const finished = loops.peelTable(peel, job.last, (job.allowance - effort) / COST.support) === 0;
    effort += COST.support * peel.supports + COST.step * peel.steps;
    twins += peel.twins;
    gauge[0] = before + twins / TWINS_UNIT;
    if (!finished && effort < job.allowance) continue;
    const slots = table.firstShelf[table.width] << Block.ShelfShift;
    yield* inRanges(0, slots, (from, to) => loops.writeTableLevels(table, bounds, writtenFrom, from, to));
    return { finished, updates: twins };
  }
});

/** A helper that finds nothing to do rests this long, so that it takes little from a leader on the same core. */
const REST_MS = 0.2;

/** Helps with a table's peel until the word `stop` is set. */
export const helpPeel = defineTask(
  import.meta.url,
  function* helpPeel({ table, stop }: { table: Table; stop: Int32Array }): Steps<void> {
    Atomics.add(table.claimed, Tally.Helpers, 1);
    for (; Atomics.load(stop, 0) === 0; yield)
      if (loops.judgeAWhile(table) === 0) Atomics.wait(stop, 0, 0, REST_MS);
    Atomics.sub(table.claimed, Tally.Helpers, 1);
  },
);
