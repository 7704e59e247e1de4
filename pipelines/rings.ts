import type { EdgeList } from "../src/edges/edge-sink.js";
import { SIDES } from "../src/edges/edge-sink.js";
import { labelReader } from "../src/edges/labels/labels.js";
import type { Spill } from "../src/edges/spill.js";
import { UNBOUNDED } from "../src/graph/candidate/candidate.js";
import type { Ingested } from "../src/read/ingest.js";
import type { Input } from "../src/read/source.js";
import type { FoundRing } from "../src/rings/find-rings.js";
import { findRings, markRing } from "../src/rings/find-rings.js";
import type { StoredList } from "../src/rings/member-store.js";
import { MemberStore } from "../src/rings/member-store.js";
import type { Run } from "../src/runtime/run.js";
import type { RowSelection } from "../src/write/edge-rows.js";
import type { Cell, Column, OutputFormat, Table } from "../src/write/table.js";
import { inBatches, integerColumns, ROW_GARBAGE_BYTES } from "../src/write/table.js";
import { edgeTable } from "./shared/edge-results.js";
import { loadEdges } from "./shared/load.js";
import { memberColumns, roomForLists } from "./shared/members.js";
import type { Keeping, Kept, Options } from "./shared/options.js";
import { withoutEngine } from "./shared/options.js";
import type { Outcome, Results } from "./shared/results.js";
import { Job } from "./shared/results.js";
import type { RingSummary } from "./shared/summary.js";
import { graphSummary, runSummary } from "./shared/summary.js";
import type { VertexRow } from "./shared/vertex-results.js";
import { vertexColumns } from "./shared/vertex-results.js";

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
const real = (name: string): Column => ({ name, type: "real" });

function ringTable(
  run: Run,
  list: EdgeList,
  store: MemberStore,
  found: FoundRing[],
  options: Options,
): Table {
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
  return { columns: [...figures, ...memberColumns(list, options)], rows: () => inBatches(run, rows) };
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
  options: Options,
): Table {
  const ranks = run.memory.ints(found.length);
  ranks.set(found.map((_, index) => index + 1));
  async function* select(spill: Spill): AsyncGenerator<RowSelection> {
    for (const [index, { members }] of found.entries()) {
      await markRing(
        run,
        loaded.list,
        spill,
        members.map((list) => store.read(list)),
        index,
      );
      yield { spill, least: 1, most: UNBOUNDED };
    }
  }
  return edgeTable(run, loaded, options, { names: EDGE_COLUMNS, numbers: [ranks], select });
}

async function work(
  run: Run,
  input: Input,
  options: Options,
  format?: OutputFormat,
): Promise<Outcome<RingSummary>> {
  const { per, top = DEFAULT_TOP } = options;
  if (per === "vertex") run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await loadEdges(run, input, withoutEngine(options), {
    edgeColumns: per === "edge" ? EDGE_COLUMNS : undefined,
    format,
  });
  const { list } = loaded;
  const requireList =
    !per && format === "parquet" ? roomForLists(run, list, run.memory.available / 8, options) : undefined;
  const store = new MemberStore(run);
  const found = await findRings(run, list, store, top);
  run.meter.enter("write");
  return {
    table:
      per === "edge"
        ? evidenceTable(run, loaded, store, found, options)
        : { ...(per ? memberTable : ringTable)(run, list, store, found, options), requireList },
    summarize: async () => ({ ...graphSummary(loaded), rings: found.length, ...runSummary(run, loaded) }),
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
  options: Options & Keeping & { per: "edge" },
): Results<Kept<RingEdge>, RingSummary>;
export function rings(input: Input, options: Options & { per: "edge" }): Results<RingEdge, RingSummary>;
export function rings(input: Input, options: Options & { per: "vertex" }): Results<RingVertex, RingSummary>;
export function rings(input: Input, options?: Options & { per?: undefined }): Results<Ring, RingSummary>;
export function rings(input: Input, options?: Options): Results<Ring | RingEdge | RingVertex, RingSummary>;
export function rings(input: Input, options: Options = {}): Results<unknown, RingSummary> {
  return new Job(options, (run, format) => work(run, input, options, format));
}
