// One thread leads a table's peel, and helpers gain less than threads that work apart. So where there is room its levels
// are cut into ranges, each with a table of the candidate at its lowest level. They do not wait for each other: each
// assigns the edges that go within its range.

import { recount } from "../../butterfly/tighten.js";
import { type Selection, select } from "../../graph/candidate/candidate.js";
import type { Run } from "../../runtime/run.js";
import type { Context } from "../peel/method.js";
import type { Help } from "../peel/peels.js";
import { buildTable, fillTable, tableBytes } from "./build-table.js";
import { type TablePlan, tableRoom } from "./choose.js";
import { COST } from "./cost.js";
import { helpPeel, peelLevels, TWINS_UNIT } from "./peel.js";
import type { Table } from "./table.js";

/** The time that a table takes grows about as this power of the share of the edges that it has. */
const TIME_POWER = 1.7;
/** The shares of a range's edges that its passes drop. Those that fall with them make up the rest. */
const PASS_SHARES = { narrow: [0.7], wide: [0.45, 0.7] };
/** A range is wide if it has this share of all the edges. */
const WIDE_SHARE = 1 / 5;

/** Of the whole peel. The indexes below the table have the rest. */
function tableShare({ problem, planner }: Context, { selection, effort }: TablePlan): number {
  const below = planner.effortFrom(problem.lowest) - planner.workload.effortAt(selection.edges);
  return effort / (effort + (selection.epsilon > problem.lowest ? Math.max(0, below) : 0));
}

/** As many as the indexes below leave threads free, while their passes and tables cost less than they gain. */
function rangeCount(context: Context, plan: TablePlan): number {
  const [{ run }, { selection, shape, effort }] = [context, plan];
  const { size } = run.team;
  const free = Math.round(size * tableShare(context, plan));
  const paying = Math.sqrt((size * effort) / (COST.square * shape.rows.squares));
  const fitting = tableRoom(run, selection, 0) / (tableBytes(shape) + 4 * selection.graph.vertices + 64);
  return Math.max(1, Math.floor(Math.min(free, paying, fitting)));
}

/** The candidates of the ranges, the lowest first. */
async function cutRanges(context: Context, plan: TablePlan): Promise<Selection[]> {
  const { run, problem, planner } = context;
  const { graph, bounds } = problem;
  const count = rangeCount(context, plan);
  const all = plan.selection;
  const levels = [all.epsilon];
  const edgesAbove = (range: number): number => (1 - range / count) ** (1 / TIME_POWER);
  for (let range = 1, epsilon = all.epsilon; range < count; range++) {
    const own = edgesAbove(range - 1) - edgesAbove(range);
    for (const share of own > WIDE_SHARE ? PASS_SHARES.wide : PASS_SHARES.narrow) {
      const kept = edgesAbove(range - 1) - share * own;
      epsilon = Math.max(epsilon, planner.threshold(all.epsilon, 1 - kept));
      const selection = await select(run, graph, bounds, epsilon);
      if (selection.edges > 0) await recount(run, selection, [0, 0]);
    }
    if (epsilon > levels[levels.length - 1]) levels.push(epsilon);
  }
  const selections = await Promise.all(levels.map((epsilon) => select(run, graph, bounds, epsilon)));
  return selections.filter(({ edges }) => edges > 0);
}

/** The helpers of one table, which must all have left before it is freed. */
function crewOf({ team }: Run, table: Table): { help: Help; dismiss(): Promise<unknown> } {
  const helpers = new Map<Int32Array, Promise<void>>();
  let dismissed = false;
  const leave = (stop: Int32Array): void => void Atomics.store(stop, 0, 1);
  return {
    help() {
      const stop = new Int32Array(new SharedArrayBuffer(4));
      if (!dismissed) helpers.set(stop, team.run(helpPeel, { table, stop }));
      return () => leave(stop);
    },
    dismiss() {
      dismissed = true;
      for (const stop of helpers.keys()) leave(stop);
      return Promise.all(helpers.values());
    },
  };
}

interface TablePeels {
  /** Whether the edges that fall short of the plan's ε have been found. */
  trimmed: boolean;
  /** Whether all the others have their numbers. A peel gives up if it takes far longer than indexes would. */
  finished: Promise<boolean>;
}

/** Returns once the candidate is trimmed. `top` is the greatest bound. */
export async function startTables(context: Context, plan: TablePlan, top: number): Promise<TablePeels> {
  const { run, problem, peels } = context;
  const { memory, team, meter, tuning } = run;
  const { bounds, effort } = problem;
  const selections = await cutRanges(context, plan);
  const tables = await Promise.all(selections.map((selection, part) => buildTable(run, selection, part)));
  effort.peakIndexBytes = tables.reduce((bytes, { block }) => bytes + block.byteLength, 0);
  effort.iterations += tables.length;

  const gauges = tables.map(() => new Int32Array(new SharedArrayBuffer(4)));
  const peel = async (range: number, last: number): Promise<boolean> => {
    const { epsilon } = selections[range];
    const { finished, updates } = await team.run(peelLevels, {
      table: tables[range].table,
      bounds,
      writtenFrom: range === 0 ? 0 : epsilon,
      first: epsilon - 1,
      last,
      gauge: gauges[range],
      allowance: tuning.tablePatience * plan.indexEffort,
    });
    effort.supportUpdates += updates;
    return finished;
  };
  // The lowest range goes first, since the indexes wait for its trim.
  const filled: Promise<unknown>[] = [];
  for (const [range, { table }] of tables.entries())
    filled.push(
      Promise.resolve(filled.at(-1)).then(() => fillTable(run, table, selections[range].epsilon - 1)),
    );
  const trimmed = filled[0].then(() => peel(0, plan.selection.epsilon - 1));
  const crews = tables.map(({ table }) => crewOf(run, table));
  const ranges = tables.map(async ({ block }, range) => {
    await filled[range];
    const finished =
      (range > 0 || (await trimmed)) && (await peel(range, (selections[range + 1]?.epsilon ?? top + 1) - 1));
    await crews[range].dismiss();
    memory.free(block);
    return finished;
  });
  for (const [range, peeled] of ranges.entries()) peels.add(top, peeled, crews[range].help);
  const twins = plan.shape.rows.squares / 2;
  meter.track(0, 0);
  meter.trackBeside(tableShare(context, plan), () =>
    Math.min(1, (TWINS_UNIT * gauges.reduce((sum, [own]) => sum + own, 0)) / twins),
  );
  meter.epsilon = plan.selection.epsilon;
  const finished = Promise.all(ranges).then((all) => all.every(Boolean));
  finished.catch(() => {});
  await filled.at(-1);
  return { trimmed: await peels.helpUntil(trimmed), finished };
}
