// Which two of a table's named columns, or of an object's fields, are the ends of an edge.

import { BitrussError, quoted } from "../runtime/errors.js";
import type { Reading } from "./options.js";

export interface Chosen {
  /** Positions from 0. */
  ends: [number, number];
  /** The position of the bitruss number, or -1 if there is none or it is not wanted. */
  number: number;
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

function listed(names: string[]): string {
  return names.slice(0, 30).map(quoted).join(", ") + (names.length > 30 ? ", …" : "");
}

/** The columns that `--columns` names, else u and v, or source and target. */
export function namedEnds(
  names: string[],
  columns: Reading["options"]["columns"],
): [number, number] | undefined {
  if (columns === undefined) {
    const pairs = [
      ["u", "v"],
      ["source", "target"],
    ].map(([a, b]): [number, number] => [indexOfName(names, a), indexOfName(names, b)]);
    return pairs.find((pair) => !pair.includes(-1));
  }
  const [a, b] = columns.map((column) => {
    const index = isPosition(column) ? Number(column) - 1 : indexOfName(names, String(column));
    if (index >= 0) return index;
    const there =
      names.length > 0 ? `there are ${listed(names)}` : "there are no names, so give positions from 1";
    throw new BitrussError("INPUT", `--columns names ${quoted(String(column))}, but ${there}`);
  });
  if (a === b) throw new BitrussError("INPUT", "--columns names the same column twice");
  return [a, b];
}

/** What a reader knows of its columns. */
interface Columns {
  /** Absent if there is no header. */
  names?: string[];
  /** The first rows. */
  sample?: string[][];
  /** As in JSON, where the order of fields means little: more than two need `--columns`. */
  unordered?: boolean;
}

export function isIndexName(name: string): boolean {
  return /^(__index_level_\d+__|Unnamed: \d+|)$/.test(name);
}

/** The first two columns, passing over a row index or columns that are empty throughout. */
function firstTwo({ names, sample = [] }: Columns): [number, number] {
  const empty = (column: number): boolean => sample.length > 0 && sample.every((row) => row[column] === "");
  const width = names?.length ?? sample[0]?.length ?? 0;
  let first = 0;
  while (first + 2 < width && (names ? isIndexName(names[first]) : empty(first))) first++;
  return [first, first + 1];
}

/** The one rule for every format. It notes the choice in the report. */
export function bindColumns(reading: Reading, columns: Columns): Chosen {
  const { names = [] } = columns;
  const empty = columns.sample?.length === 0 && names.length === 0;
  const named = empty ? undefined : namedEnds(names, reading.options.columns);
  if (columns.unordered && columns.names && (named ? Math.max(...named) >= names.length : names.length !== 2))
    throw new BitrussError(
      "INPUT",
      `choose two fields with --columns A,B; there are ${listed(names) || "none"}`,
    );
  const ends = named ?? firstTwo(columns);
  const number =
    reading.wantsNumbers && !ends.includes(names.indexOf("bitruss")) ? names.indexOf("bitruss") : -1;
  reading.numbered = number >= 0;
  reading.report.columns = ends.map((index) => names[index] || index + 1);
  return { ends, number };
}
