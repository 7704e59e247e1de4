// From input to edges, and from edges to a graph: the start of every job.

import type { Checkpoint } from "../../src/checkpoint/checkpoint.js";
import type { Names } from "../../src/edges/labels/labels.js";
import { chooseRows } from "../../src/edges/repeats/choose-rows.js";
import { type BuiltGraph, buildGraph } from "../../src/graph/build/build.js";
import type { GraphSize } from "../../src/graph/graph.js";
import { listFileOf } from "../../src/graph/list-file.js";
import { type Ingested, ingest } from "../../src/read/ingest.js";
import type { KeepOptions, Reading, ReadOptions } from "../../src/read/options.js";
import { type Input, sourcesOf } from "../../src/read/source.js";
import { BitrussError, quoted } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import { WRITING_BYTES } from "../../src/write/edge-table.js";
import { type OutputFormat, ROW_GARBAGE_BYTES } from "../../src/write/table.js";
import type { NameOptions } from "./names.js";
import { hasNames, loadNames } from "./names.js";
import { type EngineOptions, refuseIf } from "./options.js";

type LoadOptions = ReadOptions & KeepOptions & EngineOptions & NameOptions;

export interface LoadedEdges extends Ingested {
  names: Names;
  checkpoint?: Checkpoint;
  /** With `repeats`: a bit for each row that is written. */
  chosen?: Uint8Array;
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
  /** Absent if the job saves a graph. */
  format?: OutputFormat;
}

export interface Needs extends Wants {
  /** Bytes that the job needs beside the graph. */
  bytes(size: GraphSize, onDisk: boolean): number;
  /** The most that its later stages can need on top of that, where the graph's size alone does not say. */
  furtherBytes?(size: GraphSize): number;
}

function checkKept({ kept, inputs }: Ingested, { keep }: KeepOptions, computed: string[]): void {
  const taken = keep === "all" ? computed : ["u", "v", ...computed];
  const clash = kept?.columns.find(({ name }) => taken.includes(name));
  const reason = `--keep would write two columns named ${quoted(clash?.name ?? "")}; name the others to keep`;
  if (clash) throw new BitrussError("INPUT", reason, { file: inputs[0].file });
}

export async function loadEdges(
  run: Run,
  input: Input,
  options: LoadOptions,
  { numbers = false, edgeColumns, format }: Wants = {},
): Promise<LoadedEdges> {
  refuseIf(format === "bitruss", "only decompose saves a graph");
  const forEdges = options.keep !== undefined ? "--keep" : format === "graphml" && "GraphML";
  refuseIf(forEdges && !edgeColumns, `${forEdges} needs a result with a row for each edge; see --per`);
  refuseIf(
    edgeColumns && hasNames(options),
    "names are for rows of vertices and lists of members, and this result has a row for each edge",
  );
  if (options.keep !== undefined) run.memory.setAside(ROW_GARBAGE_BYTES, "keeping columns");
  run.meter.enter("read");
  // The paper's algorithms need their whole index at once.
  if ((options.algorithm ?? "auto") !== "auto") run.memory.placement.keepWhole();
  const sources = await sourcesOf(run, input);
  const checkpoint =
    options.checkpoint === undefined
      ? undefined
      : await new (await import("../../src/checkpoint/checkpoint.js")).Checkpoint(
          run,
          options.checkpoint,
        ).open();
  const listEdges = await ingest(run, sources, options, numbers);
  run.meter.enter("graph");
  const ingested = await listEdges();
  const names = await loadNames(run, input, ingested, options);
  checkKept(ingested, options, edgeColumns ?? []);
  const { list, rows, times } = ingested;
  await checkpoint?.tieTo(list);
  const { repeats = "all" } = options;
  const chooses = rows && repeats !== "all" && list.duplicates > 0;
  const chosen = chooses ? await chooseRows(run, rows, list.spill.rows, repeats, times) : undefined;
  return { ...ingested, names, checkpoint, chosen };
}

export async function load(run: Run, input: Input, options: LoadOptions, needs: Needs): Promise<Loaded> {
  return withGraph(run, await loadEdges(run, input, options, needs), needs);
}

/** It writes the graph's edge ids into the rows. */
export async function withGraph(run: Run, edges: LoadedEdges, needs: Needs): Promise<Loaded> {
  const needed = (size: GraphSize, onDisk: boolean): number => needs.bytes(size, onDisk) + WRITING_BYTES;
  const further = (size: GraphSize): number => needs.furtherBytes?.(size) ?? 0;
  const built = await buildGraph(run, edges.list, { needs: needed, further, repeats: edges.rows });
  const spareBytes = run.memory.grant() - needed(built.graph, listFileOf(built.graph) !== undefined);
  return { ...edges, ...built, spareBytes };
}
