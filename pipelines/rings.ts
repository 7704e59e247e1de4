import { type EdgeList, SIDES } from "../src/edges/edge-sink.js";
import { labelReader } from "../src/edges/labels/labels.js";
import type { Spill } from "../src/edges/spill.js";
import type { Ingested } from "../src/read/ingest.js";
import type { Input } from "../src/read/source.js";
import type { FoundRing } from "../src/rings/find-rings.js";
import { MemberStore, type StoredList } from "../src/rings/member-store.js";
import type { Run } from "../src/runtime/run.js";
import { REAL } from "../src/values/types.js";
import type { RowSelection } from "../src/write/edge-rows.js";
import {
  type Cell,
  type Column,
  inBatches,
  integerColumns,
  type OutputFormat,
  ROW_GARBAGE_BYTES,
  type Table,
} from "../src/write/table.js";
import { edgeTable } from "./shared/edge-results.js";
import { loadEdges } from "./shared/load.js";
import { memberColumns, roomForLists } from "./shared/members.js";
import type { EdgeOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  EDGE_CHECKS,
  type Keeping,
  type Kept,
  oneOf,
  wholeNumber,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { searchRings } from "./shared/ring-search.js";
import { type RingSummary, summaryOf } from "./shared/summary.js";
import { type VertexRow, vertexColumns } from "./shared/vertex-results.js";

export interface RingsOptions extends EdgeOptions {
  /** At most this many rings. Default: 20. */
  top?: number;
  /** A row for each member or each edge of each ring. */
  per?: "edge" | "vertex";
}

const CHECKS: Checks<RingsOptions> = { ...EDGE_CHECKS, top: wholeNumber(1), per: oneOf("edge", "vertex") };

/** A group that is far denser than its members' degrees explain. */
export interface Ring {
  /** From 1. */
  rank: number;
  /** Above 0. */
  score: number;
  upper: number;
  lower: number;
  /** All edges between its members, and how many their degrees would explain. */
  edges: number;
  expected: number;
  /** Edges over upper × lower. */
  density: number;
  upperMembers: (number | string)[];
  lowerMembers: (number | string)[];
}

export interface RingVertex extends VertexRow {
  rank: number;
  score: number;
  /** Its edges in the ring. */
  edges: number;
}

export interface RingEdge {
  u: number | string;
  v: number | string;
  rank: number;
}

const DEFAULT_TOP = 20;
const EDGE_COLUMNS = ["rank"];
const real = (name: string): Column => ({ name, type: REAL });

function ringTable(run: Run, list: EdgeList, store: MemberStore, found: FoundRing[]): Table {
  const labels = SIDES.map((side) => labelReader(list[side]));
  function* labelsOf(members: StoredList, side: number): Generator<number | string> {
    for (const vertex of store.read(members)) yield labels[side](vertex);
  }
  const rows = found.map(({ score, upper, lower, edges, expected, members }, index): Cell[] => {
    return [
      index + 1,
      score,
      upper,
      lower,
      edges,
      expected,
      edges / (upper * lower),
      ...members.map(labelsOf),
    ];
  });
  const figures = [
    ...integerColumns("rank"),
    real("score"),
    ...integerColumns(...SIDES, "edges"),
    real("expected"),
    real("density"),
  ];
  return { columns: [...figures, ...memberColumns(list)], rows: () => inBatches(run, rows) };
}

function memberTable(run: Run, list: EdgeList, store: MemberStore, found: FoundRing[]): Table {
  const { columns, cells } = vertexColumns(list);
  function* rows(): Generator<Cell[]> {
    for (const [index, { score, members, memberEdges }] of found.entries()) {
      for (const side of SIDES.keys()) {
        const edges = store.read(memberEdges[side]);
        for (const vertex of store.read(members[side]))
          yield [...cells(side, vertex), index + 1, score, edges.next().value];
      }
    }
  }
  return {
    columns: [...columns, ...integerColumns("rank"), real("score"), ...integerColumns("edges")],
    rows: () => inBatches(run, rows()),
  };
}

function evidenceTable(
  run: Run,
  loaded: Ingested,
  store: MemberStore,
  found: FoundRing[],
  options: RingsOptions,
): Table {
  const members = SIDES.map((side) => run.memory.bytes(loaded.list[side].codes.length));
  function* select(spill: Spill): Generator<RowSelection> {
    for (const [index, ring] of found.entries()) {
      for (const [side, marks] of members.entries()) {
        marks.fill(0);
        for (const vertex of store.read(ring.members[side])) marks[vertex] = 1;
      }
      yield { spill, members, number: index + 1 };
    }
  }
  return edgeTable(run, loaded, options, { names: EDGE_COLUMNS, numbers: [], select });
}

async function work(
  run: Run,
  input: Input,
  options: RingsOptions,
  format?: OutputFormat,
): Promise<Outcome<RingSummary>> {
  const { per, top = DEFAULT_TOP } = options;
  if (per === "vertex") run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await loadEdges(run, input, options, {
    edgeColumns: per === "edge" ? EDGE_COLUMNS : undefined,
    format,
  });
  const { list } = loaded;
  const requireList =
    !per && format === "parquet" ? roomForLists(run, list, run.memory.grant() / 8) : undefined;
  const store = new MemberStore(run);
  const found = await searchRings(run, list, store, top);
  run.meter.enter("write");
  return {
    table:
      per === "edge"
        ? evidenceTable(run, loaded, store, found, options)
        : { ...(per ? memberTable : ringTable)(run, list, store, found), requireList },
    summarize: async () => summaryOf(run, loaded, { rings: found.length }),
  };
}

/**
 * The groups that are far denser than their members' degrees explain, the most suspicious first; or with `per`, the
 * members or the edges of each.
 *
 * It decomposes a few ever smaller parts of the graph, without its popular core, in a quarter more memory than `decompose`.
 */
export function rings(
  input: Input,
  options: RingsOptions & Keeping & { per: "edge" },
): Results<Kept<RingEdge>, RingSummary>;
export function rings(input: Input, options: RingsOptions & { per: "edge" }): Results<RingEdge, RingSummary>;
export function rings(
  input: Input,
  options: RingsOptions & { per: "vertex" },
): Results<RingVertex, RingSummary>;
export function rings(input: Input, options?: RingsOptions & { per?: undefined }): Results<Ring, RingSummary>;
export function rings(
  input: Input,
  options?: RingsOptions,
): Results<Ring | RingEdge | RingVertex, RingSummary>;
export function rings(input: Input, options: RingsOptions = {}): Results<unknown, RingSummary> {
  checkOptions("rings", options, CHECKS);
  return new Job(options, (run, format) => work(run, input, options, format));
}
