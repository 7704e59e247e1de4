import { butterfliesAt, type Count, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { countGraph } from "../src/butterfly/tighten.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import type { OutputFormat } from "../src/write/table.js";
import { integerColumns, ROW_GARBAGE_BYTES, type Table } from "../src/write/table.js";
import { atLeast, edgeTable } from "./shared/edge-results.js";
import { type Loaded, load } from "./shared/load.js";
import type { Keeping, Kept, Options } from "./shared/options.js";
import { withoutEngine } from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { countBytes, countsOf } from "./shared/solve.js";
import { type CountSummary, type Counts, runSummary } from "./shared/summary.js";
import type { VertexRow } from "./shared/vertex-results.js";
import { vertexTable } from "./shared/vertex-results.js";

export interface EdgeCount {
  u: number | string;
  v: number | string;
  support: number;
}

export interface VertexCount extends VertexRow {
  butterflies: Count;
}

function butterflyTable(run: Run, { list, bounds: supports }: Loaded): Table {
  const sums = run.memory.ints(2 * Math.max(list.upper.codes.length, list.lower.codes.length));
  return vertexTable(run, list, ["butterflies"], async (side) => {
    await sumAtVertices(run, list.spill, side, supports, sums);
    return (vertex) => [butterfliesAt(sums, vertex)];
  });
}

function totalTable({ filtered: _, ...counts }: Counts): Table {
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
  options: Options,
  format?: OutputFormat,
): Promise<Outcome<CountSummary>> {
  const names = ["support"];
  if (options.per === "vertex") run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(run, input, withoutEngine(options), {
    bytes: countBytes,
    edgeColumns: options.per === "edge" ? names : undefined,
    format,
  });
  const { graph, bounds: supports } = loaded;
  const counts = countsOf(loaded, await countGraph(run, graph, supports));
  run.meter.enter("write");
  const summarize = async (): Promise<CountSummary> => ({ ...counts, ...runSummary(run, loaded) });
  if (options.per === undefined) return { table: totalTable(counts), summarize };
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
  options: Options & Keeping & { per: "edge" },
): Results<Kept<EdgeCount>, CountSummary>;
export function count(input: Input, options: Options & { per: "edge" }): Results<EdgeCount, CountSummary>;
export function count(input: Input, options: Options & { per: "vertex" }): Results<VertexCount, CountSummary>;
export function count(input: Input, options?: Options & { per?: undefined }): Results<Counts, CountSummary>;
export function count(
  input: Input,
  options?: Options,
): Results<Counts | EdgeCount | VertexCount, CountSummary>;
export function count(input: Input, options: Options = {}): Results<unknown, CountSummary> {
  return new Job(options, (run, format) => work(run, input, options, format));
}
