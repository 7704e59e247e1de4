import { engineBytes } from "../src/bitruss/engine.js";
import { UNBOUNDED } from "../src/graph/candidate/candidate.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { type EdgeArrays, toArrays } from "../src/write/arrays.js";
import { densestFirst } from "../src/write/densest.js";
import { EdgeTable } from "../src/write/edge-table.js";
import { load } from "./shared/load.js";
import type { Options } from "./shared/options.js";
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

export interface Decomposition extends Results<Edge, Summary> {
  /** All rows as typed arrays, 12 or 16 bytes an edge. They are the caller's, and outside the memory cap. */
  arrays(): Promise<EdgeArrays>;
}

async function work(run: Run, input: Input, options: Options): Promise<Outcome<Summary, EdgeTable>> {
  const { minK = 0 } = options;
  const loaded = await load(run, input, options, {
    bytes: (size, { onDisk }) => engineBytes(size, onDisk) + (options.support ? 4 * size.edges : 0),
  });
  const { list, bounds: numbers } = loaded;
  const support = options.support ? [run.memory.ints(numbers.length, "high")] : [];
  const values = { upper: list.upper, lower: list.lower, numbers: [numbers, ...support] };
  const names = ["bitruss", ...support.map(() => "support")];
  const { settled, finish } = await solve(run, loaded, options, support[0]);
  if (options.order === "densest") {
    const table = new EdgeTable(run, values, names, densestFirst(run, list.spill, numbers, minK, settled));
    return { table, summarize: async () => ({ ...(await finish()), ...runSummary(run, loaded) }) };
  }
  const solved = await finish();
  run.meter.enter("write");
  const table = new EdgeTable(run, values, names, [{ spill: list.spill, least: minK, most: UNBOUNDED }]);
  return { table, summarize: async () => ({ ...solved, ...runSummary(run, loaded) }) };
}

/**
 * Every distinct edge's bitruss number.
 *
 * Time grows with the wedges, the sum over the edges of the smaller end's degree. Memory is at least about 21 bytes
 * an edge and 20 a vertex, and never more than `memory`; the less there is beyond that, the more iterations it takes.
 */
export function decompose(input: Input, options: Options = {}): Decomposition {
  const job = new Job<Edge, Summary, EdgeTable>(options, (run) => work(run, input, options));
  return Object.assign(job, { arrays: () => job.take(toArrays) });
}
