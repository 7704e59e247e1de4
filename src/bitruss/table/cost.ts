// What peeling a candidate by a table takes, in the planner's unit of effort (see workload.ts).

import type { PassTotals } from "../../butterfly/tighten.js";
import { type TableShape, tableBytes } from "./build-table.js";

/**
 * While the table is in cache: making a support, and each step along its row; filling and emptying the table, for each
 * pair of edges in a row; and a cell.
 */
export const COST = { support: 12, step: 0.18, square: 0.7, cell: 0.3 };
const CACHED_BYTES = 8 * 2 ** 20;
/** What all that grows by, each time that the table doubles beyond the cache. */
const SLOWER_PER_DOUBLING = 1 / 4;
/** An edge's support is made about this many times for each unit of `pathsPerButterfly`. */
const SUPPORTS_PER_PATH = 1.5;

/** How much faster a column's clock runs than its edges lose butterflies: 1 in a complete block. */
export function pathsPerButterfly({ edges, rows, columns }: TableShape, meanSupport: number): number {
  return Math.max(1, (rows.squares * columns.squares) / (edges * edges * Math.max(1, meanSupport)));
}

export function tableEffort(shape: TableShape, paths: number): number {
  const { edges, rows, columns } = shape;
  // By the time that an edge is looked at, its row has lost half its length.
  const supports = SUPPORTS_PER_PATH * paths * (COST.support * edges + (COST.step * rows.squares) / 2);
  const doublings = Math.log2(Math.max(1, tableBytes(shape) / CACHED_BYTES));
  return (
    (supports + COST.square * rows.squares + COST.cell * columns.vertices ** 2) *
    (1 + SLOWER_PER_DOUBLING * doublings)
  );
}

/** An index costs what the planner reckons up to this mean size of its blooms, and this share more for each doubling. */
const LARGE_BLOOMS = { size: 96, perDoubling: 0.3 };

/** A large bloom charges its edges again each time that it has shrunk by some share, so an index costs more by its logarithm. */
export function bloomFactor({ butterflies, bloomWedges }: PassTotals): number {
  const meanSize = (2 * Number(butterflies)) / Math.max(1, bloomWedges);
  return 1 + LARGE_BLOOMS.perDoubling * Math.log2(Math.max(1, meanSize / LARGE_BLOOMS.size));
}
