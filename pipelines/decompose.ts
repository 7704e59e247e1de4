import { engineBytes } from "../src/bitruss/engine.js";
import type { Spill } from "../src/edges/spill.js";
import type { Input } from "../src/read/source.js";
import { BitrussError } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import { type EdgeArrays, toArrays } from "../src/write/arrays.js";
import { densestFirst } from "../src/write/densest.js";
import type { EdgeTable } from "../src/write/edge-table.js";
import type { AskOptions } from "./shared/asked.js";
import { ASK_CHECKS, askedSides, findVertices } from "./shared/asked.js";
import { decomposed } from "./shared/decomposed.js";
import { load } from "./shared/load.js";
import type { EdgeOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  EDGE_CHECKS,
  ENGINE_CHECKS,
  type EngineOptions,
  type Keeping,
  type Kept,
  oneOf,
  SWITCH,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type Summary, summaryOf } from "./shared/summary.js";
import { atLeast, edgeTable, narrowing } from "./tables/edges.js";

export interface DecomposeOptions extends EdgeOptions, EngineOptions, AskOptions {
  /** As the edges first appeared (the default), or descending, as each iteration ends. */
  order?: "input" | "densest";
  /** Add each edge's butterflies in the whole graph. */
  support?: boolean;
}

const CHECKS: Checks<DecomposeOptions> = {
  ...EDGE_CHECKS,
  ...ENGINE_CHECKS,
  ...ASK_CHECKS,
  order: oneOf("input", "densest"),
  support: SWITCH,
};

/** A side is all numbers if every one of its labels is a plainly written safe integer, and else all strings. */
export interface Edge {
  u: number | string;
  v: number | string;
  bitruss: number;
  /** With the option `support`. */
  support?: number;
}

export interface Decomposition<Row = Edge> extends Results<Row, Summary> {
  /** All rows as typed arrays, 12 or 16 bytes an edge. They are the caller's, and outside the memory cap. */
  arrays(): Promise<EdgeArrays>;
}

async function work(run: Run, input: Input, options: DecomposeOptions): Promise<Outcome<Summary>> {
  const { minK = 0 } = options;
  const names = options.support ? ["bitruss", "support"] : ["bitruss"];
  const loaded = await load(run, input, options, {
    bytes: (size, onDisk) => engineBytes(size, onDisk) + (options.support ? 4 * size.edges : 0),
    edgeColumns: names,
    numbers: "saved",
  });
  const narrowed = narrowing(run, loaded.list, await findVertices(run, loaded, options));
  const supports = options.support ? run.memory.ints(loaded.graph.edges, "high") : undefined;
  const { numbers, settled, finish } = await decomposed(
    run,
    loaded,
    options,
    supports && ((counted) => supports.set(counted)),
  );
  const early = options.order === "densest";
  const figures = early ? undefined : await finish();
  if (!early) run.meter.enter("write");
  const select = early
    ? (spill: Spill) => densestFirst(run, spill, numbers, minK, settled, loaded.kept !== undefined)
    : atLeast(minK);
  return {
    table: edgeTable(run, loaded, options, {
      names,
      numbers: supports ? [numbers, supports] : [numbers],
      select: narrowed(select),
      counted: narrowed(atLeast(minK)),
    }),
    summarize: async () => summaryOf(run, loaded, figures ?? (await finish())) as Summary,
  };
}

/**
 * Every distinct edge's bitruss number.
 *
 * Time grows with the wedges, the sum over the edges of the smaller end's degree. The graph must fit `memory`; the
 * less there is beyond that, the more iterations it takes.
 */
export function decompose(input: Input, options: DecomposeOptions & Keeping): Decomposition<Kept<Edge>>;
export function decompose(
  input: Input,
  options: DecomposeOptions & { support: true },
): Decomposition<Required<Edge>>;
export function decompose(input: Input, options?: DecomposeOptions): Decomposition;
export function decompose(input: Input, options: DecomposeOptions = {}): Decomposition<unknown> {
  checkOptions("decompose", options, CHECKS);
  let asArrays = false;
  const job = new Job<unknown, Summary>(options, async (run, format) => {
    if (format === "bitruss") return (await import("./saved/save.js")).save(run, input, options);
    const asks = !asArrays && askedSides(options).length > 0;
    const answer =
      asks && (await (await import("./saved/edges.js")).answerEdges(run, input, options, format));
    return answer || work(run, input, options);
  });
  const arrays = async (): Promise<EdgeArrays> => {
    if (options.keep !== undefined)
      throw new BitrussError("USAGE", "arrays() has no place for the columns of keep");
    asArrays = true;
    return job.take((table, run) => toArrays(table as EdgeTable, run));
  };
  return Object.assign(job, { arrays });
}
