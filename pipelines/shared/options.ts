// The one options type, and its checks. Messages name the command's flags, which are these names in kebab case.

import { SIDES } from "../../src/edges/edge-sink.js";
import { INPUT_FORMATS } from "../../src/read/formats.js";
import type { ReadOptions } from "../../src/read/options.js";
import { parseCondition } from "../../src/read/rows/where.js";
import type { Label } from "../../src/read/source.js";
import { BitrussError, quoted } from "../../src/runtime/errors.js";
import { parseSize } from "../../src/runtime/memory/sizes.js";
import type { RunOptions } from "../../src/runtime/run.js";
import { OUTPUT_FORMATS, type OutputFormat } from "../../src/write/table.js";

export const ALGORITHMS = ["auto", "bit-bs", "bit-bu", "bit-bu+", "bit-bu++", "bit-pc"] as const;

/** Each function reads the options that concern it. */
export interface Options extends RunOptions, ReadOptions {
  /** Default: by the extension of the file written, else `"ndjson"`. */
  to?: OutputFormat;
  /** In CSV and TSV, leave the labels that a spreadsheet would run as they are. */
  rawLabels?: boolean;
  /** Only the K-bitruss; no work is done on lower levels. */
  minK?: number;
  /** A directory to save progress in, and to resume from. */
  checkpoint?: string;
  algorithm?: (typeof ALGORITHMS)[number];
  /** The step of `bit-pc`, in (0, 1]. Default: 0.02. */
  tau?: number;
  /** `decompose`: as the edges first appeared (the default), or descending, as each iteration ends. */
  order?: "input" | "densest";
  /** `decompose`: add each edge's butterflies in the whole graph. */
  support?: boolean;
  /** `count` and `rings`: a row for each edge or vertex. `communities`: for each edge. */
  per?: "edge" | "vertex";
  /** `communities`: add each group's vertices. */
  members?: boolean;
  /** `communities` and `rings`: in Parquet, members are lists, and not JSON text. */
  lists?: boolean;
  /** `cores`: the least degree of an upper vertex, and of a lower one. */
  alpha?: number;
  beta?: number;
  /** `tips`: default `"upper"`. */
  side?: "upper" | "lower";
  /** `communities`: only this many innermost groups, the highest level first. `rings`: 20 by default. */
  top?: number;
  /** `communities`: only this group. */
  id?: number;
  /** `communities`: only the groups that hold this upper vertex, or any of these. */
  upper?: Label | readonly Label[];
  /** `communities`: only the groups that hold this lower vertex, or any of these. */
  lower?: Label | readonly Label[];
  /** `communities` and `report`: decompose even if the input has a `bitruss` column. */
  recompute?: boolean;
  /** `report`: the page's heading. Default: the input's name. */
  title?: string;
  /** `report`: set to false not to look for rings. */
  rings?: boolean;
}

export type Keeping = Required<Pick<Options, "keep">>;

/** A row with the columns of `keep`. With `"all"` they stand in the place of `u` and `v`. */
export type Kept<Row> = Row & Record<string, unknown>;

export function check(holds: boolean, flag: string, takes: string, value: unknown): void {
  if (value === undefined || holds) return;
  throw new BitrussError("USAGE", `--${flag} takes ${takes}, not ${quoted(String(value))}`);
}

export function checkInteger(flag: string, value: unknown, least: number, most = 2 ** 31 - 2): void {
  const holds = Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
  check(holds, flag, `a whole number from ${least} to ${most}`, value);
}

function checkChoice(flag: string, value: unknown, choices: readonly string[]): void {
  check(choices.includes(value as string), flag, `one of ${choices.join(", ")}`, value);
}

function isEncoding(name?: string): boolean {
  try {
    return name === undefined || Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

export function checkOptions(options: Options): void {
  const { tau, algorithm = "auto", columns, delimiter = ",", comment = "" } = options;
  if (options.memory !== undefined) parseSize(options.memory);
  checkInteger("threads", options.threads, 1, 1024);
  checkInteger("min-k", options.minK, 0);
  checkInteger("top", options.top, 1);
  checkInteger("id", options.id, 0);
  checkInteger("alpha", options.alpha, 1);
  checkInteger("beta", options.beta, 1);
  checkChoice("side", options.side, SIDES);
  [options.where ?? []].flat().forEach(parseCondition);
  check(typeof options.split === "string" && options.split !== "", "split", "a separator", options.split);
  checkChoice("to", options.to, OUTPUT_FORMATS);
  checkChoice("from", options.from, INPUT_FORMATS);
  checkChoice("order", options.order, ["input", "densest"]);
  checkChoice("per", options.per, ["edge", "vertex"]);
  checkChoice("algorithm", algorithm, ALGORITHMS);
  check(typeof tau === "number" && tau > 0 && tau <= 1, "tau", "a number above 0 and at most 1", tau);
  const two = Array.isArray(columns) && columns.length === 2 && String(columns[0]) !== String(columns[1]);
  const named = two && columns.every((column) => !/^(0*|-\d+)$/.test(String(column)));
  check(named, "columns", "two different names, or positions from 1, as A,B", columns);
  check(
    /^[^"\r\n\0]+$/.test(delimiter),
    "delimiter",
    "characters other than quotes and line ends",
    delimiter,
  );
  check(/^[!-~]*$/.test(comment), "comment", "ASCII characters, each of which opens a comment", comment);
  check(
    isEncoding(options.encoding),
    "encoding",
    "a name such as utf-8, utf-16le or windows-1252",
    options.encoding,
  );
  if (tau !== undefined && algorithm !== "bit-pc")
    throw new BitrussError("USAGE", "--tau needs --algorithm bit-pc");
  if (options.checkpoint !== undefined && algorithm !== "auto") {
    throw new BitrussError("USAGE", "--checkpoint works only with --algorithm auto");
  }
}

/** For a job that does not decompose the whole graph. */
export function withoutEngine(options: Options): Options {
  return { ...options, checkpoint: undefined, algorithm: undefined };
}
