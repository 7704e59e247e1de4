import { labelReader } from "../src/edges/labels/labels.js";
import { Row } from "../src/edges/row.js";
import type { Spill } from "../src/edges/spill.js";
import { passOver, readRows, scanRows } from "../src/edges/spill.js";
import { toValue } from "../src/read/rows/values.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { findWrong } from "../src/verify/verify.js";
import type { Cell, Column, OutputFormat } from "../src/write/table.js";
import { inBatches, integerColumns } from "../src/write/table.js";
import { load } from "./shared/load.js";
import type { Options } from "./shared/options.js";
import { withoutEngine } from "./shared/options.js";
import type { Outcome, Results } from "./shared/results.js";
import { Job } from "./shared/results.js";
import { countBytes } from "./shared/solve.js";
import type { PlainSummary } from "./shared/summary.js";
import { graphSummary, runSummary } from "./shared/summary.js";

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

/** The first row of `spill` that `holds`, by its position. */
async function findRow(
  run: Run,
  spill: Spill,
  holds: (rows: Int32Array, at: number) => boolean,
): Promise<number> {
  let found = -1;
  const visit = (rows: Int32Array, first: number): void => {
    for (let at = 0; found < 0 && at < rows.length; at += Row.Words)
      if (holds(rows, at)) found = first + at / Row.Words;
  };
  await run.team.here(scanRows(passOver(run, spill), visit));
  return found;
}

async function work(
  run: Run,
  input: Input,
  options: Options,
  format?: OutputFormat,
): Promise<Outcome<VerifySummary>> {
  const { minK = 0 } = options;
  const loaded = await load(
    run,
    input,
    { ...withoutEngine(options), recompute: false },
    {
      bytes: (size, state) => countBytes(size, state) + size.edges,
      furtherBytes: ({ edges }) => TIER_BYTES_PER_EDGE * edges,
      numbers: "required",
      format,
    },
  );
  const { list, graph, bounds: claims, contradiction, given } = loaded;
  const [upper, lower] = [list.upper, list.lower].map(labelReader);
  const rowAt = (spill: Spill, row: number): Int32Array => readRows(spill, row, new Int32Array(Row.Words));
  const found = await findWrong(run, graph, claims, minK);
  let wrong: Verdict["wrong"];
  if (found) {
    const [u, v] = rowAt(
      list.spill,
      await findRow(run, list.spill, (rows, at) => rows[at + Row.Edge] === found.edge),
    );
    const first = await findRow(
      run,
      given as Spill,
      (rows, at) => rows[at + Row.Upper] === u && rows[at + Row.Lower] === v,
    );
    wrong = { u: upper(u), v: lower(v), bitruss: rowAt(given as Spill, first)[Row.Edge], is: found.is };
  } else if (contradiction) {
    const [u, v, bitruss] = contradiction.row;
    wrong = {
      u: upper(u),
      v: lower(v),
      bitruss,
      is: bitruss > contradiction.expected ? "too high" : "too low",
    };
  }
  if (minK > 0 && !wrong)
    run.warn(
      `only the numbers from ${minK} up were checked; an edge that is missing, or has a lower number, may belong among them`,
    );

  run.meter.enter("write");
  const verdict = { valid: !wrong, edges: list.spill.rows, ...(wrong && { wrong }) };
  const columns: Column[] = [
    { name: "valid", type: "boolean" },
    ...integerColumns("edges"),
    { name: "wrong", type: "text" },
  ];
  const row = Object.values(verdict).map(toValue) as Cell[];
  return {
    table: { columns: columns.slice(0, row.length), rows: () => inBatches(run, [row]) },
    summarize: async () => ({ ...verdict, ...graphSummary(loaded), ...runSummary(run, loaded) }),
  };
}

/**
 * Proves a finished decomposition right, or names a wrong edge: one row, which `summary()` has too. The numbers are in
 * the column `bitruss`, or in the third if the columns have no names.
 */
export function verify(input: Input, options: Options = {}): Results<Verdict, VerifySummary> {
  return new Job(options, (run, format) => work(run, input, options, format));
}
