// The columns that --keep asks for. They wait in a scratch file, a record for each row, with a second file that says
// where each record ends. A record is a JSON array of texts, each after a letter that says what kind of value it was.

import type { SchemaElement } from "hyparquet";
import { BitrussError } from "../../runtime/errors.js";
import type { ScratchFile } from "../../runtime/files/scratch-file.js";
import { readScratch, writeScratch } from "../../runtime/files/scratch-file.js";
import { MAX_COLUMNS } from "../../runtime/limits.js";
import type { Run } from "../../runtime/run.js";
import type { Value } from "./values.js";
import { isLiteral, JSON_NUMBER, numberLiteral, textOf } from "./values.js";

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
  Json = 64,
  /** Text from a format that has no types, so that it may stand for a number. */
  Untyped = 128,
}

export interface KeptColumn {
  name: string;
  held: number;
  /** Its Parquet type, if all files give it the same. */
  stored?: SchemaElement;
}

const BUFFER_BYTES = 1 << 16;
/** What is read at a place that does not follow the last. */
const JUMP_BYTES = 1 << 9;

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

/** A file that is appended to, and then read mostly in order, through one buffer. */
class BufferedFile {
  size = 0;
  private readonly file: ScratchFile;
  private buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  /** The part of the file that the buffer holds. */
  private from = 0;
  private to = 0;
  private dirty = false;

  constructor({ scratch }: Run) {
    this.file = scratch.open();
  }

  /** `write` gets room for `most` bytes, and returns how many it used. */
  append(most: number, write: (buffer: Buffer, at: number) => number): void {
    if (this.to - this.from + most > this.buffer.length) this.flush(most);
    this.size = this.to += write(this.buffer, this.to - this.from);
    this.dirty = true;
  }

  read(start: number, end: number): Buffer {
    if (start < this.from || end > this.to) {
      const wanted = start >= this.from && start < this.to + BUFFER_BYTES ? BUFFER_BYTES : JUMP_BYTES;
      this.flush(end - start);
      [this.from, this.to] = [start, Math.min(this.size, Math.max(end, start + wanted))];
      readScratch(this.file, this.buffer.subarray(0, this.to - start), start);
    }
    return this.buffer.subarray(start - this.from, end - this.from);
  }

  private flush(room: number): void {
    if (this.dirty) writeScratch(this.file, this.buffer.subarray(0, this.to - this.from), this.from);
    this.dirty = false;
    this.from = this.to;
    if (room > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(room);
  }
}

export class KeptRows {
  readonly columns: KeptColumn[] = [];
  private readonly places = new Map<string, number>();
  private readonly records: BufferedFile;
  private readonly ends: BufferedFile;
  private row: (string | null)[] = [];

  constructor(run: Run) {
    this.records = new BufferedFile(run);
    this.ends = new BufferedFile(run);
    this.noteEnd();
  }

  /** The place of the column of this name, which is made if it is new. */
  column(name: string, stored?: SchemaElement): number {
    const place = this.places.get(name) ?? this.columns.push({ name, held: 0, stored }) - 1;
    if (place === MAX_COLUMNS) throw new BitrussError("LIMIT", `--keep takes at most ${MAX_COLUMNS} columns`);
    this.places.set(name, place);
    if (JSON.stringify(this.columns[place].stored) !== JSON.stringify(stored))
      this.columns[place].stored = undefined;
    return place;
  }

  set(place: number, value: Value, untyped: boolean): void {
    if (value === null || value === undefined) return;
    const text = textOf(value);
    let [letter, held] = ["s", Held.Text as number];
    if (untyped)
      [letter, held] = [
        "u",
        Held.Untyped | (text === "" ? 0 : JSON_NUMBER.test(text) ? kindOfNumber(text) : Held.Text),
      ];
    else if (typeof value === "boolean") [letter, held] = ["b", Held.Boolean];
    else if (isLiteral(value) && value.literal === "json") [letter, held] = ["j", Held.Json];
    else if (typeof value !== "string")
      [letter, held] = [
        "n",
        typeof value === "number" && !Number.isSafeInteger(value) ? Held.Real : kindOfNumber(text),
      ];
    this.columns[place].held |= held;
    this.row[place] = letter + text;
  }

  endRow(): void {
    const text = JSON.stringify(this.row);
    this.row = [];
    this.records.append(3 * text.length, (buffer, at) => buffer.write(text, at));
    this.noteEnd();
  }

  /** A value for each column. Untyped text is a number if all of its column is. */
  read(row: number): Exclude<Value, undefined>[] {
    const ends = this.ends.read(8 * row, 8 * row + 16);
    const cells: (string | null)[] = JSON.parse(
      this.records.read(ends.readDoubleLE(0), ends.readDoubleLE(8)).toString(),
    );
    return this.columns.map(({ held }, place) => {
      const cell = cells[place];
      if (!cell) return null;
      const text = cell.slice(1);
      if (cell[0] === "b") return text === "true";
      if (cell[0] === "j") return { literal: "json", text };
      if (cell[0] === "n") return JSON_NUMBER.test(text) ? numberLiteral(text) : Number(text);
      if (cell[0] === "s" || held & (Held.Text | Held.Digits)) return text;
      // A reader of JSON would round a long integer, so that it stays text there, as such an id does.
      return text === "" ? null : held & Held.LongInteger ? text : numberLiteral(text);
    });
  }

  private noteEnd(): void {
    this.ends.append(8, (buffer, at) => buffer.writeDoubleLE(this.records.size, at) - at);
  }
}
