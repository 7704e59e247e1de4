// The table of a result that has a row for each edge, or with `keep` for each input row.

import type { Asked } from "../../src/edges/choice.js";
import type { EdgeList } from "../../src/edges/edge-sink.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import type { Spill } from "../../src/edges/spill.js";
import { UNBOUNDED } from "../../src/graph/candidate/candidate.js";
import type { Ingested } from "../../src/read/ingest.js";
import type { KeepOptions, ReadOptions } from "../../src/read/options.js";
import type { Run } from "../../src/runtime/run.js";
import type { RowSelection } from "../../src/write/edge-rows.js";
import { EdgeTable } from "../../src/write/edge-table.js";
import { keptTable } from "../../src/write/kept-table.js";
import type { Table, Written } from "../../src/write/table.js";
import { tally } from "../../src/write/tally.js";

interface EdgeResult {
  /** The computed columns, and their values by edge id. The first array decides which rows are selected. */
  names: string[];
  numbers: Int32Array[];
  select(spill: Spill): AsyncIterable<RowSelection> | Iterable<RowSelection>;
  /** The same rows in any order, if `select` can be called only once. */
  counted?: EdgeResult["select"];
}

export function edgeTable(
  run: Run,
  { list, rows: allRows, kept, chosen }: Ingested & { chosen?: Uint8Array },
  { keep, ids, repeats = "all" }: KeepOptions & ReadOptions,
  { names, numbers, select, counted = select }: EdgeResult,
): Table {
  const { upper, lower, spill } = list;
  const rows = kept && allRows;
  const values = { upper, lower, numbers };
  const edges = new EdgeTable(run, values, names, select(rows ?? spill));
  edges.only = chosen;
  async function written(): Promise<Written> {
    const everyRow = rows && repeats === "all" ? rows : spill;
    if (counted === EVERY_EDGE)
      return { rows: everyRow.rows, edges: spill.rows, upper: upper.codes.length, lower: lower.codes.length };
    const distinct = await tally(run, values, counted(spill), spill.rows);
    if (everyRow.rows === spill.rows) return distinct;
    return { ...distinct, rows: (await tally(run, values, counted(everyRow), everyRow.rows)).rows };
  }
  const table = kept ? keptTable(edges, kept, { all: keep === "all", idsAsText: ids === "text" }) : edges;
  return Object.assign(table, { written });
}

const EVERY_EDGE: EdgeResult["select"] = (spill) => [{ spill, least: 0, most: UNBOUNDED }];

export function atLeast(least: number): EdgeResult["select"] {
  return least === 0 ? EVERY_EDGE : (spill) => [{ spill, least, most: UNBOUNDED }];
}

/** Returns what narrows a selection by levels to the edges at the vertices that were asked for. */
export function narrowing(
  { memory }: Run,
  list: EdgeList,
  asked: Asked,
): (select: EdgeResult["select"]) => EdgeResult["select"] {
  if (!asked.some(Boolean)) return (select) => select;
  const ends = asked.map((vertices, side) => {
    if (!vertices) return undefined;
    const marks = memory.bytes(list[SIDES[side]].codes.length, "high").fill(0);
    for (const vertex of vertices) marks[vertex] = 1;
    return marks;
  });
  return (select) =>
    async function* (spill) {
      for await (const selection of select(spill)) yield { ...selection, ends };
    };
}
