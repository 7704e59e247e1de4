// What peeling a candidate by a table takes, in the planner's unit of effort (see workload.ts).

import type { PassTotals } from "../../butterfly/tighten.js";
import { type TableShape, tableBytes } from "./build-table.js";

/**
 * While the table is small: making a support, and each step along its row; filling and emptying the table, for each
 * pair of edges in a row; and a cell.
 */
export const COST = { support: 20, step: 0.12, square: 0.8, cell: 1.4 };
/** What a support's cost grows by, each time that the table doubles beyond so many bytes; and a pair's, as the cells do. */
const SLOWER = {
  support: { bytes: 32 * 2 ** 20, perDoubling: 0.1 },
  square: { bytes: 8 * 2 ** 20, perDoubling: 0.55 },
};
/** An edge's support is made about this many times, and so many more for each unit of `pathsPerButterfly`. */
const SUPPORTS = { least: 4, perPath: 1.5 };

const growth = (ratio: number, perDoubling: number): number =>
  1 + perDoubling * Math.log2(Math.max(1, ratio));

/** How much faster a column's clock runs than its edges lose butterflies: 1 in a complete block. */
export function pathsPerButterfly({ edges, rows, columns }: TableShape, pass: PassTotals): number {
  const meanSupport = (4 * Number(pass.butterflies)) / pass.edges;
  return Math.max(1, (rows.squares * columns.squares) / (edges * edges * Math.max(1, meanSupport)));
}

/** Of a table in which the edges of a denser candidate are closed. It is filled with them again, and peels the others. */
export function bandEffort(shape: TableShape, closed: TableShape, paths: number): number {
  return tableEffort(shape, paths) - tableEffort(closed, paths) + pairsEffort(closed) / 2;
}

function pairsEffort({ rows, columns }: TableShape): number {
  const cells = columns.vertices ** 2;
  return (
    COST.square * rows.squares * growth((4 * cells) / SLOWER.square.bytes, SLOWER.square.perDoubling) +
    COST.cell * cells
  );
}

export function tableEffort(shape: TableShape, paths: number): number {
  const { edges, rows } = shape;
  // By the time that an edge is looked at, its row has lost half its length.
  const supports =
    (SUPPORTS.least + SUPPORTS.perPath * paths) * (COST.support * edges + (COST.step * rows.squares) / 2);
  return (
    supports * growth(tableBytes(shape) / SLOWER.support.bytes, SLOWER.support.perDoubling) +
    pairsEffort(shape)
  );
}

/** An index costs what the planner reckons up to this mean size of its blooms, and this share more for each doubling. */
const LARGE_BLOOMS = { size: 96, perDoubling: 0.3 };
/** In rows shorter than this many edges have the same support, and a bloom loses them in few rounds. */
const LONG_ROW = 64;

/** A large bloom charges its edges again each time that it has shrunk by some share, so an index costs more by its logarithm. */
export function bloomFactor({ butterflies, bloomWedges }: PassTotals, { edges, rows }: TableShape): number {
  const meanSize = (2 * Number(butterflies)) / Math.max(1, bloomWedges);
  const gradual = Math.min(1, rows.squares / edges / LONG_ROW);
  return growth(meanSize / LARGE_BLOOMS.size, gradual * LARGE_BLOOMS.perDoubling);
}
