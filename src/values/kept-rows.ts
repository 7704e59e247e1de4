// The columns that --keep asks for: a record of cells for each row, in a scratch file.

import { isDeepStrictEqual } from "node:util";
import { BitrussError } from "../runtime/errors.js";
import { MAX_COLUMNS } from "../runtime/limits.js";
import type { Run } from "../runtime/run.js";
import { isMissing } from "./missing.js";
import type { Dialect } from "./number-reader.js";
import { spelledNumber } from "./number-reader.js";
import type { DecimalMark } from "./numbers.js";
import { isInteger, isPadded, JSON_NUMBER, significant } from "./numbers.js";
import { BufferedFile, RowColumn } from "./row-column.js";
import { BOOLEAN, type ColumnType, INTEGER, REAL, TEXT } from "./types.js";
import { booleanOf, isLiteral, LONE_SURROGATE, numberLiteral, textOf, type Value } from "./value.js";

/** What a column has held. */
export const enum Held {
  Integer = 1,
  /** Past 2^53, but within 64 bits. */
  LongInteger = 2,
  Real = 4,
  /** A number with more digits than a 64-bit type keeps. */
  Digits = 8,
  Text = 16,
  Boolean = 32,
  /** Text with a decimal comma, and text such as 1.234, which beside that may be a thousand. */
  Comma = 64,
  Either = 128,
}

export interface KeptColumn {
  name: string;
  held: number;
  /** If all files give it the same. */
  type?: ColumnType;
  /** As the header had it, if that says more than the name. */
  heading?: string;
  /** It is one of the two ends, so its cells are labels. */
  isId?: boolean;
}

/** How a cell is stored. It has its column's place in two bytes, this in one, its length in four, and then its text. */
const enum Tag {
  Text,
  Untyped,
  Number,
  Boolean,
  Json,
  /** In UTF-16, since it has half of a surrogate pair. */
  BrokenText,
}
const CELL_HEAD = 7;

export function kindOfNumber(text: string): Held {
  if (/^(0|-?[1-9]\d*)$/.test(text)) {
    if (text.length < 16 || Number.isSafeInteger(Number(text))) return Held.Integer;
    return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? Held.LongInteger : Held.Digits;
  }
  const digits = (number: string): string => significant(number).digits;
  return (text.length < 16 && !/e/i.test(text)) || digits(text) === digits(String(Number(text)))
    ? Held.Real
    : Held.Digits;
}

/** A plus, a zero in front or a blank may be part of a code, such as a telephone number. */
function untypedKind(text: string, dialect: Dialect): number {
  if (isMissing(text)) return 0;
  const { number, shows } =
    /^-?[\d.]/.test(text) && !isPadded(text) && !/\s/.test(text) ? spelledNumber(text, dialect) : {};
  if (number === undefined) return booleanOf(text) === undefined ? Held.Text : Held.Boolean;
  return kindOfNumber(number) | (shows === "," ? Held.Comma : shows === "either" ? Held.Either : 0);
}

function labelKind(text: string): Held {
  return JSON_NUMBER.test(text) && isInteger(text) ? kindOfNumber(text) : Held.Text;
}

function kindOf(value: Value, text: string): [Tag, held: number] {
  if (typeof value === "string") return [LONE_SURROGATE.test(text) ? Tag.BrokenText : Tag.Text, Held.Text];
  if (typeof value === "boolean") return [Tag.Boolean, Held.Boolean];
  if (isLiteral(value) && value.literal === "json") return [Tag.Json, Held.Text];
  return [
    Tag.Number,
    typeof value === "number" && !Number.isSafeInteger(value) ? Held.Real : kindOfNumber(text),
  ];
}

/** The type that all that a column has held fits. */
export function heldType(held: number): ColumnType {
  const within = (allowed: number): boolean => held !== 0 && (held & ~allowed) === 0;
  if (within(Held.Boolean)) return BOOLEAN;
  if (within(Held.Integer | Held.LongInteger)) return INTEGER;
  return [Held.Comma, Held.Either].some((mark) => within(Held.Integer | Held.Real | mark)) ? REAL : TEXT;
}

function restored(tag: Tag, text: string): Exclude<Value, undefined> {
  if (tag === Tag.Boolean) return text === "true";
  if (tag === Tag.Json) return { literal: "json", text };
  if (tag === Tag.Number) return JSON_NUMBER.test(text) ? numberLiteral(text) : Number(text);
  return text;
}

/** Untyped text is a number or a boolean if all of its column is, but for missing values. */
function typed(text: string, held: number, decimal?: DecimalMark): Exclude<Value, undefined> {
  const type = held === 0 ? undefined : heldType(held);
  if (type === TEXT || (!type && text !== "")) return text;
  if (isMissing(text)) return null;
  if (type === BOOLEAN) return booleanOf(text) as boolean;
  const number = spelledNumber(text, { decimal }).number ?? text;
  // A reader of JSON would round a long integer, so that it stays text there, as such an id does.
  return held & Held.LongInteger ? number : numberLiteral(number);
}

export class KeptRows {
  readonly columns: KeptColumn[] = [];
  private readonly places = new Map<string, number>();
  private readonly records: BufferedFile;
  private readonly ends: RowColumn;

  /** `dialect` changes with the file. */
  constructor(
    run: Run,
    private readonly dialect: Dialect,
  ) {
    this.records = new BufferedFile(run);
    this.ends = new RowColumn(run);
    this.endRow();
  }

  /** The place of the column of this name, which is made if it is new. */
  column(name: string, { type, ...about }: Omit<KeptColumn, "name" | "held"> = {}): number {
    const place = this.places.get(name) ?? this.columns.push({ name, held: 0, type, ...about }) - 1;
    if (place === MAX_COLUMNS) throw new BitrussError("LIMIT", `--keep takes at most ${MAX_COLUMNS} columns`);
    this.places.set(name, place);
    if (!isDeepStrictEqual(this.columns[place].type, type)) this.columns[place].type = undefined;
    return place;
  }

  set(place: number, value: Value, untyped: boolean): void {
    if (value === null || value === undefined) return;
    const text = textOf(value);
    const column = this.columns[place];
    const [tag, held] = untyped ? [Tag.Untyped, this.kindOfText(column, text)] : kindOf(value, text);
    column.held |= held;
    const at = this.records.reserve(CELL_HEAD + 3 * text.length);
    const { buffer } = this.records;
    const length = buffer.write(text, at + CELL_HEAD, tag === Tag.BrokenText ? "utf16le" : "utf8");
    buffer.writeUInt32LE(length, buffer.writeUInt8(tag, buffer.writeUInt16LE(place, at)));
    this.records.appended(CELL_HEAD + length);
  }

  endRow(): void {
    this.ends.push(this.records.size);
  }

  private kindOfText({ held, isId }: KeptColumn, text: string): number {
    return held & Held.Text ? 0 : isId ? labelKind(text) : untypedKind(text, this.dialect);
  }

  /** A value for each column. With `spelled`, a cell of a text file is the text that it was. */
  read(row: number, spelled: boolean): Exclude<Value, undefined>[] {
    const [start, end] = [this.ends.at(row), this.ends.at(row + 1)];
    const first = this.records.locate(start, end);
    const { buffer } = this.records;
    const values: Exclude<Value, undefined>[] = Array(this.columns.length).fill(null);
    for (let at = first; at < first + end - start; ) {
      const [place, tag, from] = [buffer.readUInt16LE(at), buffer[at + 2], at + CELL_HEAD];
      at = from + buffer.readUInt32LE(at + 3);
      const text = buffer.toString(tag === Tag.BrokenText ? "utf16le" : "utf8", from, at);
      values[place] =
        tag === Tag.Untyped && !spelled
          ? typed(text, this.columns[place].held, this.dialect.decimal)
          : restored(tag, text);
    }
    return values;
  }
}
