// The default engine: BiT-PC within a budget.
//
// `bounds` holds an upper bound for every edge, at first its support. Counting passes tighten them. Then each
// iteration, densest first, takes the candidate subgraph at some ε and peels it from level ε − 1.
// Invariant: a bound of at least `closedFrom` is, or is about to be, the edge's bitruss number, and every other
// edge's number is below `closedFrom`. So `bounds` and that one level are the whole state.

import { countingBytes } from "../butterfly/count.js";
import { recount } from "../butterfly/tighten.js";
import { candidateBytes, select } from "../graph/candidate/candidate.js";
import type { GraphSize } from "../graph/graph.js";
import type { Run } from "../runtime/run.js";
import { iteration } from "./iteration.js";
import { densePeel } from "./peel/dense/method.js";
import { directPeel, directPeelBytes } from "./peel/direct/direct-peel.js";
import { lazyPeel } from "./peel/lazy/method.js";
import type { Context, PeelMethod } from "./peel/method.js";
import { Peels } from "./peel/peels.js";
import { Planner } from "./plan/planner.js";
import type { Problem } from "./problem.js";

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

/** Drops the weakest edges and counts again, until what is left makes one iteration. Returns `closedFrom`. */
async function bound({ run, problem, planner }: Context): Promise<number> {
  const { graph, bounds, lowest, whole } = problem;
  run.meter.enter("bound");
  let last = whole;
  while (last.minSupport < last.maxBound) {
    const epsilon = planner.nextBound(lowest);
    if (epsilon === undefined || epsilon > last.maxBound) return last.maxBound + 1;
    const selection = await select(run, graph, bounds, epsilon);
    run.meter.epsilon = epsilon;
    // Each pass costs, and drops, a share of the wedges that are left.
    const left = last.wedges / whole.wedges;
    last = await recount(run, selection, [1 - left, 1 - 0.9 * left]);
    planner.counted(last);
  }
  // Every edge of the last candidate has as many butterflies as any bound allows, so that is their number.
  // If they all fell short of ε, though, edges outside it share their bound.
  return last.maxBound >= last.epsilon ? last.maxBound : last.maxBound + 1;
}

/** Bounds and iterations only serve to keep indexes small. Returns whether `method`, which needs none, has done it all. */
async function peelAtOnce({ run, problem, planner }: Context, method: PeelMethod): Promise<boolean> {
  const { graph, bounds, lowest, whole, settledFrom } = problem;
  // With a higher lowest level, the bounding passes drop most edges for much less.
  if (
    lowest > Math.max(2, whole.minSupport) ||
    settledFrom !== undefined ||
    whole.minSupport >= whole.maxBound
  )
    return false;
  const selection = await select(run, graph, bounds, lowest);
  if (selection.edges === 0 || (await method.cost({ selection })) >= planner.expectedBytes(selection.edges))
    return false;
  run.meter.enter("peel");
  await method.peel({ selection });
  problem.effort.iterations++;
  return true;
}

export async function* budgetedBitPc(run: Run, problem: Problem): AsyncGenerator<number> {
  const { graph, bounds, lowest, whole } = problem;
  run.team.hire(ROWS_PER_WEDGE * whole.bloomWedges);
  const peels = new Peels();
  const context = { run, problem, peels, planner: new Planner(run, graph, bounds, whole) };
  const dense = densePeel(context);
  if (await peelAtOnce(context, dense)) return yield lowest;
  const methods = [lazyPeel(context), dense, directPeel(context)];
  let settledFrom = problem.settledFrom ?? (await bound(context));
  let frontier = { closedFrom: settledFrom, reached: 0 };
  yield settledFrom;
  run.meter.enter("peel");
  while (settledFrom > lowest) {
    if (frontier.closedFrom > lowest) frontier = await iteration(context, methods, frontier);
    else await peels.waitWhile();
    if (peels.settledFrom(frontier.closedFrom) < settledFrom) {
      settledFrom = peels.settledFrom(frontier.closedFrom);
      yield settledFrom;
    }
  }
}
