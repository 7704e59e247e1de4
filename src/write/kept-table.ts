// Edges with the columns that were kept from their input rows.

import { heldType, type KeptColumn, type KeptRows } from "../values/kept-rows.js";
import { TEXT } from "../values/types.js";
import { textOf } from "../values/value.js";
import { Out } from "./edge-rows.loops.js";
import type { EdgeTable } from "./edge-table.js";
import type { Cell, Column, Table } from "./table.js";

interface Keeping {
  /** The kept columns stand first, in the place of `u` and `v`. */
  all: boolean;
  idsAsText: boolean;
}

/** With `spelled`, what came from a text file is as it stood there. */
export function keptTable(edges: EdgeTable, kept: KeptRows, keeping: Keeping, spelled = false): Table {
  const { all, idsAsText } = keeping;
  const asText = kept.columns.flatMap(({ isId }, place) => (isId && idsAsText ? place : []));
  const columnOf = ({ name, heading, held, type = heldType(held) }: KeptColumn, place: number): Column => ({
    name: (spelled && all && heading) || name,
    type: type.kind === "bytes" || asText.includes(place) ? TEXT : type,
  });
  const columns = kept.columns.map(columnOf);
  const valuesOf = (out: Int32Array, at: number): Cell[] => {
    const values = kept.read(out[at + Out.Source], spelled);
    for (const place of asText) if (values[place] !== null) values[place] = textOf(values[place]);
    return values;
  };
  const ends = kept.columns.filter(({ isId }) => isId).map(({ name }) => name);
  return {
    columns: all ? [...columns, ...edges.columns.slice(2)] : [...edges.columns, ...columns],
    rows: () =>
      edges.mapped((out, at) =>
        all
          ? valuesOf(out, at).concat(edges.cells(out, at).slice(2))
          : edges.labelled(out, at).concat(valuesOf(out, at)),
      ),
    asSpelled: () => keptTable(edges, kept, keeping, true),
    hasOddLabels: () => edges.hasOddLabels(all ? ends : undefined),
    graph: () => ({
      ...edges.graph(),
      attributes: [...edges.columns.slice(2), ...columns],
      rows: edges.mapped((out, at) => edges.cells(out, at).concat(valuesOf(out, at))),
    }),
  };
}
