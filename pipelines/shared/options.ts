// The options that several functions share, and the checks of all. Messages name the command's flags, which are the
// options' names in kebab case.

import { INPUT_FORMATS } from "../../src/read/formats.js";
import type { KeepOptions, ReadOptions } from "../../src/read/options.js";
import { BitrussError, flagOf, quoted } from "../../src/runtime/errors.js";
import { parseSize } from "../../src/runtime/memory/sizes.js";
import type { RunOptions } from "../../src/runtime/run.js";
import { libraryPattern, UNIX_UNITS } from "../../src/values/time-format.js";
import { textOf, toValue } from "../../src/values/value.js";
import { parseWhere } from "../../src/values/where/grammar.js";
import { OUTPUT_FORMATS, type OutputFormat } from "../../src/write/table.js";

const ALGORITHMS = ["auto", "bit-bs", "bit-bu", "bit-bu+", "bit-bu++", "bit-pc"] as const;

/** Of every function that reads a graph. */
export interface GraphOptions extends RunOptions, ReadOptions {}

export interface WriteOptions {
  /** Default: by the extension of the file written, else `"ndjson"`. */
  to?: OutputFormat;
  /** In CSV and TSV, leave the labels that a spreadsheet would run as they are. */
  rawLabels?: boolean;
}

/** Of a function whose result is rows; and of one whose rows may be edges. */
export interface RowOptions extends GraphOptions, WriteOptions {}
export interface EdgeOptions extends RowOptions, KeepOptions {}

export interface EngineOptions {
  /** Only the K-bitruss; no work is done on lower levels. */
  minK?: number;
  /** A directory to save progress in, and to resume from. */
  checkpoint?: string;
  algorithm?: (typeof ALGORITHMS)[number];
  /** The step of `bit-pc`, in (0, 1]. Default: 0.02. */
  tau?: number;
}

/** Of a function that can start from a finished decomposition. */
export interface NumbersOptions extends EngineOptions {
  /** Decompose, and do not look at the input's `bitruss` column. */
  recompute?: boolean;
}

export type Keeping = Required<Pick<KeepOptions, "keep">>;

/** A row with the columns of `keep`. With `"all"` they stand in the place of `u` and `v`. */
export type Kept<Row> = Row & Record<string, unknown>;

/** What an option takes, in words, and the test of a value. */
export type Check = [takes: string, holds: (value: never) => unknown];
export type Checks<Options> = Record<keyof Options, Check>;

export function wholeNumber(least: number, most = 2 ** 31 - 2): Check {
  return [
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  ];
}

export function oneOf(...choices: readonly string[]): Check {
  return [`one of ${choices.join(", ")}`, (value) => choices.includes(value)];
}

export function text(takes: string, holds: (value: string) => unknown = Boolean): Check {
  return [takes, (value) => typeof value === "string" && holds(value)];
}

function oneOrMore([takes, holds]: Check): Check {
  return [takes, (values) => [values].flat().every(holds)];
}

export const SWITCH: Check = ["true or false", (value) => typeof value === "boolean"];
export const IDS = oneOrMore(["an id", (id) => ["string", "number", "bigint"].includes(typeof id)]);
const CALLBACK: Check = ["a function", (value) => typeof value === "function"];

function isColumn(column: unknown): boolean {
  return ["string", "number"].includes(typeof column) && !/^(0*|-\d+)$/.test(String(column));
}

export const COLUMN: Check = ["a column's name, or its position from 1", isColumn];

export const GRAPH_CHECKS: Checks<GraphOptions> = {
  memory: ["a size such as 512M or 12G", parseSize],
  threads: wholeNumber(1, 1024),
  tmpDir: text("a directory"),
  signal: ["an AbortSignal", (signal: AbortSignal) => typeof signal.addEventListener === "function"],
  onProgress: CALLBACK,
  onWarning: CALLBACK,
  from: oneOf(...INPUT_FORMATS),
  columns: [
    "two different names, or positions from 1, as A,B",
    (two: unknown[]) =>
      Array.isArray(two) && two.length === 2 && two.every(isColumn) && `${two[0]}` !== `${two[1]}`,
  ],
  entry: oneOrMore(text("a name")),
  delimiter: text("characters other than quotes and line ends", (value) => /^[^"\r\n\0]+$/.test(value)),
  encoding: text("a name such as utf-8, utf-16le or windows-1252", (name) => new TextDecoder(name)),
  header: SWITCH,
  trim: SWITCH,
  comment: text("ASCII characters, each of which opens a comment", (value) => /^[!-~]*$/.test(value)),
  split: ["a separator", (split) => split === false || (typeof split === "string" && split !== "")],
  where: oneOrMore(text("a test such as rating>=4", parseWhere)),
  timeFormat: text(
    "a pattern with a year and a month, such as %d/%m/%Y, or unix, unix-ms, unix-us or unix-ns",
    (format) => Object.hasOwn(UNIX_UNITS, format) || libraryPattern(format),
  ),
  decimal: ["a point or a comma", (mark) => mark === "." || mark === ","],
  missing: oneOf("skip", "keep"),
  ids: oneOf("auto", "text"),
  floatIds: oneOf("keep"),
  ragged: SWITCH,
  quotes: oneOf("standard", "backslash", "none"),
  rowLabels: SWITCH,
  nodeLabels: text("an attribute's name"),
};

export const WRITE_CHECKS: Checks<WriteOptions> = { to: oneOf(...OUTPUT_FORMATS), rawLabels: SWITCH };
export const ROW_CHECKS: Checks<RowOptions> = { ...GRAPH_CHECKS, ...WRITE_CHECKS };
export const EDGE_CHECKS: Checks<EdgeOptions> = {
  ...ROW_CHECKS,
  keep: oneOrMore(["names, positions from 1, or all", isColumn]),
  repeats: oneOf("first", "last", "all"),
  time: COLUMN,
};

export const ENGINE_CHECKS: Checks<EngineOptions> = {
  minK: wholeNumber(0),
  checkpoint: text("a directory"),
  algorithm: oneOf(...ALGORITHMS),
  tau: ["a number above 0 and at most 1", (tau) => typeof tau === "number" && tau > 0 && tau <= 1],
};

export const NUMBERS_CHECKS: Checks<NumbersOptions> = { ...ENGINE_CHECKS, recompute: SWITCH };

export function refuseIf(holds: unknown, reason: string): void {
  if (holds) throw new BitrussError("USAGE", reason);
}

function passes([, holds]: Check, value: unknown): boolean {
  try {
    return Boolean(holds(value as never));
  } catch (error) {
    if (error instanceof BitrussError) throw error;
    return false;
  }
}

/** Refuses an option that `call` does not have, or a value that it does not take. */
export function checkOptions<Options extends object>(
  call: string,
  options: Options,
  checks: Checks<Options>,
): void {
  refuseIf(typeof options !== "object" || options === null, `the options of ${call} must be an object`);
  for (const [name, value] of Object.entries(options).filter((entry) => entry[1] !== undefined)) {
    const known = Object.keys(checks);
    refuseIf(!known.includes(name), `${call} has no option ${quoted(name)}; it has ${known.join(", ")}`);
    const check = checks[name as keyof Options];
    refuseIf(
      !passes(check, value),
      `${flagOf(name)} takes ${check[0]}, not ${quoted(textOf(toValue(value)))}`,
    );
  }
  const { tau, checkpoint, algorithm = "auto" } = options as EngineOptions;
  const { keep, repeats, time } = options as KeepOptions;
  refuseIf(
    repeats !== undefined && keep === undefined,
    "--repeats needs --keep; without it each edge is written once",
  );
  refuseIf(
    time !== undefined && repeats === undefined && !("window" in checks),
    "--time needs --repeats first or last",
  );
  refuseIf(
    "window" in options && options.window !== undefined && time === undefined,
    "--window needs --time",
  );
  refuseIf(tau !== undefined && algorithm !== "bit-pc", "--tau needs --algorithm bit-pc");
  refuseIf(checkpoint !== undefined && algorithm !== "auto", "--checkpoint works only with --algorithm auto");
}
