// A way for an iteration to peel its candidate subgraph: by an index, or without one where none fits. The table is no
// such method: it is chosen before the first iteration, and takes all levels above some ε at once (see engine.ts).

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

/** Peels from level ε − 1, and lowers the bound of each open edge to the level at which it goes. */
export type PeelMethod = (context: Context, attempt: Attempt) => Promise<Outcome>;

/** What the methods of one decomposition share. */
export interface Context {
  run: Run;
  problem: Problem;
  planner: Planner;
  peels: Peels;
}
