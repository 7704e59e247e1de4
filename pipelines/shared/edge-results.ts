// The table of a result that has a row for each edge, or with `keep` for each input row.

import type { Spill } from "../../src/edges/spill.js";
import { UNBOUNDED } from "../../src/graph/candidate/candidate.js";
import type { Ingested } from "../../src/read/ingest.js";
import type { KeepOptions } from "../../src/read/options.js";
import type { Run } from "../../src/runtime/run.js";
import type { RowSelection } from "../../src/write/edge-rows.js";
import { EdgeTable } from "../../src/write/edge-table.js";
import { keptTable } from "../../src/write/kept-table.js";
import type { Table } from "../../src/write/table.js";

interface EdgeResult {
  /** The computed columns, and their values by edge id. The first array decides which rows are selected. */
  names: string[];
  numbers: Int32Array[];
  select(spill: Spill): AsyncIterable<RowSelection> | Iterable<RowSelection>;
}

export function edgeTable(
  run: Run,
  { list, rows, kept }: Ingested,
  { keep }: KeepOptions,
  { names, numbers, select }: EdgeResult,
): Table {
  const edges = new EdgeTable(
    run,
    { upper: list.upper, lower: list.lower, numbers },
    names,
    select(rows ?? list.spill),
  );
  return kept ? keptTable(edges, kept, keep === "all") : edges;
}

export function atLeast(least: number): EdgeResult["select"] {
  return (spill) => [{ spill, least, most: UNBOUNDED }];
}
