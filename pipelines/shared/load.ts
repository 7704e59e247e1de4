// From input to edges, and from edges to a graph: the start of every job. A job may build several graphs from the
// edges that it has loaded.

import type { Checkpoint } from "../../src/checkpoint/checkpoint.js";
import type { BuiltGraph } from "../../src/graph/build/build.js";
import { buildGraph } from "../../src/graph/build/build.js";
import type { GraphSize } from "../../src/graph/graph.js";
import { listFileOf } from "../../src/graph/list-file.js";
import type { Ingested } from "../../src/read/ingest.js";
import { ingest } from "../../src/read/ingest.js";
import type { Reading } from "../../src/read/options.js";
import type { Input } from "../../src/read/source.js";
import { sourcesOf } from "../../src/read/source.js";
import { BitrussError, quoted } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import { WRITING_BYTES } from "../../src/write/edge-table.js";
import type { OutputFormat } from "../../src/write/table.js";
import { ROW_GARBAGE_BYTES } from "../../src/write/table.js";
import type { Options } from "./options.js";

interface LoadedEdges extends Ingested {
  checkpoint?: Checkpoint;
  resumed: boolean;
}

export interface Loaded extends LoadedEdges, BuiltGraph {
  /** What the budget has beyond the least that the job needs. */
  spareBytes: number;
}

export interface Wants {
  /** The job can start from a finished decomposition, or must. */
  numbers?: Reading["wantsNumbers"];
  /** If the result has a row for each edge: the columns that the job computes for it. */
  edgeColumns?: string[];
  format?: OutputFormat;
}

interface Needs extends Wants {
  /** Bytes that the job needs beside the graph. */
  bytes(size: GraphSize, state: { numbered: boolean; onDisk: boolean }): number;
  /** The most that its later stages can need on top of that, where the graph's size alone does not say. */
  furtherBytes?(size: GraphSize): number;
}

function checkKept({ kept, inputs }: Ingested, { keep }: Options, computed: string[]): void {
  const taken = keep === "all" ? computed : ["u", "v", ...computed];
  const clash = kept?.values.columns.find(({ name }) => taken.includes(name));
  if (clash)
    throw new BitrussError(
      "INPUT",
      `--keep would write two columns named ${quoted(clash.name)}; name the others to keep`,
      { file: inputs[0].file },
    );
}

export async function loadEdges(
  run: Run,
  input: Input,
  options: Options,
  { numbers = false, edgeColumns, format }: Wants = {},
): Promise<LoadedEdges> {
  const forEdges = options.keep !== undefined ? "--keep" : format === "graphml" && "GraphML";
  if (forEdges && !edgeColumns)
    throw new BitrussError("USAGE", `${forEdges} needs a result with a row for each edge; see --per`);
  if (options.keep !== undefined) run.memory.setAside(ROW_GARBAGE_BYTES, "keeping columns");
  run.meter.enter("read");
  // The paper's algorithms need their whole index at once.
  if ((options.algorithm ?? "auto") !== "auto") run.memory.keepWhole();
  let sources = await sourcesOf(run, input);
  let checkpoint: Checkpoint | undefined;
  if (options.checkpoint !== undefined) {
    const [{ Fingerprint }, { Checkpoint }] = await Promise.all([
      import("../../src/checkpoint/fingerprint.js"),
      import("../../src/checkpoint/checkpoint.js"),
    ]);
    const fingerprint = new Fingerprint(run, sources, options);
    checkpoint = new Checkpoint(run, options.checkpoint, fingerprint);
    sources = fingerprint.sources;
  }
  const read = (): Promise<Ingested> => ingest(run, sources, options, !options.recompute && numbers);
  const saved = await checkpoint?.loadEdges(options.keep === undefined ? undefined : read);
  const ingested = saved ?? (await read());
  checkKept(ingested, options, edgeColumns ?? []);
  if (!saved && !ingested.numbered) await checkpoint?.saveEdges(ingested);
  return { ...ingested, checkpoint, resumed: saved !== undefined };
}

/** Writes the graph's edge ids into the rows of the list. */
async function withGraph(run: Run, edges: LoadedEdges, { minK = 0 }: Options, needs: Needs): Promise<Loaded> {
  const { list, numbered } = edges;
  const needed = (size: GraphSize, onDisk: boolean): number =>
    needs.bytes(size, { numbered, onDisk }) + WRITING_BYTES;
  const further = (size: GraphSize): number => needs.furtherBytes?.(size) ?? 0;
  const built = await buildGraph(run, list, {
    needs: needed,
    further,
    keepGiven: numbered,
    repeats: edges.kept?.spill,
    compared: edges.given && { spill: edges.given, from: minK },
  });
  const spareBytes = run.memory.available - needed(built.graph, listFileOf(built.graph) !== undefined);
  return { ...edges, ...built, spareBytes };
}

export async function load(run: Run, input: Input, options: Options, needs: Needs): Promise<Loaded> {
  return withGraph(run, await loadEdges(run, input, options, needs), options, needs);
}
