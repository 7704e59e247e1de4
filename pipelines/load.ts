// From input to graph: the start of every job.

import type { Checkpoint } from "../src/checkpoint/checkpoint.js";
import { type BuiltGraph, buildGraph, type GraphSize } from "../src/graph/build.js";
import { type Ingested, ingest } from "../src/read/ingest.js";
import { type Input, sourcesOf } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { WRITING_BYTES } from "../src/write/edge-table.js";
import type { Options } from "./options.js";

export interface Loaded extends Ingested, BuiltGraph {
  checkpoint?: Checkpoint;
  resumed: boolean;
}

interface Needs {
  /** Bytes that the job needs beside the graph. */
  bytes(size: GraphSize, numbered: boolean): number;
  /** The job can start from a finished decomposition. */
  numbers?: boolean;
}

/**
 * The work moves to the memory on which loops run compiled, if that leaves each thread the first of these. The graph
 * itself goes there only if the second is left as well.
 */
const THREAD_BYTES_PER_EDGE = 8;
const AMPLE_BYTES_PER_EDGE = 100;

export async function load(run: Run, input: Input, options: Options, needs: Needs): Promise<Loaded> {
  run.meter.enter("read");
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
  const needed = (size: GraphSize): number => needs.bytes(size, numbered) + WRITING_BYTES;
  // The paper's algorithms need their whole index at once, and so all the memory that there is.
  const widen =
    (options.algorithm ?? "auto") === "auto" ? (bytes: number) => run.memory.widen(bytes) : undefined;
  const forThreads = THREAD_BYTES_PER_EDGE * run.team.size * list.spill.rows;
  widen?.(AMPLE_BYTES_PER_EDGE * list.spill.rows + forThreads);
  const built = await buildGraph(run, list, { needs: needed, keepGiven: numbered });
  widen?.(needed(built.graph) + forThreads);
  return { ...ingested, ...built, checkpoint, resumed: saved !== undefined };
}
