import { findCores } from "../src/cores/cores.js";
import { SIDES } from "../src/edges/edge-sink.js";
import type { Spill } from "../src/edges/spill.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import type { RowSelection } from "../src/write/edge-rows.js";
import { type OutputFormat, ROW_GARBAGE_BYTES } from "../src/write/table.js";
import { loadEdges } from "./shared/load.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import type { EdgeOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  EDGE_CHECKS,
  type Keeping,
  type Kept,
  refuseIf,
  wholeNumber,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type PlainSummary, summaryOf } from "./shared/summary.js";
import { edgeTable } from "./tables/edges.js";
import { type VertexRow, vertexTable } from "./tables/vertices.js";

export interface CoresOptions extends EdgeOptions, NameOptions {
  /** The least degree of an upper vertex, and of a lower one. */
  alpha?: number;
  beta?: number;
}

const CHECKS: Checks<CoresOptions> = {
  ...EDGE_CHECKS,
  ...NAME_CHECKS,
  alpha: wholeNumber(1),
  beta: wholeNumber(1),
};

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
  options: CoresOptions,
  format?: OutputFormat,
): Promise<Outcome<PlainSummary>> {
  const { alpha = 1, beta = 1 } = options;
  const limited = (options.alpha ?? options.beta) !== undefined;
  refuseIf(!limited && options.keep !== undefined, "--keep needs --alpha or --beta");
  if (!limited) run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await loadEdges(run, input, options, {
    edgeColumns: limited ? [] : undefined,
    format,
  });
  const { list } = loaded;
  run.meter.enter("peel");
  const both = await findCores(run, list, limited ? [alpha, beta] : undefined);
  const [upper, lower] = [both, both.subarray(list.upper.codes.length)];
  run.meter.enter("write");
  const members = SIDES.map((side) => run.memory.bytes(limited ? list[side].codes.length : 0));
  for (const [side, marks] of members.entries())
    for (let vertex = 0; vertex < marks.length; vertex++)
      marks[vertex] = Number(side ? lower[vertex] >= beta : upper[vertex] >= alpha);
  const select = (spill: Spill): RowSelection[] => [{ spill, members, number: 1 }];
  return {
    table: limited
      ? edgeTable(run, loaded, options, { names: [], numbers: [], select })
      : vertexTable(run, loaded, ["core"], async (side) => (vertex) => [(side ? lower : upper)[vertex]]),
    summarize: async () => summaryOf(run, loaded, {}),
  };
}

/**
 * With `alpha` or `beta`, the edges of the largest subgraph in which upper and lower vertices have at least these
 * degrees; one that is left out is 1. With neither, every vertex's core number.
 */
export function cores(
  input: Input,
  options: CoresOptions & Keeping & Limited,
): Results<Kept<CoreEdge>, PlainSummary>;
export function cores(input: Input, options: CoresOptions & Limited): Results<CoreEdge, PlainSummary>;
export function cores(
  input: Input,
  options?: CoresOptions & { alpha?: undefined; beta?: undefined },
): Results<VertexCore, PlainSummary>;
export function cores(input: Input, options?: CoresOptions): Results<CoreEdge | VertexCore, PlainSummary>;
export function cores(input: Input, options: CoresOptions = {}): Results<unknown, PlainSummary> {
  checkOptions("cores", options, CHECKS);
  return new Job(options, (run, format) => work(run, input, options, format));
}
