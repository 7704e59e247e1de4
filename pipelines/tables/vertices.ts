// The columns that name a vertex of either side.

import type { Asked } from "../../src/edges/choice.js";
import { SIDES, vertexCount } from "../../src/edges/edge-sink.js";
import { labelReader } from "../../src/edges/labels/labels.js";
import type { Run } from "../../src/runtime/run.js";
import { TEXT } from "../../src/values/types.js";
import {
  type Cell,
  type Column,
  inBatches,
  integerColumns,
  labelType,
  type Table,
} from "../../src/write/table.js";
import { listedVertices } from "../shared/asked.js";
import type { LoadedEdges } from "../shared/load.js";

/** `id` is a number only if both sides are numeric, so that the column has one type. */
export interface VertexRow {
  side: "upper" | "lower";
  id: number | string;
  /** With a table of names; null if it lacks the vertex. */
  name?: string | null;
}

export function idColumns(both: { numeric: boolean }): Column[] {
  return [
    { name: "side", type: TEXT },
    { name: "id", type: labelType(both) },
  ];
}

export type Named = Pick<LoadedEdges, "list" | "names">;

/** The columns, and their cells for a vertex of the upper side, 0, or the lower. */
export function vertexColumns({ list, names }: Named): {
  columns: Column[];
  cells(side: number, vertex: number): Cell[];
} {
  const numeric = list.upper.numeric && list.lower.numeric;
  const labels = SIDES.map((side) => labelReader({ ...list[side], numeric }));
  return {
    columns: [...idColumns({ numeric }), ...(names.length > 0 ? [{ name: "name", type: TEXT }] : [])],
    cells: (side, vertex) =>
      names.length > 0
        ? [SIDES[side], labels[side](vertex), names[side]?.(vertex) ?? null]
        : [SIDES[side], labels[side](vertex)],
  };
}

/** A row for every vertex, or each that was asked for, the upper side first. `valuesOf` is called as each side's turn comes. */
export function vertexTable(
  run: Run,
  graph: Named,
  names: string[],
  valuesOf: (side: number) => Promise<(vertex: number) => Cell[]>,
  asked: Asked = [],
): Table {
  const { list } = graph;
  const { columns, cells } = vertexColumns(graph);
  function* ofSide(side: number, values: (vertex: number) => Cell[]): Generator<Cell[]> {
    for (const vertex of listedVertices(asked, side, list[SIDES[side]].codes.length)) {
      const row = cells(side, vertex);
      for (const value of values(vertex)) row.push(value);
      if (vertex % 4096 === 0)
        run.meter.written((side * list.upper.codes.length + vertex) / vertexCount(list));
      yield row;
    }
  }
  return {
    columns: [...columns, ...integerColumns(...names)],
    async *rows() {
      for (const side of SIDES.keys()) yield* inBatches(run, ofSide(side, await valuesOf(side)));
    },
  };
}
