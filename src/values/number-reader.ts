// Reads one column's cells as numbers, where a comma or a point may mean two things.

import { BitrussError, quoted } from "../runtime/errors.js";
import { type DecimalMark, JSON_NUMBER, numberUnder } from "./numbers.js";
import { textOf, type Value } from "./value.js";

/** What the options and the file say about how values are written. */
export interface Dialect {
  decimal?: DecimalMark;
  timeFormat?: string;
  /** The file's delimiter is a comma, so a comma inside a cell may as well join a list. */
  commas?: boolean;
}

/** A number under either mark, and not the same one. */
const EITHER = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** With the decimal mark that it shows, if it shows one. "either" if only --decimal can say. */
export function spelledNumber(
  text: string,
  { decimal, commas }: Dialect,
): { number?: string; shows?: DecimalMark | "either" } {
  if (decimal) return { number: numberUnder(decimal, text) };
  const pointed = JSON_NUMBER.test(text) ? text : numberUnder(".", text);
  if (EITHER.test(text)) return { number: text.includes(",") ? undefined : pointed, shows: "either" };
  if (pointed !== undefined) return { number: pointed, shows: text.includes(".") ? "." : undefined };
  const number = numberUnder(",", text);
  if (number === undefined) return {};
  return commas && !text.includes(".") ? { shows: "either" } : { number, shows: "," };
}

export class NumberReader {
  /** The first cell with a decimal comma, and the first such as 1.234, which beside that may be a thousand. */
  private withComma?: string;
  private doubtful?: string;

  constructor(private readonly column: string) {}

  /** Nothing if the cell is no number; an error if it could be two. */
  read(value: Value, dialect: Dialect): string | undefined {
    const text = textOf(value);
    if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === "-" ? "-Infinity" : "Infinity";
    if (typeof value !== "string") return JSON_NUMBER.test(text) ? text : undefined;
    const { number, shows } = spelledNumber(text, dialect);
    if (shows === ",") this.withComma ??= text;
    if (shows === "either") this.doubtful ??= text;
    if (this.doubtful === undefined || (this.withComma === undefined && (number ?? !shows))) return number;
    const reason = `${quoted(this.doubtful)} in column ${quoted(this.column)} may have a decimal mark or a separator`;
    throw new BitrussError("INPUT", `${reason}; name the decimal mark with --decimal , or --decimal .`);
  }
}
