// What a reader knows of its columns, and how a flag finds one.

import { BitrussError, quoted } from "../../runtime/errors.js";
import type { ColumnType } from "../../values/types.js";
import { isTimeName } from "./roles.js";

/** What a reader knows of its columns. */
export interface Columns {
  /** Absent if there is no header. */
  names?: string[];
  /** As the header has them, if that says more. */
  headings?: string[];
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
  /** The format declares its vertices, so no label is a placeholder. */
  exact?: boolean;
  /** By column, if the format has types and the column is not nested. */
  types?: (ColumnType | undefined)[];
  /** The columns in which pandas has stored its index. */
  index?: string[];
}

export function isIndexName(name: string): boolean {
  return /^(__index_level_\d+__|Unnamed: \d+|)$/.test(name);
}

export function foldedName(name: string): string {
  return name.trim().toLowerCase();
}

export function indexOfName(names: string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.map(foldedName).indexOf(foldedName(name));
}

export function isPosition(column: string | number): boolean {
  return /^[1-9]\d*$/.test(String(column));
}

export function isEmptyTable({ names = [], sample }: Columns): boolean {
  return sample?.length === 0 && names.length === 0;
}

export function listed(names: string[]): string {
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

/** The columns in which pandas has stored its index, from the metadata that it adds to a file. */
export function pandasIndex(metadata = "{}"): string[] {
  try {
    return JSON.parse(metadata).index_columns.filter((column: unknown) => typeof column === "string");
  } catch {
    return [];
  }
}

/** By its name, its type or its first cells. It is only ever suggested. */
export function timeColumnOf(
  { names, types, sample = [] }: Columns,
  ends: number[],
): string | number | undefined {
  const isTime = (cell = ""): boolean => /^(\d{4}-\d\d-\d\d|(9|1\d)\d{8}(\d{3})?(\.|$))/.test(cell);
  const column = (names ?? sample[0] ?? []).findIndex(
    (_, at) =>
      !ends.includes(at) &&
      (isTimeName(names?.[at] ?? "") ||
        /date|timestamp/.test(types?.[at]?.kind ?? "") ||
        (sample.length > 0 && sample.every((row) => isTime(row[at])))),
  );
  return column < 0 ? undefined : names?.[column] || column + 1;
}
