// Edges with the columns that were kept from their input rows.

import type { KeptColumn } from "../read/rows/kept.js";
import { Held, type KeptRows } from "../read/rows/kept.js";
import { Out } from "./edge-rows.loops.js";
import type { EdgeTable } from "./edge-table.js";
import type { Cell, Column, Table } from "./table.js";

function columnOf({ name, held, stored }: KeptColumn): Column {
  const kinds = held & ~Held.Untyped;
  const within = (allowed: number): boolean => kinds !== 0 && (kinds & ~allowed) === 0;
  if (within(Held.Boolean)) return { name, stored, type: "boolean" };
  return {
    name,
    stored,
    type: within(Held.Integer | Held.LongInteger)
      ? "integer"
      : within(Held.Integer | Held.Real)
        ? "real"
        : "text",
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
