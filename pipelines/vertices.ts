import { engineBytes } from "../src/bitruss/engine.js";
import type { Count } from "../src/butterfly/per-vertex.js";
import { butterfliesAt, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { countGraph } from "../src/butterfly/tighten.js";
import { notWhole } from "../src/community/name-groups.js";
import { Row } from "../src/edges/row.js";
import { passOver, scanRows } from "../src/edges/spill.js";
import { freeLists } from "../src/graph/list-file.js";
import type { Input } from "../src/read/source.js";
import { placed } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import type { OutputFormat } from "../src/write/table.js";
import { ROW_GARBAGE_BYTES } from "../src/write/table.js";
import { load } from "./shared/load.js";
import type { Options } from "./shared/options.js";
import type { Outcome, Results } from "./shared/results.js";
import { Job } from "./shared/results.js";
import { countBytes, countsOf, levelsOf, solve } from "./shared/solve.js";
import type { NumbersSummary } from "./shared/summary.js";
import { runSummary } from "./shared/summary.js";
import type { VertexRow } from "./shared/vertex-results.js";
import { vertexTable } from "./shared/vertex-results.js";

export interface Vertex extends VertexRow {
  degree: number;
  butterflies: Count;
  /** The highest number of its edges. With `minK`, 0 if none reaches that. */
  bitruss: number;
}

async function work(
  run: Run,
  input: Input,
  options: Options,
  format?: OutputFormat,
): Promise<Outcome<NumbersSummary>> {
  const { memory, team } = run;
  const { minK = 0 } = options;
  memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(run, input, options, {
    bytes: (size, { numbered, onDisk }) =>
      4 * size.edges + (numbered ? countBytes(size, { onDisk }) : engineBytes(size, onDisk)),
    numbers: true,
    format,
  });
  const { list, graph, bounds: numbers } = loaded;
  if (loaded.contradiction) throw placed(notWhole(), { file: loaded.inputs[0].file });
  const supports = memory.ints(numbers.length, "high");
  const solved = loaded.numbered
    ? { ...countsOf(loaded, await countGraph(run, graph, supports)), ...(await levelsOf(run, loaded, minK)) }
    : await (await solve(run, loaded, options, supports)).finish();
  freeLists(run, graph);

  run.meter.enter("write");
  const most = Math.max(list.upper.codes.length, list.lower.codes.length);
  const [sums, degrees, highest] = [2, 1, 1].map((words) => memory.ints(words * most));
  const table = vertexTable(run, list, ["degree", "butterflies", "bitruss"], async (side) => {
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
  return { table, summarize: async () => ({ ...solved, ...runSummary(run, loaded) }) };
}

/** A row for each vertex, the upper side first. The input is an edge list, or a finished decomposition. */
export function vertices(input: Input, options: Options = {}): Results<Vertex, NumbersSummary> {
  return new Job(options, (run, format) => work(run, input, options, format));
}
