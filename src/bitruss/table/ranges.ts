// Shares a table's work among threads. A few work on one table, each on its shard. More would mostly wait for each
// other, so where there is room the levels are then cut into ranges, each with a table of the candidate at its lowest
// level. They do not wait for each other: each assigns the edges that go within its range.

import { recount } from "../../butterfly/tighten.js";
import { type Selection, select } from "../../graph/candidate/candidate.js";
import type { Run } from "../../runtime/run.js";
import type { Context } from "../peel/method.js";
import type { Help } from "../peel/peels.js";
import { buildTable, fillTable, tableBytes } from "./build-table.js";
import { shardsWithin, type TablePlan, tableRoom } from "./choose.js";
import { COST } from "./cost.js";
import { helpPeel, type Peeler, peelLevels, total } from "./peel.js";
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

/** Ranges for the threads that the indexes below leave free, while their passes and tables cost less than they gain. */
function divide(context: Context, plan: TablePlan): { ranges: number; shards: number } {
  const [{ run }, { selection, shape, effort }] = [context, plan];
  const { size } = run.team;
  // Where the table is the larger part, the indexes' threads come to help when they are done.
  const free = plan.room === undefined ? Math.ceil(size * tableShare(context, plan)) : size;
  const shards = shardsWithin(run, selection, shape, free);
  if (selection.openEdges < selection.edges) return { ranges: 1, shards };
  const paying = Math.sqrt((size * effort) / (shards * COST.square * shape.rows.squares));
  const fitting =
    tableRoom(run, selection, 0) / (tableBytes(shape, shards) + 4 * selection.graph.vertices + 64);
  return { ranges: Math.max(1, Math.floor(Math.min(free / shards, paying, fitting))), shards };
}

/** The candidates of the ranges, the lowest first. */
async function cutRanges(context: Context, plan: TablePlan, count: number): Promise<Selection[]> {
  const { run, problem, planner } = context;
  const { graph, bounds } = problem;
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
  const selections = await Promise.all(
    levels.map((epsilon) => select(run, graph, bounds, epsilon, all.closedFrom)),
  );
  return selections.filter(({ edges }) => edges > 0);
}

interface Crew {
  leader: Peeler;
  helps: Help[];
  /** The helpers must all have left before the table is freed. */
  dismiss(): Promise<unknown>;
}

function crewOf({ team }: Run, table: Table): Crew {
  const byHome = (): Float64Array => new Float64Array(new SharedArrayBuffer(8 * table.shards));
  const leader = { table, home: 0, twins: byHome(), efforts: byHome() };
  const helpers = new Map<Int32Array, Promise<void>>();
  let dismissed = false;
  const leave = (stop: Int32Array): void => void Atomics.store(stop, 0, 1);
  return {
    leader,
    helps: Array.from({ length: table.shards - 1 }, (_, at) => () => {
      const stop = new Int32Array(new SharedArrayBuffer(4));
      if (!dismissed) helpers.set(stop, team.run(helpPeel, { ...leader, home: at + 1, stop }));
      return () => leave(stop);
    }),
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
  const { ranges, shards } = divide(context, plan);
  const selections = await cutRanges(context, plan, ranges);
  const tables = await Promise.all(
    selections.map((selection, range) => buildTable(run, selection, range, shards)),
  );
  const bytes = tables.reduce((sum, { block }) => sum + block.byteLength, 0);
  effort.peakIndexBytes = Math.max(effort.peakIndexBytes, bytes);
  effort.iterations += tables.length;

  const crews = tables.map(({ table }) => crewOf(run, table));
  const peel = (range: number, last: number): Promise<boolean> =>
    team.run(peelLevels, {
      ...crews[range].leader,
      bounds,
      writtenFrom: range === 0 ? 0 : selections[range].epsilon,
      last,
      allowance: tuning.tablePatience * plan.indexEffort,
    });
  // The lowest range goes first, since the indexes wait for its trim.
  const filled: Promise<unknown>[] = [];
  for (const { table } of tables)
    filled.push(Promise.resolve(filled.at(-1)).then(() => fillTable(run, table)));
  const trimmed = filled[0].then(() => peel(0, plan.selection.epsilon - 1));
  const peeled = tables.map(async ({ block }, range) => {
    await filled[range];
    const finished =
      (range > 0 || (await trimmed)) && (await peel(range, (selections[range + 1]?.epsilon ?? top + 1) - 1));
    await crews[range].dismiss();
    effort.supportUpdates += total(crews[range].leader.twins);
    memory.free(block);
    return finished;
  });
  for (const [range, work] of peeled.entries()) peels.add(top, work, crews[range].helps);
  meter.track(0, 0);
  meter.trackBeside(tableShare(context, plan), () =>
    Math.min(1, crews.reduce((sum, { leader }) => sum + total(leader.twins), 0) / (plan.twins + 1)),
  );
  meter.epsilon = plan.selection.epsilon;
  const finished = Promise.all(peeled).then((all) => all.every(Boolean));
  finished.catch(() => {});
  await filled.at(-1);
  return { trimmed: await peels.helpUntil(trimmed), finished };
}
