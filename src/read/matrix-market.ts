// Reads Matrix Market coordinate files: rows are the upper side and columns the lower. Every stored entry is an
// edge, whatever its value, and in a symmetric matrix one off the diagonal stands for two.

import { BitrussError, quoted } from "../runtime/errors.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "./delimited/fields.js";
import type { Reading } from "./options.js";
import { Char } from "./text/char.js";
import { type LineParser, parseLines } from "./text/lines.js";
import type { Text } from "./text/text.js";

export const BANNER = /^\s*%%?\s*MatrixMarket\b(.*)/i;

class MatrixParser implements LineParser {
  line = 1;
  entries = 0;
  size?: { rows: number; columns: number; entries: number };
  private readonly fields = new Fields(BLANKS);
  private readonly comments = new Comments();

  constructor(
    private readonly reading: Reading,
    private readonly symmetric: boolean,
  ) {}

  parse(bytes: Buffer, end: number): number {
    for (let at = 0; at < end; this.line++) {
      const from = at;
      at = this.comments.skip(bytes, from, end);
      if (at > from) continue;
      at = this.fields.split(bytes, from, end);
      if (at === UNFINISHED) return from;
      if (this.fields.count > 0) this.row();
    }
    return end;
  }

  private row(): void {
    const { size, reading } = this;
    if (size === undefined) {
      this.size = { rows: this.integer(0), columns: this.integer(1), entries: this.integer(2) };
      return;
    }
    const [row, column] = [this.integer(0), this.integer(1)];
    if (row < 1 || column < 1 || row > size.rows || column > size.columns) {
      throw new BitrussError(
        "INPUT",
        `entry (${row}, ${column}) is outside the ${size.rows} × ${size.columns} matrix`,
      );
    }
    this.entries++;
    reading.sink.addLabels(row, column);
    if (this.symmetric && row !== column) reading.sink.addLabels(column, row);
  }

  private integer(index: number): number {
    const { fields } = this;
    let value = index < fields.count ? 0 : Number.NaN;
    fields.locate(index);
    for (let at = fields.start; at < fields.end && value >= 0; at++) {
      const digit = fields.bytes[at] - Char.Zero;
      value = digit >= 0 && digit < 10 ? value * 10 + digit : Number.NaN;
    }
    if (Number.isSafeInteger(value)) return value;
    const expected = this.size ? "a row and a column number" : "the size line: rows, columns and entries";
    throw new BitrussError("INPUT", `expected ${expected}, but found ${quoted(fields.texts().join(" "))}`);
  }
}

export async function readMatrixMarket(reading: Reading, { head, bytes: text }: Text): Promise<void> {
  const kind = BANNER.exec(head.toString())?.[1] ?? "";
  if (/\b(array|vector)\b/i.test(kind)) {
    throw new BitrussError(
      "INPUT",
      "this is a dense Matrix Market array; only coordinate matrices are read",
      { line: 1 },
    );
  }
  const parser = new MatrixParser(reading, /symmetric|hermitian/i.test(kind));
  await parseLines(reading.run, text, parser);
  const { size, entries } = parser;
  if (size === undefined) throw new BitrussError("INPUT", "the Matrix Market size line is missing");
  if (entries !== size.entries) {
    throw new BitrussError(
      "INPUT",
      `the size line promises ${size.entries} entries, but there are ${entries}`,
    );
  }
}
