// Rings as tables: a row for each ring, each member or each edge.

import { SIDES } from "../../src/edges/edge-sink.js";
import type { Spill } from "../../src/edges/spill.js";
import { RingRows } from "../../src/rings/inside.js";
import type { FoundRing, RingList } from "../../src/rings/ring.js";
import { formatWindow } from "../../src/rings/windows.js";
import type { Run } from "../../src/runtime/run.js";
import { REAL, TEXT } from "../../src/values/types.js";
import type { RowSelection } from "../../src/write/edge-rows.js";
import { type Cell, type Column, inBatches, integerColumns, type Table } from "../../src/write/table.js";
import type { LoadedEdges } from "../shared/load.js";
import type { EdgeOptions } from "../shared/options.js";
import { edgeTable } from "./edges.js";
import { memberColumns } from "./members.js";
import { type Named, vertexColumns } from "./vertices.js";

type Listing = Omit<RingList, "rings"> & { rings: (FoundRing & { rank: number })[] };

const reals = (...names: string[]): Column[] => names.map((name) => ({ name, type: REAL }));
const isoTime = (seconds: number): string => new Date(1000 * seconds).toISOString().replace(".000", "");

export function ringTable(run: Run, graph: Named, { rings, store, log }: Listing): Table {
  const members = memberColumns(graph);
  function* rows(): Generator<Cell[]> {
    for (const { rank, score, upper, lower, edges, expected, when, meanRating, ...ring } of rings)
      yield [
        ...[rank, score, upper, lower, edges, expected, edges / (upper * lower)],
        ...members.cells((side) => store.read(ring.members[side])),
        edges / expected,
        ...(when ? [isoTime(when.from), isoTime(when.to), formatWindow(when.window)] : []),
        ...(meanRating === undefined ? [] : [meanRating]),
      ];
  }
  const columns = [
    ...integerColumns("rank"),
    ...reals("score"),
    ...integerColumns(...SIDES, "edges"),
    ...reals("expected", "density"),
    ...members.columns,
    ...reals("lift"),
    ...(log.times ? ["from", "to", "window"].map((name) => ({ name, type: TEXT })) : []),
    ...(log.ratings ? reals("meanRating") : []),
  ];
  return { columns, rows: () => inBatches(run, rows()) };
}

/** With `only`, each vertex of that side comes once. */
export function ringVertexTable(
  run: Run,
  graph: Named,
  { rings, store, degrees }: Listing,
  only?: "upper" | "lower",
): Table {
  const { columns, cells } = vertexColumns(graph);
  const seen = only && run.memory.bytes(graph.list[only].codes.length).fill(0);
  function* rows(): Generator<Cell[]> {
    for (const { rank, score, members, memberEdges } of rings) {
      for (const side of only ? [SIDES.indexOf(only)] : SIDES.keys()) {
        const counts = store.read(memberEdges[side]);
        for (const vertex of store.read(members[side])) {
          const [edges, degree] = [counts.next().value, degrees[side][vertex]];
          if (!seen?.[vertex]) yield [...cells(side, vertex), rank, score, edges, degree, edges / degree];
          if (seen) seen[vertex] = 1;
        }
      }
    }
  }
  return {
    columns: [
      ...columns,
      ...integerColumns("rank"),
      ...reals("score"),
      ...integerColumns("edges", "degree"),
      ...reals("share"),
    ],
    rows: () => inBatches(run, rows()),
  };
}

export function ringEdgeTable(
  run: Run,
  loaded: LoadedEdges,
  { rings, store, log, scales }: Listing,
  options: EdgeOptions,
): Table {
  const members = SIDES.map((side) => run.memory.bytes(loaded.list[side].codes.length));
  const inside = log.times || log.ratings ? new RingRows(run, log, scales, store) : undefined;
  async function* select(spill: Spill): AsyncGenerator<RowSelection> {
    for (const ring of rings) {
      for (const [side, marks] of members.entries()) {
        marks.fill(0);
        for (const vertex of store.read(ring.members[side])) marks[vertex] = 1;
      }
      inside?.choose(ring);
      const pairs = inside && (await run.team.here(inside.pairs()));
      yield { spill, members, pairs, number: ring.rank };
      if (pairs) run.memory.free(pairs);
    }
  }
  return edgeTable(run, loaded, options, { names: ["rank"], numbers: [], select });
}
