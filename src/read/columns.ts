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

/** Settles on `ends`, and notes the choice in the report. */
export function choose(reading: Reading, names: string[], ends: [number, number]): Chosen {
  const number =
    reading.wantsNumbers && !ends.includes(names.indexOf("bitruss")) ? names.indexOf("bitruss") : -1;
  reading.numbered = number >= 0;
  reading.report.columns = ends.map((index) => names[index] || index + 1);
  return { ends, number };
}

/** For JSON, where the order of fields means little: more than two need `--columns`. Arrays have no `names`. */
export function chooseFields(reading: Reading, names?: string[]): Chosen {
  const ends = namedEnds(names ?? [], reading.options.columns);
  if (names && (ends ? Math.max(...ends) >= names.length : names.length !== 2)) {
    throw new BitrussError(
      "INPUT",
      `choose two fields with --columns A,B; there are ${listed(names) || "none"}`,
    );
  }
  return choose(reading, names ?? [], ends ?? [0, 1]);
}
