// From graph to bitruss numbers: counts, runs the chosen algorithm, and keeps the checkpoint.

import { budgetedBitPc } from "../../src/bitruss/engine.js";
import type { Algorithm } from "../../src/bitruss/problem.js";
import { countingBytes } from "../../src/butterfly/count.js";
import { countLevels } from "../../src/butterfly/histogram.js";
import { exactCount } from "../../src/butterfly/per-vertex.js";
import { countGraph, type PassTotals } from "../../src/butterfly/tighten.js";
import { candidateBytes, UNBOUNDED } from "../../src/graph/candidate/candidate.js";
import type { GraphSize } from "../../src/graph/graph.js";
import type { Run } from "../../src/runtime/run.js";
import type { Loaded } from "./load.js";
import type { Options } from "./options.js";
import { type Counts, graphSummary, type Levels, type RunSummary, type Summary } from "./summary.js";

interface Solving {
  /** Levels from which `numbers` are final, ever lower. The work is done as this is read. */
  settled: AsyncGenerator<number>;
  /** Does what work is left, once. */
  finish(): Promise<Omit<Summary, keyof RunSummary>>;
}

export function countsOf(loaded: Loaded, { butterflies, maxSupport }: PassTotals): Counts {
  return { ...graphSummary(loaded), butterflies: exactCount(butterflies), maxSupport };
}

export async function levelsOf(run: Run, { list, bounds: numbers }: Loaded, minK = 0): Promise<Levels> {
  const levels = await run.team.here(countLevels(numbers, Math.max(1, minK), UNBOUNDED));
  const zeros = minK > 0 ? 0 : levels.reduce((left, [, edges]) => left - edges, list.spill.rows);
  return {
    maxBitruss: levels.at(-1)?.[0] ?? 0,
    histogram: Object.fromEntries(zeros > 0 ? [[0, zeros], ...levels] : levels),
  };
}

/** `support`, if given, receives each edge's butterflies in the whole graph. */
export async function solve(
  run: Run,
  loaded: Loaded,
  options: Options,
  support?: Int32Array,
): Promise<Solving> {
  const { graph, bounds, list, checkpoint } = loaded;
  const { algorithm: name = "auto", minK = 0 } = options;
  const algorithm: Algorithm =
    name === "auto"
      ? budgetedBitPc
      : (await import("../../src/paper/algorithms.js")).paperAlgorithm(name, options.tau);
  const whole = await countGraph(run, graph, bounds);
  support?.set(bounds);
  const settledFrom = await checkpoint?.loadState(list.spill, bounds);
  const effort = { iterations: 0, supportUpdates: 0, peakIndexBytes: 0 };
  async function* settle(): AsyncGenerator<number> {
    for await (const level of algorithm(run, {
      graph,
      bounds,
      whole,
      lowest: Math.max(1, minK),
      settledFrom,
      effort,
    })) {
      if (level !== settledFrom) await checkpoint?.saveState(list.spill, bounds, level);
      yield level;
    }
  }
  const settled = settle();
  return {
    settled,
    async finish() {
      while (!(await settled.next()).done);
      const levels = await levelsOf(run, loaded, minK);
      return { ...countsOf(loaded, whole), ...levels, algorithm: name, ...effort, resumed: loaded.resumed };
    },
  };
}

/** What counting needs beside the graph. */
export function countBytes(size: GraphSize, { onDisk }: { onDisk: boolean }): number {
  return candidateBytes(size) + countingBytes(size, onDisk);
}
