// Whether the candidate that the bounding passes have come to is best peeled by a table, whole.

import { type Selection, select } from "../../graph/candidate/candidate.js";
import type { Run } from "../../runtime/run.js";
import type { Context } from "../peel/method.js";
import { effortOf } from "../plan/workload.js";
import {
  MOST_OF_TABLE,
  measureTable,
  TABLE_BYTES_PER_EDGE,
  type TableShape,
  tableBytes,
} from "./build-table.js";
import { bloomFactor, pathsPerButterfly, tableEffort } from "./cost.js";

export interface TablePlan {
  selection: Selection;
  shape: TableShape;
  /** Of the table, and of the indexes that it stands for. */
  effort: number;
  indexEffort: number;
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

/** For tables, beside what building them takes. A table's peel needs no other array, so one of `wanted` bytes may lie apart. */
export function tableRoom({ memory, tuning }: Run, { graph }: Selection, wanted: number): number {
  const near = memory.grant() - 4 * graph.vertices - 1024;
  const room =
    wanted <= near ? near : Math.max(near, memory.placement.roomApart() - 4 * graph.vertices - 1024);
  return Math.min(room, tuning.tableBytes, MOST_OF_TABLE.bytes);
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
  return async (final) => {
    const { last } = workload;
    if (last.edges > mostEdges || tableCost * LEAST_EFFORT_PER_EDGE * last.edges > effortOf(last))
      return undefined;
    const selection = await select(run, graph, bounds, Math.max(lowest, last.epsilon));
    const { edges, epsilon } = selection;
    const fits = (bytes: number): boolean => bytes <= tableRoom(run, selection, bytes);
    const loose = !final && edges < (1 - LOOSE_SHARE) * last.edges;
    if (edges === 0 || loose || !fits(TABLE_BYTES_PER_EDGE * edges)) return undefined;

    const shape = await measureTable(run, selection);
    const paths = pathsPerButterfly(shape, (4 * Number(last.butterflies)) / last.edges);
    const [effort, indexEffort] = [
      tableEffort(shape, paths),
      workload.effortAt(edges) * bloomFactor(last, shape),
    ];
    if (tableCost * effort > HOPELESS.cost * indexEffort) mostEdges = HOPELESS.left * last.edges;
    if (shape.columns.vertices > MOST_OF_TABLE.columns) return undefined;
    if (tableCost * effort > CLEAR_GAIN * indexEffort || !fits(tableBytes(shape))) return undefined;
    const plan = { selection, shape, effort, indexEffort };
    if (final) return plan;

    // The weakest edges often bring most of the columns.
    const denser = await select(run, graph, bounds, planner.threshold(epsilon, WEAKEST_SHARE));
    if (denser.edges === 0) return plan;
    const saved = effort - tableEffort(await measureTable(run, denser), paths);
    const weak = workload.weakEdgeEffort * (edges - denser.edges);
    return tableCost * saved > weak + PASSES_EFFORT * workload.passCost(edges) ? undefined : plan;
  };
}
