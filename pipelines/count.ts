import { butterfliesAt, type Count, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { countBytes, countGraph } from "../src/butterfly/tighten.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { integerColumns, type OutputFormat, ROW_GARBAGE_BYTES, type Table } from "../src/write/table.js";
import { type Loaded, load } from "./shared/load.js";
import type { NameOptions } from "./shared/names.js";
import { hasNames, NAME_CHECKS } from "./shared/names.js";
import type { EdgeOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  EDGE_CHECKS,
  type Keeping,
  type Kept,
  oneOf,
  refuseIf,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type CountSummary, type Counts, graphSummary, summaryOf, totalsOf } from "./shared/summary.js";
import { atLeast, edgeTable } from "./tables/edges.js";
import { type VertexRow, vertexTable } from "./tables/vertices.js";

export interface CountOptions extends EdgeOptions, NameOptions {
  /** A row for each edge or vertex, and not one of totals. */
  per?: "edge" | "vertex";
}

const CHECKS: Checks<CountOptions> = { ...EDGE_CHECKS, ...NAME_CHECKS, per: oneOf("edge", "vertex") };

export interface EdgeCount {
  u: number | string;
  v: number | string;
  support: number;
}

export interface VertexCount extends VertexRow {
  butterflies: Count;
}

function butterflyTable(run: Run, loaded: Loaded): Table {
  const { list, bounds: supports } = loaded;
  const sums = run.memory.ints(2 * Math.max(list.upper.codes.length, list.lower.codes.length));
  return vertexTable(run, loaded, ["butterflies"], async (side) => {
    await sumAtVertices(run, list.spill, side, supports, sums);
    return (vertex) => [butterfliesAt(sums, vertex)];
  });
}

function totalTable({ filtered: _filtered, skipped: _skipped, ...counts }: Counts): Table {
  return {
    columns: integerColumns(...Object.keys(counts)),
    async *rows() {
      yield [Object.values(counts)];
    },
  };
}

async function work(
  run: Run,
  input: Input,
  options: CountOptions,
  format?: OutputFormat,
): Promise<Outcome<CountSummary>> {
  const names = ["support"];
  if (options.per === "vertex") run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(run, input, options, {
    bytes: countBytes,
    edgeColumns: options.per === "edge" ? names : undefined,
    format,
  });
  const { graph, bounds: supports } = loaded;
  run.meter.enter("count");
  const totals = totalsOf(await countGraph(run, graph, supports));
  run.meter.enter("write");
  const summarize = async (): Promise<CountSummary> => summaryOf(run, loaded, totals);
  if (options.per === undefined)
    return { table: totalTable({ ...graphSummary(loaded), ...totals }), summarize };
  if (options.per === "vertex") return { table: butterflyTable(run, loaded), summarize };
  return {
    table: edgeTable(run, loaded, options, { names, numbers: [supports], select: atLeast(0) }),
    summarize,
  };
}

/**
 * Butterflies, exactly: one row of totals, which `summary()` has too, or with `per` a row for each edge or vertex.
 *
 * One pass over the wedges, on all threads, with no index.
 */
export function count(
  input: Input,
  options: CountOptions & Keeping & { per: "edge" },
): Results<Kept<EdgeCount>, CountSummary>;
export function count(
  input: Input,
  options: CountOptions & { per: "edge" },
): Results<EdgeCount, CountSummary>;
export function count(
  input: Input,
  options: CountOptions & { per: "vertex" },
): Results<VertexCount, CountSummary>;
export function count(
  input: Input,
  options?: CountOptions & { per?: undefined },
): Results<Counts, CountSummary>;
export function count(
  input: Input,
  options?: CountOptions,
): Results<Counts | EdgeCount | VertexCount, CountSummary>;
export function count(input: Input, options: CountOptions = {}): Results<unknown, CountSummary> {
  checkOptions("count", options, CHECKS);
  refuseIf(!options.per && hasNames(options), "names need --per vertex");
  return new Job(options, (run, format) => work(run, input, options, format));
}
