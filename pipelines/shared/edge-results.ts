// The table of a result that has a row for each edge.

import type { Spill } from "../../src/edges/spill.js";
import { UNBOUNDED } from "../../src/graph/candidate/candidate.js";
import type { Ingested } from "../../src/read/ingest.js";
import type { Run } from "../../src/runtime/run.js";
import type { RowSelection } from "../../src/write/edge-rows.js";
import { EdgeTable } from "../../src/write/edge-table.js";

interface EdgeResult {
  /** The computed columns, and their values by edge id. The first array decides which rows are selected. */
  names: string[];
  numbers: Int32Array[];
  select(spill: Spill): AsyncIterable<RowSelection> | Iterable<RowSelection>;
}

export function edgeTable(run: Run, { list }: Ingested, { names, numbers, select }: EdgeResult): EdgeTable {
  return new EdgeTable(run, { upper: list.upper, lower: list.lower, numbers }, names, select(list.spill));
}

export function atLeast(least: number): EdgeResult["select"] {
  return (spill) => [{ spill, least, most: UNBOUNDED }];
}
