import { countBytes } from "../src/butterfly/tighten.js";
import { labelReader } from "../src/edges/labels/labels.js";
import { Row } from "../src/edges/row.js";
import { passOver, readRows, type Spill, scanRows } from "../src/edges/spill.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { BOOLEAN, TEXT } from "../src/values/types.js";
import { toValue } from "../src/values/value.js";
import { placeClaims } from "../src/verify/claims.js";
import { findFault } from "../src/verify/verify.js";
import { type Cell, type Column, inBatches, integerColumns, type OutputFormat } from "../src/write/table.js";
import { type Loaded, load } from "./shared/load.js";
import {
  type Checks,
  COLUMN,
  checkOptions,
  ENGINE_CHECKS,
  GRAPH_CHECKS,
  type GraphOptions,
  WRITE_CHECKS,
  type WriteOptions,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type PlainSummary, summaryOf } from "./shared/summary.js";

export interface VerifyOptions extends GraphOptions, Pick<WriteOptions, "to"> {
  /** Check only the numbers from this level up. */
  minK?: number;
  /** The column of the claimed numbers, by name or by position from 1. Default: `bitruss`. */
  numbers?: string | number;
}

const CHECKS: Checks<VerifyOptions> = {
  ...GRAPH_CHECKS,
  to: WRITE_CHECKS.to,
  minK: ENGINE_CHECKS.minK,
  numbers: COLUMN,
};

export interface Verdict {
  valid: boolean;
  /** Distinct edges. */
  edges: number;
  /** If it is not valid: an edge, with the number that the input gives it. */
  wrong?: { u: number | string; v: number | string; bitruss: number; is: "too high" | "too low" };
}

export type VerifySummary = Verdict & PlainSummary;

/** With less room than this for tiers, there are many ranges of levels, or only counting passes. */
const TIER_BYTES_PER_EDGE = 16;

/** The position of an edge's first row. */
async function findRow(run: Run, spill: Spill, edge: number): Promise<number> {
  let found = -1;
  const visit = (rows: Int32Array, first: number): void => {
    for (let at = 0; found < 0 && at < rows.length; at += Row.Words)
      if (rows[at + Row.Edge] === edge) found = first + at / Row.Words;
  };
  await run.team.here(scanRows(passOver(run, spill), visit));
  return found;
}

async function work(
  run: Run,
  input: Input,
  options: VerifyOptions,
  format?: OutputFormat,
): Promise<Outcome<VerifySummary>> {
  const { minK = 0 } = options;
  const loaded = await load(run, input, options, {
    bytes: (size, onDisk) => countBytes(size, onDisk) + size.edges,
    furtherBytes: ({ edges }) => TIER_BYTES_PER_EDGE * edges,
    numbers: "required",
    format,
  });
  const { list, graph, bounds: claims, rows, given } = loaded as Required<Loaded>;
  run.meter.enter("verify");
  const contradiction = await placeClaims(run, rows, given, claims, minK);
  const fault = await (await findFault(run, graph, claims, minK))?.();
  const found = fault ? { ...fault, row: await findRow(run, rows, fault.edge) } : contradiction;
  const [u, v] = found ? readRows(rows, found.row, new Int32Array(Row.Words)) : [];
  const wrong = found && {
    u: labelReader(list.upper)(u),
    v: labelReader(list.lower)(v),
    bitruss: given.at(found.row),
    is: found.is,
  };
  if (minK > 0 && !wrong)
    run.warn(
      `only the numbers from ${minK} up were checked; an edge that is missing, or has a lower number, may belong among them`,
    );

  run.meter.enter("write");
  const verdict = { valid: !wrong, edges: list.spill.rows, ...(wrong && { wrong }) };
  const columns: Column[] = [
    { name: "valid", type: BOOLEAN },
    ...integerColumns("edges"),
    { name: "wrong", type: TEXT },
  ];
  const row = Object.values(verdict).map(toValue) as Cell[];
  return {
    table: {
      columns: columns.slice(0, row.length),
      rows: () => inBatches(run, [row]),
      written: async () => ({ rows: 1 }),
    },
    summarize: async () => summaryOf(run, loaded, verdict),
    decided: true,
  };
}

/**
 * Proves a finished decomposition right, or names a wrong edge: one row, which `summary()` has too. The numbers are in
 * the column `bitruss`, or in the third if the columns have no names.
 */
export function verify(input: Input, options: VerifyOptions = {}): Results<Verdict, VerifySummary> {
  checkOptions("verify", options, CHECKS);
  return new Job(options, (run, format) => work(run, input, options, format));
}
