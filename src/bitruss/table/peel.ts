// Peels a range of levels of a table, as a task.

import { defineTask, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { COST } from "./cost.js";
import { peelTable, type TablePeel } from "./peel.loops.js";
import { NEVER, type Table } from "./table.js";

export const TWINS_UNIT = 1 << 12;

interface TableJob extends Pick<TablePeel, "bounds" | "writtenFrom"> {
  table: Table;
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

const loops = compiled({ peelTable });

export const peelLevels = defineTask(import.meta.url, function* peelLevels(job: TableJob): Steps<Peeled> {
  const { table, bounds, writtenFrom, gauge } = job;
  const { width, living } = table;
  // The weakest edges are mostly in the smallest columns.
  for (let column = 0; column < width; column++) living[width - 1 - column] = column;
  const round = { columns: width, place: 0, kept: 0, least: NEVER, block: -1 };
  const peel = { table, bounds, writtenFrom, level: job.first, ...round, supports: 0, twins: 0, steps: 0 };
  const [before] = gauge;
  let twins = 0;
  for (let effort = 0; ; yield) {
    const finished = loops.peelTable(peel, job.last, (job.allowance - effort) / COST.support) === 0;
    effort += COST.support * peel.supports + COST.step * peel.steps;
    twins += peel.twins;
    gauge[0] = before + twins / TWINS_UNIT;
    if (finished || effort >= job.allowance) return { finished, updates: twins };
  }
});
