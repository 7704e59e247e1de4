// Splits one row of delimited text into fields, without making a string.
// Quoting is that of RFC 4180, and blanks around a label are padding, also inside its quotes.
// A field that only starts with a quote, as `"Weird Al" Yankovic` does, is taken as it stands.

import { BitrussError } from "../../runtime/errors.js";
import { MAX_COLUMNS } from "../../runtime/limits.js";
import { Char } from "./char.js";
import { afterLineEnd, lineEnd, openQuote } from "./lines.js";

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = " ";
export const UNFINISHED = -1;
const FIRST_FIELDS = 16;

const enum Field {
  Start = 0,
  End = 1,
  Quoting = 2,
  Words = 3,
}

const enum Quoting {
  None = 0,
  Plain = 1,
  /** It has quotes inside, doubled or after a backslash. */
  Escaped = 2,
}

interface Splitting {
  trimming?: "all" | "unquoted" | "none";
  quotes?: "standard" | "backslash" | "none";
  /** A label may hold a NUL. */
  anyByte?: boolean;
  /** If given, a row may have any number of fields. It is called with the bytes that they are about to take. */
  growing?(bytes: number): void;
}

export class Fields {
  /** Of the last row that was split. */
  count = 0;
  /** Line ends inside its quoted fields. */
  innerLines = 0;
  /** After `locate`, the field is `bytes` from `start` to `end`. */
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  private row: Buffer = this.bytes;
  private fields = new Int32Array(Field.Words * FIRST_FIELDS);
  private readonly trimming: Splitting["trimming"];
  private readonly delimiter: Buffer;
  private readonly blanks: boolean;
  /** By byte: 1 if it may end an unquoted field, 2 if it is padding, 3 if both. */
  private readonly kinds = new Uint8Array(256);

  constructor(
    delimiter: string,
    private readonly splitting: Splitting = {},
  ) {
    this.trimming = splitting.trimming ?? "all";
    this.delimiter = Buffer.from(delimiter);
    this.blanks = delimiter === BLANKS;
    this.kinds[Char.Space] = this.kinds[Char.Tab] = this.blanks ? 3 : 2;
    this.kinds[Char.Newline] = this.kinds[Char.Return] = 1;
    this.kinds[0] = splitting.anyByte ? 0 : 1;
    if (!this.blanks) this.kinds[this.delimiter[0]] = 1;
  }

  /** Splits the row at `from`; returns the place after it, or UNFINISHED if a quote is open at `end`. */
  split(bytes: Buffer, from: number, end: number): number {
    const { kinds, blanks } = this;
    this.row = bytes;
    this.count = this.innerLines = 0;
    for (let at = from; ; ) {
      const padded = at;
      while (kinds[bytes[at]] & 2) at++;
      if (blanks && this.endsLine(at)) return afterLineEnd(bytes, at, end);
      const opens = bytes[at] === Char.Quote && this.splitting.quotes !== "none";
      let after = opens && !this.isStray(from, at, end) ? this.quoted(at, end) : at;
      if (after === UNFINISHED) return UNFINISHED;
      if (after === at) after = this.unquoted(blanks ? at : padded);
      if (this.endsLine(after)) return afterLineEnd(bytes, after, end);
      at = blanks ? after : after + this.delimiter.length;
    }
  }

  isQuoted(index: number): boolean {
    return this.fields[Field.Words * index + Field.Quoting] !== Quoting.None;
  }

  locate(index: number): void {
    this.bytes = this.row;
    this.start = this.fields[Field.Words * index + Field.Start];
    this.end = this.fields[Field.Words * index + Field.End];
    if (this.fields[Field.Words * index + Field.Quoting] !== Quoting.Escaped) return;
    const escapes = this.splitting.quotes === "backslash" ? /\\(["\\])|"(")/g : /"(")()/g;
    this.bytes = Buffer.from(this.row.toString("utf8", this.start, this.end).replace(escapes, "$1$2"));
    this.start = 0;
    this.end = this.bytes.length;
  }

  text(index: number): string {
    this.locate(index);
    return this.bytes.toString("utf8", this.start, this.end);
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.text(index));
  }

  /**
   * Most writers of TSV quote nothing. So a quote that opens a further column and is not closed on its line is just
   * a character, if the next line has as many tabs.
   */
  private isStray(row: number, open: number, end: number): boolean {
    const { quotes, anyByte } = this.splitting;
    if (this.delimiter[0] !== Char.Tab || this.count < 2 || quotes || anyByte) return false;
    const bytes = this.row;
    let stop = open + 1;
    for (; !this.endsLine(stop); stop++)
      if (bytes[stop] === Char.Quote && bytes[++stop] !== Char.Quote) return false;
    const next = afterLineEnd(bytes, stop, end);
    const tabs = (from: number, to: number): number =>
      bytes.subarray(from, to).filter((byte) => byte === Char.Tab).length;
    return next < end && tabs(next, lineEnd(bytes, next)) === tabs(row, stop);
  }

  private endsLine(at: number): boolean {
    return this.row[at] === Char.Newline || this.row[at] === Char.Return;
  }

  private endsField(at: number): boolean {
    const { row, delimiter } = this;
    if (this.endsLine(at)) return true;
    if (this.blanks) return this.kinds[row[at]] === 3;
    for (let i = 0; i < delimiter.length; i++) if (row[at + i] !== delimiter[i]) return false;
    return true;
  }

  private add(from: number, to: number, quoting: Quoting): void {
    const { row, kinds, trimming } = this;
    let start = from;
    let end = to;
    if (trimming === "all" || (trimming === "unquoted" && quoting === Quoting.None)) {
      while (start < end && kinds[row[start]] & 2) start++;
      while (end > start && kinds[row[end - 1]] & 2) end--;
    }
    const at = Field.Words * this.count;
    this.fields[at + Field.Start] = start;
    this.fields[at + Field.End] = end;
    this.fields[at + Field.Quoting] = quoting;
    if (at + Field.Words === this.fields.length) {
      if (!this.splitting.growing && this.count >= MAX_COLUMNS) return;
      this.splitting.growing?.(3 * this.fields.byteLength);
      const grown = new Int32Array(2 * this.fields.length);
      grown.set(this.fields);
      this.fields = grown;
    }
    this.count++;
  }

  private unquoted(start: number): number {
    const { row, kinds } = this;
    let at = start;
    for (; ; at++) {
      while ((kinds[row[at]] & 1) === 0) at++;
      if (this.endsField(at)) break;
      if (row[at] === 0)
        throw new BitrussError("INPUT", "there is a NUL byte; the file is binary or damaged");
    }
    this.add(start, at, Quoting.None);
    return at;
  }

  /** Returns the place after the field, or `open` itself if it is not a quoted field after all. */
  private quoted(open: number, end: number): number {
    const { row, kinds } = this;
    const backslashes = this.splitting.quotes === "backslash";
    let quoting = Quoting.Plain;
    let lines = 0;
    let close = open + 1;
    for (; ; close++) {
      if (close >= end) return UNFINISHED;
      const byte = row[close];
      if (byte === Char.Newline || (byte === Char.Return && row[close + 1] !== Char.Newline)) lines++;
      const escapes = backslashes && byte === Char.Backslash && row[close + 1] > Char.Space;
      if (byte !== Char.Quote && !escapes) continue;
      if (row[close + 1] !== Char.Quote && !escapes) break;
      quoting = Quoting.Escaped;
      close++;
    }
    let after = close + 1;
    while (kinds[row[after]] === 2) after++;
    if (!this.endsField(after)) {
      if (lines > 0) throw openQuote();
      return open;
    }
    this.innerLines += lines;
    this.add(open + 1, close, quoting);
    return after;
  }
}

/** Tells the lines that are comments: those whose first character, after any spaces, is one of `marks`. */
export class Comments {
  private readonly opens = new Uint8Array(256);

  constructor(marks = "%#") {
    for (const byte of Buffer.from(marks)) this.opens[byte] = 1;
  }

  /** The place after the line at `from` if it is a comment, else `from`. */
  skip(bytes: Buffer, from: number, end: number): number {
    let at = from;
    while (bytes[at] === Char.Space) at++;
    return this.opens[bytes[at]] ? afterLineEnd(bytes, lineEnd(bytes, at), end) : from;
  }
}
