// What the loops of a table's peel share on one thread. peel.loops.ts has the method.

import type { Real } from "../../runtime/wasm/intrinsics.js";
import type { Table } from "./table.js";

export interface TablePeel {
  table: Table;
  /** The shard that this thread prefers, and the one that it works on. */
  home: number;
  shard: number;
  level: number;

  /** A round goes through the shard's watches up to `end`, after which all are empty, and has come to `watch`. */
  watch: number;
  end: number;
  /** The next shelf of that watch, or -1 if it has not been entered. */
  shelf: number;
  /** The least support that an edge on the watches before it can have, or -1 if something has changed in this round. */
  least: number;

  /** In the latest stretch of work: supports made, the twins that were charged, and steps along a list. */
  supports: number;
  twins: Real;
  steps: Real;
}
