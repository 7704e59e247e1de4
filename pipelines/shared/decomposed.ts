// The one way from a graph to its bitruss numbers. They are computed, taken up from a checkpoint of the same edges,
// or taken from a saved graph, or from any other input once they are proved; in each case they are right for the edges that were read.

import { budgetedBitPc } from "../../src/bitruss/engine.js";
import type { Algorithm } from "../../src/bitruss/problem.js";
import { countLevels, edgesIn } from "../../src/butterfly/histogram.js";
import { countGraph, type PassTotals } from "../../src/butterfly/tighten.js";
import type { EdgeList } from "../../src/edges/edge-sink.js";
import { UNBOUNDED } from "../../src/graph/candidate/candidate.js";
import type { Graph } from "../../src/graph/graph.js";
import type { Run } from "../../src/runtime/run.js";
import type { RowColumn } from "../../src/values/row-column.js";
import { placeClaims } from "../../src/verify/claims.js";
import type { Loaded } from "./load.js";
import type { EngineOptions } from "./options.js";
import { type Figures, type Levels, savedFigures, totalsOf } from "./summary.js";

interface Decomposed {
  list: EdgeList;
  graph: Graph;
  /** By edge id. They are final from the last level that `settled` has given. */
  numbers: Int32Array;
  /** Ever lower levels. The work is done as this is read. */
  settled: AsyncIterable<number> | Iterable<number>;
  /** Does what work is left. Numbers that were proved come with no figures of an algorithm. */
  finish(): Promise<Figures>;
}

type Graphed = Pick<Loaded, "list" | "graph" | "bounds"> & Partial<Loaded>;

async function levelsOf(run: Run, { list, bounds: numbers }: Graphed, minK = 0): Promise<Levels> {
  const counted = await run.team.here(countLevels(numbers, Math.max(1, minK), UNBOUNDED));
  const zeros = minK > 0 ? 0 : list.spill.rows - edgesIn(counted);
  const histogram: Levels["histogram"] = zeros > 0 ? { 0: zeros } : {};
  counted.levels.forEach((level, at) => {
    histogram[level] = counted.edges[at];
  });
  return { maxBitruss: counted.levels.at(-1) ?? 0, histogram };
}

/** A proof mostly takes about half the time of a decomposition. It must cover all levels, though, where `minK` need not. */
function triesProof({ given }: Graphed, { minK, algorithm, checkpoint }: EngineOptions): boolean {
  return given !== undefined && !minK && !algorithm && !checkpoint;
}

async function provesGiven(run: Run, { list, graph, bounds, given, inputs }: Graphed): Promise<boolean> {
  const { findFault } = await import("../../src/verify/verify.js");
  run.meter.enter("verify");
  const fault =
    (await placeClaims(run, list.spill, given as RowColumn, bounds, -1)) ??
    (await findFault(run, graph, bounds, 0));
  if (fault)
    run.warn(`${inputs?.[0].file}: its bitruss numbers do not fit its edges, and were computed again`);
  return !fault;
}

/** `takeSupports`, if given, is lent each edge's butterflies in the whole graph. */
export async function decomposed(
  run: Run,
  loaded: Graphed,
  options: EngineOptions,
  takeSupports?: (supports: Int32Array) => unknown,
): Promise<Decomposed> {
  const { list, graph, bounds, checkpoint } = loaded;
  const { algorithm: name = "auto", minK = 0 } = options;
  async function counted(): Promise<PassTotals> {
    run.meter.enter("count");
    const totals = await countGraph(run, graph, bounds);
    await takeSupports?.(bounds);
    return totals;
  }
  let whole = takeSupports && (await counted());
  if (loaded.saved && loaded.given && !options.algorithm && !options.checkpoint) {
    await placeClaims(run, list.spill, loaded.given, bounds, -1);
    const totals = savedFigures(loaded.saved);
    const finish = async (): Promise<Figures> => ({ ...totals, ...(await levelsOf(run, loaded, minK)) });
    return { list, graph, numbers: bounds, settled: [0], finish };
  }
  if (triesProof(loaded, options) && (await provesGiven(run, loaded))) {
    const totals = whole && totalsOf(whole);
    const finish = async (): Promise<Figures> => ({ ...totals, ...(await levelsOf(run, loaded)) });
    return { list, graph, numbers: bounds, settled: [0], finish };
  }

  const algorithm: Algorithm =
    name === "auto"
      ? budgetedBitPc
      : (await import("../../src/paper/algorithms.js")).paperAlgorithm(name, options.tau);
  // A proof that fails has overwritten the supports.
  if (!whole || triesProof(loaded, options)) whole = await counted();
  const totals = whole;
  const settledFrom = await checkpoint?.loadState(list.spill, bounds);
  const effort = { iterations: 0, supportUpdates: 0, peakIndexBytes: 0 };
  async function* settle(): AsyncGenerator<number> {
    // The engine gives its first level when it has tightened the bounds.
    let bounding = name === "auto";
    run.meter.enter(bounding ? "bound" : "peel");
    for await (const level of algorithm(run, {
      graph,
      bounds,
      whole: totals,
      lowest: Math.max(1, minK),
      settledFrom,
      effort,
    })) {
      if (level !== settledFrom) await checkpoint?.saveState(list.spill, bounds, level);
      if (bounding) run.meter.enter("peel");
      bounding = false;
      yield level;
    }
  }
  const settled = settle();
  async function finish(): Promise<Figures> {
    while (!(await settled.next()).done);
    const levels = await levelsOf(run, loaded, minK);
    return {
      ...totalsOf(totals),
      ...levels,
      algorithm: name,
      ...effort,
      resumed: checkpoint?.resumed ?? false,
    };
  }
  return { list, graph, numbers: bounds, settled, finish };
}
