import { findCores } from "../src/cores/cores.js";
import type { Spill } from "../src/edges/spill.js";
import { markRowsWith } from "../src/edges/subset.js";
import type { Input } from "../src/read/source.js";
import { BitrussError } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import type { RowSelection } from "../src/write/edge-rows.js";
import type { OutputFormat } from "../src/write/table.js";
import { ROW_GARBAGE_BYTES } from "../src/write/table.js";
import { edgeTable } from "./shared/edge-results.js";
import { loadEdges } from "./shared/load.js";
import type { Keeping, Kept, Options } from "./shared/options.js";
import { withoutEngine } from "./shared/options.js";
import type { Outcome, Results } from "./shared/results.js";
import { Job } from "./shared/results.js";
import type { PlainSummary } from "./shared/summary.js";
import { graphSummary, runSummary } from "./shared/summary.js";
import type { VertexRow } from "./shared/vertex-results.js";
import { vertexTable } from "./shared/vertex-results.js";

export interface VertexCore extends VertexRow {
  /** The largest k whose (k,k)-core holds it. */
  core: number;
}

export interface CoreEdge {
  u: number | string;
  v: number | string;
}

type Limited = { alpha: number } | { beta: number };

async function work(
  run: Run,
  input: Input,
  options: Options,
  format?: OutputFormat,
): Promise<Outcome<PlainSummary>> {
  const { alpha = 1, beta = 1 } = options;
  const limited = (options.alpha ?? options.beta) !== undefined;
  if (!limited && options.keep !== undefined)
    throw new BitrussError("USAGE", "--keep needs --alpha or --beta");
  if (!limited) run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await loadEdges(run, input, withoutEngine(options), {
    edgeColumns: limited ? [] : undefined,
    format,
  });
  const { list } = loaded;
  const both = await findCores(run, list, limited ? [alpha, beta] : undefined);
  const [upper, lower] = [both, both.subarray(list.upper.codes.length)];
  run.meter.enter("write");
  async function* select(spill: Spill): AsyncGenerator<RowSelection> {
    await markRowsWith(run, spill, 0, (u, v) => upper[u] >= alpha && lower[v] >= beta);
    yield { spill, least: 1, most: 1 };
  }
  return {
    table: limited
      ? edgeTable(run, loaded, options, { names: [], numbers: [run.memory.ints(1).fill(1)], select })
      : vertexTable(run, list, ["core"], async (side) => (vertex) => [(side ? lower : upper)[vertex]]),
    summarize: async () => ({ ...graphSummary(loaded), ...runSummary(run, loaded) }),
  };
}

/**
 * With `alpha` or `beta`, the edges of the largest subgraph in which upper and lower vertices have at least these
 * degrees; one that is left out is 1. With neither, every vertex's core number.
 */
export function cores(
  input: Input,
  options: Options & Keeping & Limited,
): Results<Kept<CoreEdge>, PlainSummary>;
export function cores(input: Input, options: Options & Limited): Results<CoreEdge, PlainSummary>;
export function cores(
  input: Input,
  options?: Options & { alpha?: undefined; beta?: undefined },
): Results<VertexCore, PlainSummary>;
export function cores(input: Input, options?: Options): Results<CoreEdge | VertexCore, PlainSummary>;
export function cores(input: Input, options: Options = {}): Results<unknown, PlainSummary> {
  return new Job(options, (run, format) => work(run, input, options, format));
}
