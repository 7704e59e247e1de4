// Edges with the columns that were kept from their input rows.

import { Held, type KeptColumn, type KeptRows } from "../values/kept-rows.js";
import { BOOLEAN, INTEGER, REAL, TEXT } from "../values/types.js";
import { Out } from "./edge-rows.loops.js";
import type { EdgeTable } from "./edge-table.js";
import type { Cell, Column, Table } from "./table.js";

function columnOf({ name, held, type }: KeptColumn): Column {
  const within = (allowed: number): boolean => held !== 0 && (held & ~allowed) === 0;
  if (type) return { name, type: type.kind === "bytes" ? TEXT : type };
  if (within(Held.Boolean)) return { name, type: BOOLEAN };
  return {
    name,
    type: within(Held.Integer | Held.LongInteger) ? INTEGER : within(Held.Integer | Held.Real) ? REAL : TEXT,
  };
}

/** With `all`, the kept columns stand first, in the place of `u` and `v`. */
export function keptTable(edges: EdgeTable, kept: KeptRows, all: boolean): Table {
  const columns = kept.columns.map(columnOf);
  const valuesOf = (out: Int32Array, at: number): Cell[] => kept.read(out[at + Out.Source]);
  return {
    columns: all ? [...columns, ...edges.columns.slice(2)] : [...edges.columns, ...columns],
    rows: () =>
      edges.mapped((out, at) =>
        all
          ? valuesOf(out, at).concat(edges.cells(out, at).slice(2))
          : edges.labelled(out, at).concat(valuesOf(out, at)),
      ),
    graph: () => ({
      ...edges.graph(),
      attributes: [...edges.columns.slice(2), ...columns],
      rows: edges.mapped((out, at) => edges.cells(out, at).concat(valuesOf(out, at))),
    }),
  };
}
