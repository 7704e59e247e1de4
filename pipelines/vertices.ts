import { engineBytes } from "../src/bitruss/engine.js";
import { butterfliesAt, type Count, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { Row } from "../src/edges/row.js";
import { passOver, scanRows } from "../src/edges/spill.js";
import { freeLists } from "../src/graph/list-file.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { type Cell, integerColumns, type OutputFormat, ROW_GARBAGE_BYTES } from "../src/write/table.js";
import type { Question } from "./saved/question.js";
import { answerTable, openQuestion } from "./saved/question.js";
import { allNumeric, savedVertex, vertexFigures } from "./saved/rows.js";
import type { AskOptions } from "./shared/asked.js";
import { ASK_CHECKS, findVertices, listedVertices } from "./shared/asked.js";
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
import { idColumns, type VertexRow, vertexTable } from "./tables/vertices.js";

export interface VerticesOptions extends RowOptions, NumbersOptions, NameOptions, AskOptions {}

const CHECKS: Checks<VerticesOptions> = { ...ROW_CHECKS, ...NUMBERS_CHECKS, ...NAME_CHECKS, ...ASK_CHECKS };

export interface Vertex extends VertexRow {
  degree: number;
  butterflies: Count;
  /** The highest number of its edges. With `minK`, 0 if none reaches that. */
  bitruss: number;
}

const NAMES = ["degree", "butterflies", "bitruss"];

function answer(run: Run, { graph, asked, summarize }: Question, minK?: number): Outcome<NumbersSummary> {
  function* rows(): Generator<Cell[]> {
    for (const [side, { vertices: count }] of graph.contents.sides.entries())
      for (const vertex of listedVertices(asked, side, count))
        yield [...savedVertex(graph, side, vertex), ...vertexFigures(graph, side, vertex, minK)];
  }
  return {
    table: answerTable(run, [...idColumns(allNumeric(graph)), ...integerColumns(...NAMES)], rows()),
    summarize,
  };
}

async function work(
  run: Run,
  input: Input,
  options: VerticesOptions,
  format?: OutputFormat,
): Promise<Outcome<NumbersSummary>> {
  const { memory, team } = run;
  const { minK = 0 } = options;
  const question = await openQuestion(run, input, options, ["minK"], format);
  if (question) return answer(run, question, minK);
  memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(run, input, options, {
    bytes: (size, onDisk) => 4 * size.edges + engineBytes(size, onDisk),
    numbers: !options.recompute,
    format,
  });
  const asked = await findVertices(run, loaded, options);
  const supports = memory.ints(loaded.graph.edges, "high");
  const { list, graph, numbers, finish } = await decomposed(run, loaded, options, (counted) =>
    supports.set(counted),
  );
  const figures = await finish();
  freeLists(run, graph);

  run.meter.enter("write");
  const most = Math.max(list.upper.codes.length, list.lower.codes.length);
  const [sums, degrees, highest] = [2, 1, 1].map((words) => memory.ints(words * most));
  const table = vertexTable(
    run,
    loaded,
    NAMES,
    async (side) => {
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
    },
    asked,
  );
  return { table, summarize: async () => summaryOf(run, loaded, figures) };
}

/** A row for each vertex, the upper side first. The input is an edge list, or a finished decomposition. */
export function vertices(input: Input, options: VerticesOptions = {}): Results<Vertex, NumbersSummary> {
  checkOptions("vertices", options, CHECKS);
  return new Job(options, (run, format) => work(run, input, options, format));
}
