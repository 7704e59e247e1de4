// The columns that --keep asks for: a record of cells for each row, in a scratch file.

import { isDeepStrictEqual } from "node:util";
import { BitrussError } from "../runtime/errors.js";
import { MAX_COLUMNS } from "../runtime/limits.js";
import type { Run } from "../runtime/run.js";
import { BufferedFile, RowColumn } from "./row-column.js";
import type { ColumnType } from "./types.js";
import { isLiteral, JSON_NUMBER, LONE_SURROGATE, numberLiteral, textOf, type Value } from "./value.js";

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
}

export interface KeptColumn {
  name: string;
  held: number;
  /** If all files give it the same. */
  type?: ColumnType;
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
  const digits = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
  return (text.length < 16 && !/e/i.test(text)) || digits(text) === digits(String(Number(text)))
    ? Held.Real
    : Held.Digits;
}

function kindOf(value: Value, text: string, untyped: boolean): [Tag, held: number] {
  if (untyped)
    return [Tag.Untyped, text === "" ? 0 : JSON_NUMBER.test(text) ? kindOfNumber(text) : Held.Text];
  if (typeof value === "string") return [LONE_SURROGATE.test(text) ? Tag.BrokenText : Tag.Text, Held.Text];
  if (typeof value === "boolean") return [Tag.Boolean, Held.Boolean];
  if (isLiteral(value) && value.literal === "json") return [Tag.Json, Held.Text];
  return [
    Tag.Number,
    typeof value === "number" && !Number.isSafeInteger(value) ? Held.Real : kindOfNumber(text),
  ];
}

/** Untyped text is a number if all of its column is. */
function restored(tag: Tag, text: string, held: number): Exclude<Value, undefined> {
  if (tag === Tag.Boolean) return text === "true";
  if (tag === Tag.Json) return { literal: "json", text };
  if (tag === Tag.Number) return JSON_NUMBER.test(text) ? numberLiteral(text) : Number(text);
  if (tag !== Tag.Untyped || held & (Held.Text | Held.Digits)) return text;
  // A reader of JSON would round a long integer, so that it stays text there, as such an id does.
  return text === "" ? null : held & Held.LongInteger ? text : numberLiteral(text);
}

export class KeptRows {
  readonly columns: KeptColumn[] = [];
  private readonly places = new Map<string, number>();
  private readonly records: BufferedFile;
  private readonly ends: RowColumn;

  constructor(run: Run) {
    this.records = new BufferedFile(run);
    this.ends = new RowColumn(run);
    this.endRow();
  }

  /** The place of the column of this name, which is made if it is new. */
  column(name: string, type?: ColumnType): number {
    const place = this.places.get(name) ?? this.columns.push({ name, held: 0, type }) - 1;
    if (place === MAX_COLUMNS) throw new BitrussError("LIMIT", `--keep takes at most ${MAX_COLUMNS} columns`);
    this.places.set(name, place);
    if (!isDeepStrictEqual(this.columns[place].type, type)) this.columns[place].type = undefined;
    return place;
  }

  set(place: number, value: Value, untyped: boolean): void {
    if (value === null || value === undefined) return;
    const text = textOf(value);
    const [tag, held] = kindOf(value, text, untyped);
    this.columns[place].held |= held;
    const at = this.records.reserve(CELL_HEAD + 3 * text.length);
    const { buffer } = this.records;
    const length = buffer.write(text, at + CELL_HEAD, tag === Tag.BrokenText ? "utf16le" : "utf8");
    buffer.writeUInt32LE(length, buffer.writeUInt8(tag, buffer.writeUInt16LE(place, at)));
    this.records.appended(CELL_HEAD + length);
  }

  endRow(): void {
    this.ends.push(this.records.size);
  }

  /** A value for each column. */
  read(row: number): Exclude<Value, undefined>[] {
    const [start, end] = [this.ends.at(row), this.ends.at(row + 1)];
    const first = this.records.locate(start, end);
    const { buffer } = this.records;
    const values: Exclude<Value, undefined>[] = Array(this.columns.length).fill(null);
    for (let at = first; at < first + end - start; ) {
      const [place, tag, from] = [buffer.readUInt16LE(at), buffer[at + 2], at + CELL_HEAD];
      at = from + buffer.readUInt32LE(at + 3);
      const text = buffer.toString(tag === Tag.BrokenText ? "utf16le" : "utf8", from, at);
      values[place] = restored(tag, text, this.columns[place].held);
    }
    return values;
  }
}
