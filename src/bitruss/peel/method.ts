// A way to peel a candidate subgraph. An iteration takes the cheapest that fits.

import type { Selection } from "../../graph/candidate/candidate.js";
import type { Run } from "../../runtime/run.js";
import type { Planner } from "../plan/planner.js";
import type { Problem } from "../problem.js";
import type { Peels } from "./peels.js";

/** One try at an iteration. */
export interface Attempt {
  selection: Selection;
  /** The latest candidate of this iteration whose index did not fit. */
  oversize?: Selection;
  /** Set on the second try at one index: the bytes to set aside for its blooms. */
  reserve?: number;
}

export type Outcome =
  /** The numbers from `epsilon` up are final, or will be when the peel that was started ends. */
  | { kind: "peeled"; epsilon: number; assigned: boolean }
  /** The index may fit once the peels under way have ended, and with this much set aside. */
  | { kind: "crowded"; reserve: number }
  /** The index does not fit. */
  | { kind: "oversize" }
  /** The peel had too many levels to go through. Some open edge reaches `reached`, and none is above `top`. */
  | { kind: "gave up"; reached: number; top: number };

export interface PeelMethod {
  /** As the planner measures effort (see workload.ts); infinite if the method cannot take the candidate. */
  cost(attempt: Attempt): number | Promise<number>;
  /** Peels from level ε − 1, and lowers the bound of each open edge to the level at which it goes. */
  peel(attempt: Attempt): Promise<Outcome>;
}

/** What the methods of one decomposition share. */
export interface Context {
  run: Run;
  problem: Problem;
  planner: Planner;
  peels: Peels;
}
