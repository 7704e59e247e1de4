import { engineBytes } from "../src/bitruss/engine.js";
import { butterfliesAt, type Count, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { Row } from "../src/edges/row.js";
import { passOver, scanRows } from "../src/edges/spill.js";
import { freeLists } from "../src/graph/list-file.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { type OutputFormat, ROW_GARBAGE_BYTES } from "../src/write/table.js";
import { decomposed } from "./shared/decomposed.js";
import { load } from "./shared/load.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import type { RowOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  NUMBERS_CHECKS,
  type NumbersOptions,
  ROW_CHECKS,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type NumbersSummary, summaryOf } from "./shared/summary.js";
import { type VertexRow, vertexTable } from "./shared/vertex-results.js";

export interface VerticesOptions extends RowOptions, NumbersOptions, NameOptions {}

const CHECKS: Checks<VerticesOptions> = { ...ROW_CHECKS, ...NUMBERS_CHECKS, ...NAME_CHECKS };

export interface Vertex extends VertexRow {
  degree: number;
  butterflies: Count;
  /** The highest number of its edges. With `minK`, 0 if none reaches that. */
  bitruss: number;
}

async function work(
  run: Run,
  input: Input,
  options: VerticesOptions,
  format?: OutputFormat,
): Promise<Outcome<NumbersSummary>> {
  const { memory, team } = run;
  const { minK = 0 } = options;
  memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(run, input, options, {
    bytes: (size, onDisk) => 4 * size.edges + engineBytes(size, onDisk),
    numbers: !options.recompute,
    format,
  });
  const supports = memory.ints(loaded.graph.edges, "high");
  const { list, graph, numbers, finish } = await decomposed(run, loaded, options, supports);
  const figures = await finish();
  freeLists(run, graph);

  run.meter.enter("write");
  const most = Math.max(list.upper.codes.length, list.lower.codes.length);
  const [sums, degrees, highest] = [2, 1, 1].map((words) => memory.ints(words * most));
  const table = vertexTable(run, loaded, ["degree", "butterflies", "bitruss"], async (side) => {
    await sumAtVertices(run, list.spill, side, supports, sums);
    degrees.fill(0);
    highest.fill(0);
    await team.here(
      scanRows(passOver(run, list.spill), (rows) => {
        for (let at = 0; at < rows.length; at += Row.Words) {
          const number = rows[at + Row.Edge] < 0 ? 0 : numbers[rows[at + Row.Edge]];
          degrees[rows[at + side]]++;
          if (number >= minK && number > highest[rows[at + side]]) highest[rows[at + side]] = number;
        }
      }),
    );
    return (vertex) => [degrees[vertex], butterfliesAt(sums, vertex), highest[vertex]];
  });
  return { table, summarize: async () => summaryOf(run, loaded, figures) };
}

/** A row for each vertex, the upper side first. The input is an edge list, or a finished decomposition. */
export function vertices(input: Input, options: VerticesOptions = {}): Results<Vertex, NumbersSummary> {
  checkOptions("vertices", options, CHECKS);
  return new Job(options, (run, format) => work(run, input, options, format));
}
