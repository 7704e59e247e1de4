// Whether the candidate that the bounding passes have come to is best peeled by a table, whole; and if a larger one had
// no room, whether the levels below are too.

import { type Selection, select } from "../../graph/candidate/candidate.js";
import type { Run } from "../../runtime/run.js";
import type { Context } from "../peel/method.js";
import { effortOf } from "../plan/workload.js";
import { leastTableBytes, MOST_OF_TABLE, measureTable, type TableShape, tableBytes } from "./build-table.js";
import { bandEffort, bloomFactor, pathsPerButterfly, tableEffort } from "./cost.js";

export interface TablePlan {
  selection: Selection;
  shape: TableShape;
  /** Of the table, and of the indexes that it stands for. */
  effort: number;
  indexEffort: number;
  /** The pairs of edges in a row that its peel will part. */
  twins: number;
  /** Set if a larger table may have paid, had it fitted: the most bytes that one can have. */
  room?: number;
}

/** A table is taken if it costs at most this share of the indexes. */
const CLEAR_GAIN = 0.9;
/** It takes at least about this much for each edge. */
const LEAST_EFFORT_PER_EDGE = 300;
/** After one that costs this many times the indexes, no other is measured until this share of the edges is left. */
const HOPELESS = { cost: 2, left: 3 / 4 };
/** Another pass is worth more than a table while it would drop this share of the edges. */
const LOOSE_SHARE = 1 / 6;
/** The share of the weakest edges that is weighed for leaving them to an index. */
const WEAKEST_SHARE = 1 / 8;
/** That takes a bounding pass and a listing of the whole candidate: this much for each wedge. */
const PASSES_EFFORT = 3;
/** A table's speed grows about as this power of its shards. */
const SHARDS_POWER = 0.7;
/** The shares of the weaker edges that are tried for a band of levels. */
const BAND_SHARES = [1, 0.7, 0.5, 0.35, 0.25];

/** For tables, beside what building them takes. A table's peel needs no other array, so one of `wanted` bytes may lie apart. */
export function tableRoom({ memory, tuning }: Run, { graph }: Selection, wanted: number): number {
  const near = memory.grant() - 4 * graph.vertices - 1024;
  const room =
    wanted <= near ? near : Math.max(near, memory.placement.roomApart() - 4 * graph.vertices - 1024);
  return Math.min(room, tuning.tableBytes, MOST_OF_TABLE.bytes);
}

function tableFits(run: Run, selection: Selection, bytes: number): boolean {
  return bytes <= tableRoom(run, selection, bytes);
}

/** Of the `wanted` threads, those for whose shards the table has room; at least one. */
export function shardsWithin(run: Run, selection: Selection, shape: TableShape, wanted: number): number {
  let shards = Math.max(1, Math.min(wanted, run.tuning.tableShards));
  while (shards > 1 && !tableFits(run, selection, tableBytes(shape, shards))) shards--;
  return shards;
}

/** Returns a function to ask after each pass. `final` says that no other pass will follow. */
export function tableChooser({
  run,
  problem,
  planner,
}: Context): (final: boolean) => Promise<TablePlan | undefined> {
  const { graph, bounds, lowest } = problem;
  const { workload } = planner;
  const { tableCost } = run.tuning;
  let mostEdges = Number.POSITIVE_INFINITY;
  let cramped = false;
  return async (final) => {
    const { last } = workload;
    if (last.edges > mostEdges || tableCost * LEAST_EFFORT_PER_EDGE * last.edges > effortOf(last))
      return undefined;
    const selection = await select(run, graph, bounds, Math.max(lowest, last.epsilon));
    const { edges, epsilon } = selection;
    function fits(bytes: number): boolean {
      const fitting = tableFits(run, selection, bytes);
      cramped ||= !fitting;
      return fitting;
    }
    const loose = !final && edges < (1 - LOOSE_SHARE) * last.edges;
    if (edges === 0 || loose || !fits(leastTableBytes(selection))) return undefined;

    const shape = await measureTable(run, selection);
    const paths = pathsPerButterfly(shape, last);
    const [effort, indexEffort] = [
      tableEffort(shape, paths),
      workload.effortAt(edges) * bloomFactor(last, shape),
    ];
    if (tableCost * effort > HOPELESS.cost * indexEffort) mostEdges = HOPELESS.left * last.edges;
    if (shape.columns.vertices > MOST_OF_TABLE.columns) return undefined;
    if (tableCost * effort > CLEAR_GAIN * indexEffort || !fits(tableBytes(shape))) return undefined;
    const room = cramped ? tableRoom(run, selection, Number.POSITIVE_INFINITY) : undefined;
    const plan = { selection, shape, effort, indexEffort, twins: shape.rows.squares / 2, room };
    if (final) return plan;

    // The weakest edges often bring most of the columns, and may take the room of further threads' shards.
    const denser = await select(run, graph, bounds, planner.threshold(epsilon, WEAKEST_SHARE));
    if (denser.edges === 0) return plan;
    const smaller = await measureTable(run, denser);
    const [shards, moreShards] = [shape, smaller].map((each) =>
      shardsWithin(run, selection, each, run.team.size),
    );
    const saved = effort * (moreShards / shards) ** SHARDS_POWER - tableEffort(smaller, paths);
    const passes = PASSES_EFFORT * workload.passCost(edges);
    let weak = workload.weakEdgeEffort * (edges - denser.edges) + passes;
    if (shards < moreShards) {
      // A band may then take them, which needs no listing.
      cramped = true;
      weak = Math.min(weak, tableCost * bandEffort(shape, smaller, paths) + passes / 2);
    }
    return tableCost * saved > weak ? undefined : plan;
  };
}

/** A table for the levels below those of a trimmed one, to be built when that is freed. The denser edges are closed in it. */
export async function chooseBand(
  { run, problem, planner }: Context,
  { selection: { epsilon: closedFrom }, room }: TablePlan,
): Promise<TablePlan | undefined> {
  const { graph, bounds, lowest } = problem;
  const { workload } = planner;
  if (room === undefined || closedFrom <= lowest) return undefined;
  const closed = await measureTable(run, await select(run, graph, bounds, closedFrom));
  // The edges that were just trimmed share the greatest bound, and are in every band. It must reach well below them.
  const weaker = await select(run, graph, bounds, lowest, closedFrom - 1);
  for (const share of BAND_SHARES) {
    const left = ((1 - share) * weaker.openEdges) / weaker.edges;
    const epsilon = share === 1 ? lowest : planner.threshold(lowest, left);
    if (epsilon > lowest && epsilon >= closedFrom - 1) break;
    const selection = await select(run, graph, bounds, epsilon, closedFrom);
    if (selection.openEdges === 0 || leastTableBytes(selection) > room) continue;
    const shape = await measureTable(run, selection);
    if (shape.columns.vertices > MOST_OF_TABLE.columns || tableBytes(shape) > room) continue;

    const pass = workload.passes.findLast((each) => each.epsilon <= epsilon) ?? workload.whole;
    const effort = bandEffort(shape, closed, pathsPerButterfly(shape, pass));
    const indexEffort = workload.sumBetween(
      closed.edges,
      shape.edges,
      (edges) => bloomFactor(pass, shape) + (PASSES_EFFORT / 2) * planner.passesPerEffort(edges),
    );
    const twins = (shape.rows.squares - closed.rows.squares) / 2;
    if (run.tuning.tableCost * effort <= CLEAR_GAIN * indexEffort)
      return { selection, shape, effort, indexEffort, twins, room };
  }
  return undefined;
}
