// What every algorithm, the engine or one of the paper's, is given and must do.

import type { PassTotals } from "../butterfly/tighten.js";
import type { Graph } from "../graph/graph.js";
import type { Run } from "../runtime/run.js";

export interface Effort {
  iterations: number;
  supportUpdates: number;
  peakIndexBytes: number;
}

/** An algorithm lowers `bounds` from the supports to the bitruss numbers, from `lowest` up. */
export interface Problem {
  graph: Graph;
  bounds: Int32Array;
  /** The count of the whole graph. */
  whole: PassTotals;
  /** Numbers below this level are not wanted; at least 1. */
  lowest: number;
  /** Set if `bounds` is the saved state of an earlier run, final from this level up. */
  settledFrom?: number;
  effort: Effort;
}

/** Yields ever lower levels from which the numbers are final, and `lowest` or less at the end. */
export type Algorithm = (run: Run, problem: Problem) => AsyncGenerator<number>;
