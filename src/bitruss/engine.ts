// The default engine: BiT-PC within a budget.
//
// `bounds` holds an upper bound for every edge, at first its support. Counting passes tighten them. Then each
// iteration, densest first, takes the candidate subgraph at some ε and peels it from level ε − 1. If the passes come to
// a candidate that a table peels faster than indexes would, tables take all its levels, and the iterations the rest.
// Invariant: a bound of at least `closedFrom` is, or is about to be, the edge's bitruss number, and every other
// edge's number is below `closedFrom`. So `bounds` and that one level are the whole state.

import { countingBytes } from "../butterfly/count.js";
import { recount } from "../butterfly/tighten.js";
import { candidateBytes, select } from "../graph/candidate/candidate.js";
import type { GraphSize } from "../graph/graph.js";
import type { Run } from "../runtime/run.js";
import { iteration } from "./iteration.js";
import { directPeelBytes } from "./peel/direct/direct-peel.js";
import type { Context } from "./peel/method.js";
import { Peels } from "./peel/peels.js";
import { Planner } from "./plan/planner.js";
import type { Problem } from "./problem.js";
import { chooseBand, type TablePlan, tableChooser } from "./table/choose.js";
import { startTables } from "./table/ranges.js";

/** Of the 4 bytes an edge that lent bounds save, this many are asked for all the same, so that indexes have room. */
const INDEX_BYTES_PER_EDGE = 2;
/** A wedge takes about this share of the time that a row does to read. */
const ROWS_PER_WEDGE = 1 / 10;

/** The least that the engine needs beside the graph: enough to count on one thread, and to peel without an index. */
export function engineBytes(graph: GraphSize, onDisk: boolean): number {
  const { vertices, edges } = graph;
  const peeling = (onDisk ? INDEX_BYTES_PER_EDGE : 4) * edges + directPeelBytes(edges, vertices);
  return candidateBytes(graph) + Math.max(countingBytes(graph, onDisk), peeling);
}

interface Bounded {
  closedFrom: number;
  table?: TablePlan;
}

/** Drops the weakest edges and counts again, until what is left makes one iteration, or a table. */
async function bound(context: Context): Promise<Bounded> {
  const { run, problem, planner } = context;
  const { graph, bounds, lowest, whole } = problem;
  const chooseTable = tableChooser(context);
  let last = whole;
  while (last.minSupport < last.maxBound) {
    const epsilon = planner.nextBound(lowest);
    const final = epsilon === undefined || epsilon > last.maxBound;
    const table = await chooseTable(final);
    if (final || table) return { closedFrom: last.maxBound + 1, table };
    const selection = await select(run, graph, bounds, epsilon);
    run.meter.epsilon = epsilon;
    // Each pass costs, and drops, a share of the wedges that are left.
    const left = last.wedges / whole.wedges;
    last = await recount(run, selection, [1 - left, 1 - 0.9 * left]);
    planner.counted(last);
  }
  // Every edge of the last candidate has as many butterflies as any bound allows, so that is their number.
  // If they all fell short of ε, though, edges outside it share their bound.
  return { closedFrom: last.maxBound >= last.epsilon ? last.maxBound : last.maxBound + 1 };
}

/** The iterations from `closedFrom` down to the lowest level. Yields each level from which the numbers become final. */
async function* iterate(context: Context, closedFrom: number): AsyncGenerator<number> {
  const { problem, peels } = context;
  let frontier = { closedFrom, reached: 0 };
  for (let settledFrom = closedFrom; settledFrom > problem.lowest; ) {
    if (frontier.closedFrom > problem.lowest) frontier = await iteration(context, frontier);
    else await peels.waitWhile();
    if (peels.settledFrom(frontier.closedFrom) < settledFrom) {
      settledFrom = peels.settledFrom(frontier.closedFrom);
      yield settledFrom;
    }
  }
}

/** Below a table comes another, or iterations that run beside its peel. If that gives up, iterations take its levels too. */
async function* iterateBelowTable(
  context: Context,
  table: TablePlan,
  closedFrom: number,
): AsyncGenerator<number> {
  const { run, problem, planner, peels } = context;
  const { epsilon, edges } = table.selection;
  const { trimmed, finished } = await startTables(context, table, closedFrom - 1);
  const band = trimmed && (await chooseBand(context, table));
  if (band || !trimmed || run.team.size === 1) await peels.waitWhile();
  if (band && (await finished)) return yield* iterateBelowTable(context, band, epsilon);
  planner.tabledEdges = edges;
  // No level is yielded before the table's peel has ended.
  if (trimmed) for await (const level of iterate(context, epsilon)) if (await finished) yield level;
  await peels.waitWhile();
  if (!(await finished)) {
    planner.tabledEdges = 0;
    yield* iterate(
      { ...context, problem: { ...problem, lowest: trimmed ? epsilon : problem.lowest } },
      closedFrom,
    );
  }
  yield problem.lowest;
}

export async function* budgetedBitPc(run: Run, problem: Problem): AsyncGenerator<number> {
  const { graph, bounds, whole, settledFrom } = problem;
  run.team.hire(ROWS_PER_WEDGE * whole.bloomWedges);
  const context = {
    run,
    problem,
    peels: new Peels(run.team.size),
    planner: new Planner(run, graph, bounds, whole),
  };
  // A state that is saved with a level above every support has no iteration to go on from.
  const aboveAll = whole.maxBound + 1;
  const isResumed = settledFrom !== undefined && settledFrom < aboveAll;
  const { closedFrom, table } = isResumed ? { closedFrom: settledFrom } : await bound(context);
  if (table) {
    yield aboveAll;
    return yield* iterateBelowTable(context, table, closedFrom);
  }
  yield closedFrom;
  yield* iterate(context, closedFrom);
}
