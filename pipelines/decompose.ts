import { engineBytes } from "../src/bitruss/engine.js";
import type { Spill } from "../src/edges/spill.js";
import type { Input } from "../src/read/source.js";
import { BitrussError } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import { type EdgeArrays, toArrays } from "../src/write/arrays.js";
import { densestFirst } from "../src/write/densest.js";
import type { RowSelection } from "../src/write/edge-rows.js";
import type { EdgeTable } from "../src/write/edge-table.js";
import { atLeast, edgeTable } from "./shared/edge-results.js";
import { load } from "./shared/load.js";
import type { Keeping, Kept, Options } from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { solve } from "./shared/solve.js";
import { runSummary, type Summary } from "./shared/summary.js";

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

async function work(run: Run, input: Input, options: Options): Promise<Outcome<Summary>> {
  const { minK = 0 } = options;
  const names = options.support ? ["bitruss", "support"] : ["bitruss"];
  const loaded = await load(run, input, options, {
    bytes: (size, { onDisk }) => engineBytes(size, onDisk) + (options.support ? 4 * size.edges : 0),
    edgeColumns: names,
  });
  const { bounds } = loaded;
  const numbers = options.support ? [bounds, run.memory.ints(bounds.length, "high")] : [bounds];
  const { settled, finish } = await solve(run, loaded, options, numbers[1]);
  if (options.order === "densest") {
    const select = (spill: Spill): AsyncIterable<RowSelection> =>
      densestFirst(run, spill, bounds, minK, settled, loaded.kept !== undefined);
    const table = edgeTable(run, loaded, options, { names, numbers, select });
    return { table, summarize: async () => ({ ...(await finish()), ...runSummary(run, loaded) }) };
  }
  const solved = await finish();
  run.meter.enter("write");
  const table = edgeTable(run, loaded, options, { names, numbers, select: atLeast(minK) });
  return { table, summarize: async () => ({ ...solved, ...runSummary(run, loaded) }) };
}

/**
 * Every distinct edge's bitruss number.
 *
 * Time grows with the wedges, the sum over the edges of the smaller end's degree. The graph must fit `memory`; the
 * less there is beyond that, the more iterations it takes.
 */
export function decompose(input: Input, options: Options & Keeping): Decomposition<Kept<Edge>>;
export function decompose(input: Input, options: Options & { support: true }): Decomposition<Required<Edge>>;
export function decompose(input: Input, options?: Options): Decomposition;
export function decompose(input: Input, options: Options = {}): Decomposition<unknown> {
  const job = new Job<unknown, Summary>(options, (run) => work(run, input, options));
  const arrays = async (): Promise<EdgeArrays> => {
    if (options.keep !== undefined)
      throw new BitrussError("USAGE", "arrays() has no place for the columns of keep");
    return job.take((table, run) => toArrays(table as EdgeTable, run));
  };
  return Object.assign(job, { arrays });
}
