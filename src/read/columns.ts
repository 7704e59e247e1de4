// Which two of a table's columns, or of an object's fields, are the ends of an edge: one rule for every format.

import { BitrussError, quoted } from "../runtime/errors.js";
import type { ColumnType } from "../values/types.js";
import { type Reading, warn } from "./options.js";

export interface Chosen {
  /** Positions from 0. */
  ends: [number, number];
  /** The position of the bitruss number, or -1 if there is none or it is not wanted. */
  number: number;
}

/** What a reader knows of its columns. */
export interface Columns {
  /** Absent if there is no header. */
  names?: string[];
  /** The first rows. */
  sample?: string[][];
  /** Where the order of fields means little, as in JSON: how many the first record has. More than two need names. */
  firstFields?: number;
  /** The format says that the first two are the ends. */
  fixed?: boolean;
  /** A row stands for an edge in each direction. */
  symmetric?: boolean;
  /** Every value is text, even one that stands for a number. */
  untyped?: boolean;
  /** By column, if the format has types and the column is not nested. */
  types?: (ColumnType | undefined)[];
  /** The columns in which pandas has stored its index. */
  index?: string[];
}

const USUAL_NAME =
  /^(u|v|source|target|src|dst|dest|destination|from|to|upper|lower|left|right|head|tail|row|col|column|node|vertex|id|user|item|account|page|customer|product|author|paper|actor|movie|member|group|reviewer|asin|buyer|seller|sender|receiver|person|article|tag|device|merchant|card)(node)?(id|name|key|idx|index)?[12ab]?$/;

export function isUsualName(field = ""): boolean {
  const plain = field.toLowerCase().replace(/[\s_.-]/g, "");
  return USUAL_NAME.test(plain) || /[a-z]([\s_]id|[\s_]?ID|Id)$/.test(field);
}

export function isIndexName(name: string): boolean {
  return /^(__index_level_\d+__|Unnamed: \d+|)$/.test(name);
}

export function indexOfName(names: string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0
    ? exact
    : names.findIndex((other) => other.trim().toLowerCase() === name.trim().toLowerCase());
}

export function isPosition(column: string | number): boolean {
  return /^[1-9]\d*$/.test(String(column));
}

export function isEmptyTable({ names = [], sample }: Columns): boolean {
  return sample?.length === 0 && names.length === 0;
}

function listed(names: string[]): string {
  return names.slice(0, 30).map(quoted).join(", ") + (names.length > 30 ? ", …" : "");
}

/** The column that a flag names, by its name or its position. */
export function findColumn(
  flag: string,
  column: string | number,
  names: string[] = [],
  width = Number.POSITIVE_INFINITY,
): number {
  const index = isPosition(column) ? Number(column) - 1 : indexOfName(names, String(column));
  if (index >= 0 && index < Math.max(width, names.length)) return index;
  const unnamed = isPosition(column)
    ? `there are ${width} columns`
    : "there are no names; give --header, or positions from 1";
  const there = names.length > 0 ? `there are ${listed(names)}` : unnamed;
  throw new BitrussError("INPUT", `--${flag} names ${quoted(String(column))}, but ${there}`);
}

function firstPair(names: string[], pairs: (string[] | undefined)[]): [number, number] | undefined {
  const found = pairs.map((pair = []) => pair.map((name) => indexOfName(names, name)));
  return found.find(
    (pair): pair is [number, number] => pair.length === 2 && !pair.includes(-1) && pair[0] !== pair[1],
  );
}

/** The columns u and v, or source and target; but before those, the ones that an earlier shard had. */
export function namedEnds(names: string[], earlier?: string[]): [number, number] | undefined {
  return firstPair(names, [earlier, ["u", "v"], ["source", "target"]]);
}

function askedEnds(columns: readonly (string | number)[], names?: string[]): [number, number] {
  const [a, b] = columns.map((column) => findColumn("columns", column, names));
  if (a === b) throw new BitrussError("INPUT", "--columns names the same column twice");
  return [a, b];
}

/** The first two columns, passing over a row index or columns that are empty throughout. */
function firstTwo({ names, sample = [] }: Columns): [number, number] {
  const empty = (column: number): boolean => sample.length > 0 && sample.every((row) => row[column] === "");
  const width = names?.length ?? sample[0]?.length ?? 0;
  let first = 0;
  while (first + 2 < width && (names ? isIndexName(names[first]) : empty(first))) first++;
  return [first, first + 1];
}

/** For two columns that were taken only because they come first. */
function warnOfOthers(
  reading: Reading,
  { names = [], index = [], firstFields }: Columns,
  ends: number[],
): void {
  const used = ends.map((column) => names[column] ?? "");
  const others = names.filter((_, column) => !ends.includes(column));
  const ofPandas = others.find((name) => index.includes(name) && (index.length > 1 || !isIndexName(name)));
  const better = used.every(isUsualName)
    ? undefined
    : (others.find(isUsualName) ?? (firstFields ? others[0] : undefined));
  const read = `read ${used.map(quoted).join(" and ")}`;
  const { ends: earlier } = reading.shards;
  if (earlier)
    warn(reading, `${read}, where an earlier file has ${earlier.map(quoted).join(" and ")}; see --columns`);
  else if (ofPandas)
    warn(reading, `${read}, not the pandas index ${quoted(ofPandas)}; --columns chooses others`);
  else if (better) warn(reading, `${read}, not ${quoted(better)}; --columns chooses others`);
  else if (others.length > 0 && /^(row|index|id|idx)$/i.test(used[0]))
    warn(reading, `${quoted(used[0])} may only number the rows; see --columns`);
}

/** It notes the choice in the report. doubts.ts has the doubts that only the whole of a column can raise. */
export function bindColumns(reading: Reading, columns: Columns): Chosen {
  const { options, shards, report } = reading;
  const { names = [], firstFields, fixed } = columns;
  const asked = options.columns && !isEmptyTable(columns) ? askedEnds(options.columns, names) : undefined;
  const named = asked ?? (fixed ? ([0, 1] as [number, number]) : namedEnds(names, shards.ends));
  if (firstFields !== undefined && (named ? Math.max(...named) >= names.length : firstFields !== 2))
    throw new BitrussError(
      "INPUT",
      `choose two fields with --columns A,B; there are ${listed(names) || "none"}`,
    );
  const ends = named ?? firstTwo(columns);
  const bare = reading.wantsNumbers === "required" && !columns.names && columns.sample?.[0]?.length === 3;
  const column = bare ? 3 - ends[0] - ends[1] : names.indexOf("bitruss");
  const number = reading.wantsNumbers && !ends.includes(column) ? column : -1;
  reading.numbered = column >= 0 && !ends.includes(column);
  if (fixed && !asked) return { ends, number };
  report.columns = ends.map((index) => names[index] || index + 1);
  reading.guessed = !named && !reading.numbered && (columns.names ?? columns.sample?.[0] ?? []).length > 2;
  if (!named && columns.names) warnOfOthers(reading, columns, ends);
  if (ends.every((index) => names[index])) shards.ends ??= ends.map((index) => names[index]);
  return { ends, number };
}

/** The columns in which pandas has stored its index, from the metadata that it adds to a file. */
export function pandasIndex(metadata = "{}"): string[] {
  try {
    return JSON.parse(metadata).index_columns.filter((column: unknown) => typeof column === "string");
  } catch {
    return [];
  }
}
