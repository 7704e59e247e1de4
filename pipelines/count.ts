import { countingBytes } from "../src/butterfly/count.js";
import { butterfliesAt, type Count, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { countGraph } from "../src/butterfly/tighten.js";
import { labelReader } from "../src/edges/labels/labels.js";
import { Row } from "../src/edges/row.js";
import { candidateBytes, UNBOUNDED } from "../src/graph/candidate/candidate.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { EdgeTable } from "../src/write/edge-table.js";
import { type Cell, inBatches, labelType, ROW_GARBAGE_BYTES, type Table } from "../src/write/table.js";
import { type Loaded, load } from "./shared/load.js";
import type { Options } from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { countsOf } from "./shared/solve.js";
import { type CountSummary, type Counts, runSummary } from "./shared/summary.js";

export interface EdgeCount {
  u: number | string;
  v: number | string;
  support: number;
}

/** `id` is a number only if both sides are numeric, so that the column has one type. */
export interface VertexCount {
  side: "upper" | "lower";
  id: number | string;
  butterflies: Count;
}

function vertexTable(run: Run, { list, bounds: supports }: Loaded): Table {
  const numeric = list.upper.numeric && list.lower.numeric;
  async function* rows(): AsyncGenerator<Cell[][]> {
    for (const side of ["upper", "lower"] as const) {
      const vertices = list[side].codes.length;
      const label = labelReader({ ...list[side], numeric });
      const sums = run.memory.ints(2 * vertices);
      await sumAtVertices(run, list.spill, side === "upper" ? Row.Upper : Row.Lower, supports, sums);
      function* ofSide(): Generator<Cell[]> {
        for (let vertex = 0; vertex < vertices; vertex++)
          yield [side, label(vertex), butterfliesAt(sums, vertex)];
      }
      yield* inBatches(run, ofSide());
      run.memory.free(sums);
    }
  }
  const columns: Table["columns"] = [
    { name: "side", type: "text" },
    { name: "id", type: labelType({ numeric }) },
    { name: "butterflies", type: "integer" },
  ];
  return { columns, rows };
}

function totalTable(counts: Counts): Table {
  return {
    columns: Object.keys(counts).map((name) => ({ name, type: "integer" })),
    async *rows() {
      yield [Object.values(counts)];
    },
  };
}

async function work(run: Run, input: Input, options: Options): Promise<Outcome<CountSummary>> {
  if (options.per === "vertex") run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(
    run,
    input,
    { ...options, checkpoint: undefined },
    {
      bytes: (size, { onDisk }) => candidateBytes(size) + countingBytes(size, onDisk),
    },
  );
  const { list, graph, bounds: supports } = loaded;
  const counts = countsOf(loaded, await countGraph(run, graph, supports));
  run.meter.enter("write");
  const summarize = async (): Promise<CountSummary> => ({ ...counts, ...runSummary(run, loaded) });
  if (options.per === undefined) return { table: totalTable(counts), summarize };
  if (options.per === "vertex") return { table: vertexTable(run, loaded), summarize };
  const values = { upper: list.upper, lower: list.lower, numbers: [supports] };
  return {
    table: new EdgeTable(run, values, ["support"], [{ spill: list.spill, least: 0, most: UNBOUNDED }]),
    summarize,
  };
}

/**
 * Butterflies, exactly: one row of totals, which `summary()` has too, or with `per` a row for each edge or vertex.
 *
 * One pass over the wedges, on all threads, with no index: 12 to 20 bytes an edge, and 4 more for each further thread.
 */
export function count(input: Input, options: Options & { per: "edge" }): Results<EdgeCount, CountSummary>;
export function count(input: Input, options: Options & { per: "vertex" }): Results<VertexCount, CountSummary>;
export function count(input: Input, options?: Options & { per?: undefined }): Results<Counts, CountSummary>;
export function count(
  input: Input,
  options?: Options,
): Results<Counts | EdgeCount | VertexCount, CountSummary>;
export function count(input: Input, options: Options = {}): Results<unknown, CountSummary> {
  return new Job(options, (run) => work(run, input, options));
}
