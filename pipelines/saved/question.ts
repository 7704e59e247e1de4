// The short way for a question about a saved graph, which reads only the pages that it needs.

import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Asked } from "../../src/edges/choice.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import type { Input } from "../../src/read/source.js";
import { ioError } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import { MAGIC } from "../../src/saved/format.js";
import { SavedGraph } from "../../src/saved/graph.js";
import { firstGroupFrom } from "../../src/saved/groups.js";
import type { OpenFile } from "../../src/saved/pages.js";
import type { Cell, Column, OutputFormat, Table } from "../../src/write/table.js";
import { inBatches, integerColumns, labelType, ROW_GARBAGE_BYTES } from "../../src/write/table.js";
import type { AskOptions } from "../shared/asked.js";
import { ASK_CHECKS, findSavedVertices } from "../shared/asked.js";
import type { GroupSummary, Levels, Summary } from "../shared/summary.js";
import { runSummary, savedFigures } from "../shared/summary.js";

const CACHE_BYTES = 2 ** 22;
/** An answer of more rows makes more garbage than a run allows for anyway. */
const FEW_ROWS = 20_000;
/** With any option but these and a question's own, the graph is read whole, as any other input. */
const PLAIN_OPTIONS = [
  "memory",
  "threads",
  "tmpDir",
  "signal",
  "onProgress",
  "onWarning",
  "to",
  "rawLabels",
  "trim",
  "encoding",
  ...Object.keys(ASK_CHECKS),
];

export interface Question {
  graph: SavedGraph;
  asked: Asked;
  /** Of the groups, with `minK` those that reach it. */
  summarize(): Promise<GroupSummary & Summary>;
}

export function openFile(path: string | URL): OpenFile {
  const name = path instanceof URL ? fileURLToPath(path) : path;
  try {
    const fd = openSync(name, "r");
    return { fd, size: fstatSync(fd).size, name };
  } catch (error) {
    throw ioError(error, "read", name);
  }
}

function savedFileOf(run: Run, input: Input): OpenFile | undefined {
  const path = Array.isArray(input) && input.length === 1 ? input[0] : input;
  if (!(typeof path === "string" || path instanceof URL)) return undefined;
  try {
    if (!statSync(path).isFile()) return undefined;
  } catch {
    return undefined;
  }
  const [file, start] = [openFile(path), Buffer.alloc(MAGIC.length)];
  run.defer(() => closeSync(file.fd));
  readSync(file.fd, start, 0, start.length, 0);
  return start.equals(MAGIC) ? file : undefined;
}

function savedLevels(graph: SavedGraph, minK: number): Levels {
  const levels: Levels = { maxBitruss: 0, histogram: {} };
  for (const pairs of graph.pieces(graph.contents.histogram)) {
    for (let at = 0; at < pairs.length; at += 2) {
      if (pairs[at] < minK) continue;
      levels.maxBitruss = pairs[at];
      levels.histogram[pairs[at]] = pairs[at + 1];
    }
  }
  return levels;
}

/** Nothing unless the input is one saved graph, and the options ask for no more than `own` and what all questions take. */
export async function openQuestion(
  run: Run,
  input: Input,
  options: AskOptions & { minK?: number },
  own: string[],
  format?: OutputFormat,
): Promise<Question | undefined> {
  const plain = Object.entries(options).every(
    ([name, value]) => value === undefined || PLAIN_OPTIONS.includes(name) || own.includes(name),
  );
  const file = plain && format !== "graphml" && format !== "bitruss" ? savedFileOf(run, input) : undefined;
  if (!file) return undefined;
  run.meter.enter("read");
  // Beside an answer's largest array there may be the last one, which waits to be collected.
  const graph = new SavedGraph(file, CACHE_BYTES, (bytes) =>
    run.memory.setAside(2 ** Math.ceil(Math.log2(2 * bytes)), "this answer"),
  );
  const asked = await findSavedVertices(run, graph, options);
  run.meter.enter("write");
  async function summarize(): Promise<GroupSummary & Summary> {
    const { edges, sides } = graph.contents;
    return {
      ...{ edges, upper: sides[0].vertices, lower: sides[1].vertices, duplicates: 0 },
      ...savedFigures(graph.contents),
      ...savedLevels(graph, options.minK ?? 0),
      groups: graph.groups - firstGroupFrom(graph, options.minK ?? 0),
      ...runSummary(run, [{ file: graph.file.name, containers: [], format: "bitruss", rows: edges }]),
    } as GroupSummary & Summary;
  }
  return { graph, asked, summarize };
}

export function answerTable(run: Run, columns: Column[], rows: Iterable<Cell[]>): Table {
  function* counted(): Generator<Cell[]> {
    let count = 0;
    for (const row of rows) {
      if (++count === FEW_ROWS) run.memory.setAside(ROW_GARBAGE_BYTES / 2, "so many rows");
      yield row;
    }
  }
  return { columns, rows: () => inBatches(run, counted()) };
}

/** Of edges by their rows, each with the cells that follow its number. */
export function edgeAnswer(
  run: Run,
  graph: SavedGraph,
  names: string[],
  rows: Iterable<[row: number, ...cells: number[]]>,
): Table {
  const { sides } = graph.contents;
  // Only the pages of these that are written to take memory.
  const seen = sides.map(({ vertices }) => new Int32Array((vertices >> 5) + 1));
  const written = { rows: 0, edges: 0, upper: 0, lower: 0 };
  function* cells(): Generator<Cell[]> {
    for (const [row, ...rest] of rows) {
      const labels = SIDES.map((name, side) => {
        const vertex = graph.ofRow(row, side);
        written[name] += ~(seen[side][vertex >> 5] >> vertex) & 1;
        seen[side][vertex >> 5] |= 1 << vertex;
        return graph.label(side, vertex);
      });
      written.edges = ++written.rows;
      yield [...labels, graph.numberOf(row), ...rest];
    }
  }
  const ends = sides.map((side, at) => ({ name: "uv"[at], type: labelType(side) }));
  const left = cells();
  return {
    ...answerTable(run, [...ends, ...integerColumns(...names)], left),
    async written() {
      for await (const _ of inBatches(run, left));
      return written;
    },
  };
}
