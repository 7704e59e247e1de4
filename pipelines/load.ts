// From input to graph: the start of every job.

import type { Checkpoint } from "../src/checkpoint/checkpoint.js";
import { type BuiltGraph, buildGraph } from "../src/graph/build.js";
import type { GraphSize } from "../src/graph/graph.js";
import { shelfOf } from "../src/graph/shelf.js";
import { type Ingested, ingest } from "../src/read/ingest.js";
import { type Input, sourcesOf } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { WRITING_BYTES } from "../src/write/edge-table.js";
import type { Options } from "./options.js";

export interface Loaded extends Ingested, BuiltGraph {
  checkpoint?: Checkpoint;
  resumed: boolean;
  /** What the budget has beyond the least that the job needs. */
  spareBytes: number;
}

interface Needs {
  /** Bytes that the job needs beside the graph. */
  bytes(size: GraphSize, state: { numbered: boolean; shelved: boolean }): number;
  /** The most that its later stages can need on top of that, where the graph's size alone does not say. */
  furtherBytes?(size: GraphSize): number;
  /** The job can start from a finished decomposition. */
  numbers?: boolean;
}

export async function load(run: Run, input: Input, options: Options, needs: Needs): Promise<Loaded> {
  run.meter.enter("read");
  // The paper's algorithms need their whole index at once.
  if ((options.algorithm ?? "auto") !== "auto") run.memory.keepWhole();
  let sources = await sourcesOf(run, input);
  let checkpoint: Checkpoint | undefined;
  if (options.checkpoint !== undefined) {
    const [{ Fingerprint }, { Checkpoint }] = await Promise.all([
      import("../src/checkpoint/fingerprint.js"),
      import("../src/checkpoint/checkpoint.js"),
    ]);
    const fingerprint = new Fingerprint(run, sources, options);
    checkpoint = new Checkpoint(run, options.checkpoint, fingerprint);
    sources = fingerprint.sources;
  }
  const saved = await checkpoint?.loadEdges();
  const ingested =
    saved ?? (await ingest(run, sources, options, Boolean(needs.numbers && !options.recompute)));
  const { list, numbered } = ingested;
  if (!saved && !numbered) await checkpoint?.saveEdges(ingested);
  const needed = (size: GraphSize, shelved: boolean): number =>
    needs.bytes(size, { numbered, shelved }) + WRITING_BYTES;
  const further = (size: GraphSize): number => needs.furtherBytes?.(size) ?? 0;
  const built = await buildGraph(run, list, { needs: needed, further, keepGiven: numbered });
  const spareBytes = run.memory.available - needed(built.graph, shelfOf(built.graph) !== undefined);
  // The work runs compiled wherever the graph lies, if it has room to spare.
  run.memory.widen(2 * needed(built.graph, false));
  return { ...ingested, ...built, checkpoint, spareBytes, resumed: saved !== undefined };
}
