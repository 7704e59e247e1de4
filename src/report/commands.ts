// The input and its flags, as a shell takes them, for the commands that the page suggests.

import { basename } from "node:path";
import type { Ingested } from "../read/ingest.js";
import type { ReadOptions } from "../read/options.js";
import { flagOf } from "../runtime/errors.js";
import type { PageData } from "./data.js";
import { shellWord } from "./data.js";

const READING_FLAGS = [
  "columns",
  "where",
  "entry",
  "from",
  "delimiter",
  "encoding",
  "comment",
  "split",
  "header",
  "trim",
  "timeFormat",
  "decimal",
  "missing",
  "ids",
  "floatIds",
  "quotes",
  "ragged",
  "rowLabels",
  "nodeLabels",
] as const;

const RING_FLAGS = ["time", "window", "rating", "minScore", "minAccounts"] as const;

export type SourceOptions = ReadOptions & Partial<Record<(typeof RING_FLAGS)[number], string | number>>;

/** The page is made to be sent, so it has none of the values of --where, which may be just what was to be left out. */
function flagsOf(names: readonly (keyof SourceOptions)[], options: SourceOptions): string[] {
  return names.flatMap((name) => {
    const flag = flagOf(name).slice(2);
    const values = [name === "columns" ? options.columns?.join() : options[name]].flat();
    return values.flatMap((value) => {
      if (typeof value === "boolean")
        return value ? (name === "trim" ? [] : `--${flag}`) : name === "ragged" ? [] : `--no-${flag}`;
      return value === undefined ? [] : `--${flag} ${name === "where" ? "TEST" : shellWord(String(value))}`;
    });
  });
}

export function commandsOf(
  { inputs }: Ingested,
  options: SourceOptions,
): Pick<PageData, "source" | "ringSource"> {
  const files = [...new Set(inputs.map(({ file }) => file))];
  const named = files.length <= 3 && files.every((file) => file !== "input" && file !== "standard input");
  const words = [
    ...(named ? files.map((file) => shellWord(basename(file))) : ["FILE"]),
    ...flagsOf(READING_FLAGS, options),
  ];
  return { source: words.join(" "), ringSource: [...words, ...flagsOf(RING_FLAGS, options)].join(" ") };
}
