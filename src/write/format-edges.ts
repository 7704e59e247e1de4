// Formats edges as NDJSON, CSV or TSV straight into a byte buffer, four bytes at a time, on any thread.
// Only a label that needs escaping becomes a string.

import { asBuffer } from "../runtime/as-buffer.js";
import { defineKernel, type Steps } from "../runtime/kernel.js";
import { MAX_LABEL_BYTES } from "../runtime/limits.js";
import { type Labels, LabelText } from "../spill/labels.js";
import { Row, readRows } from "../spill/spill.js";
import { type EdgeValues, gatherRows, Out, type RowSelection } from "./edge-rows.js";
import { escapeLabel, specialBytes } from "./escape.js";
import type { TextStyle } from "./table.js";

/** Two labels of the greatest length with every byte escaped, and the rest of a row. */
export const LONGEST_ROW = 12 * MAX_LABEL_BYTES + 256;
const BATCH_ROWS = 2048;
const QUOTE = 34;
const ZEROS = 0x30303030;

/** The four digits of a number below 10,000, the first in the low byte. The multiplications divide by 100 and by 10. */
function fourDigits(value: number): number {
  const hundreds = Math.imul(value, 5243) >> 19;
  const pairs = hundreds | ((value - 100 * hundreds) << 16);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return ZEROS | tens | ((pairs - 10 * tens) << 8);
}

function writeLeading(view: DataView, at: number, value: number): number {
  const digits = fourDigits(value);
  // The lowest set bit is in the first digit that is not 0, or in the last digit.
  const nonZero = (digits ^ ZEROS) | 0x01000000;
  const skipped = (31 - Math.clz32(nonZero & (0 - nonZero))) >> 3;
  view.setInt32(at, digits >> (8 * skipped), true);
  return at + 4 - skipped;
}

function writeInteger(view: DataView, from: number, value: number): number {
  if (value < 10_000) return writeLeading(view, from, value);
  const high = (value / 10_000) | 0;
  let at: number;
  if (high < 10_000) at = writeLeading(view, from, high);
  else {
    at = writeLeading(view, from, (high / 10_000) | 0) + 4;
    view.setInt32(at - 4, fourDigits(high % 10_000), true);
  }
  view.setInt32(at, fourDigits(value - 10_000 * high), true);
  return at + 4;
}

const enum Piece {
  /** Up to twelve bytes of punctuation, then their number. */
  Length = 3,
  Words = 4,
}

function writePiece(view: DataView, at: number, pieces: Int32Array, piece: number): number {
  view.setInt32(at, pieces[Piece.Words * piece], true);
  view.setInt32(at + 4, pieces[Piece.Words * piece + 1], true);
  view.setInt32(at + 8, pieces[Piece.Words * piece + 2], true);
  return at + pieces[Piece.Words * piece + Piece.Length];
}

class LabelWriter {
  private readonly text: LabelText;
  private readonly special: Uint8Array;
  private readonly numeric: boolean;
  /** Bytes of quote on either side of a label that needs no escaping. */
  private readonly quotes: number;

  constructor(
    labels: Labels,
    private readonly style: TextStyle,
    private readonly bytes: Buffer,
    private readonly view: DataView,
  ) {
    this.text = new LabelText(labels.pages);
    this.special = specialBytes(style);
    this.numeric = labels.numeric;
    this.quotes = style.format === "ndjson" && !labels.numeric ? 1 : 0;
  }

  write(at: number, code: number): number {
    const { bytes, quotes } = this;
    bytes[at] = QUOTE;
    const end = code >= 0 ? writeInteger(this.view, at + quotes, code) : this.copy(at + quotes, code);
    if (end < 0) return at + bytes.write(this.escaped(), at);
    bytes[end] = QUOTE;
    return end + quotes;
  }

  /** Returns -1 if the label needs escaping. */
  private copy(to: number, code: number): number {
    const { text, special, bytes } = this;
    text.locate(code);
    const { bytes: stored, start, end } = text;
    let kinds = (special[stored[start]] | special[stored[end - 1]]) >> 1;
    for (let from = start, at = to; from < end; from++, at++) {
      bytes[at] = stored[from];
      kinds |= special[stored[from]];
    }
    return kinds & 1 && !this.numeric ? -1 : to + end - start;
  }

  private escaped(): string {
    return escapeLabel(this.text.bytes.toString("utf8", this.text.start, this.text.end), this.style);
  }
}

export interface FormatJob {
  values: EdgeValues;
  selection: RowSelection;
  style: TextStyle;
  punctuation: string[];
  from: number;
  to: number;
  /** Longer than LONGEST_ROW. */
  buffer: Uint8Array;
}

export interface Formatted {
  bytes: number;
  /** The first row that is not done: `to`, unless the buffer filled up. */
  next: number;
}

class Formatter {
  filled = 0;
  private readonly view: DataView;
  private readonly pieces: Int32Array;
  private readonly upper: LabelWriter;
  private readonly lower: LabelWriter;

  constructor(private readonly job: FormatJob) {
    const { buffer, values, style, punctuation } = job;
    const bytes = asBuffer(buffer);
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
    this.upper = new LabelWriter(values.upper, style, bytes, this.view);
    this.lower = new LabelWriter(values.lower, style, bytes, this.view);
    this.pieces = new Int32Array(Piece.Words * punctuation.length);
    for (const [piece, text] of punctuation.entries()) {
      const padded = Buffer.from(text.padEnd(12));
      this.pieces.set([0, 4, 8].map((at) => padded.readInt32LE(at)).concat(text.length), Piece.Words * piece);
    }
  }

  /** Returns the words of `out` that fitted. */
  format(out: Int32Array, words: number): number {
    const { view, pieces, upper, lower } = this;
    const { values, buffer } = this.job;
    toCodes(out, words, values.upper.codes, values.lower.codes);
    const last = 2 + values.numbers.length;
    const limit = buffer.length - LONGEST_ROW;
    let at = this.filled;
    let row = 0;
    for (; row < words && at < limit; row += Out.Words) {
      at = upper.write(writePiece(view, at, pieces, 0), out[row + Out.Upper]);
      at = lower.write(writePiece(view, at, pieces, 1), out[row + Out.Lower]);
      for (let column = Out.First; column < last; column++) {
        at = writeInteger(view, writePiece(view, at, pieces, column), out[row + column]);
      }
      at = writePiece(view, at, pieces, last);
    }
    this.filled = at;
    return row;
  }
}

function toCodes(out: Int32Array, words: number, upper: Int32Array, lower: Int32Array): void {
  for (let at = 0; at < words; at += Out.Words) {
    out[at + Out.Upper] = upper[out[at + Out.Upper]];
    out[at + Out.Lower] = lower[out[at + Out.Lower]];
  }
}

export const formatEdges = defineKernel(
  import.meta.url,
  function* formatEdges(job: FormatJob): Steps<Formatted> {
    const formatter = new Formatter(job);
    const rows = new Int32Array(Row.Words * BATCH_ROWS);
    const out = new Int32Array(Out.Words * BATCH_ROWS);
    for (let first = job.from; first < job.to; first += BATCH_ROWS) {
      const words = gatherRows(
        job.values,
        job.selection,
        readRows(job.selection.spill, first, rows, job.to),
        out,
      );
      const done = formatter.format(out, words);
      if (done < words) return { bytes: formatter.filled, next: first + out[done + Out.Source] };
      yield;
    }
    return { bytes: formatter.filled, next: job.to };
  },
);
