// Formats edges as NDJSON, CSV or TSV straight into a byte buffer, on any thread.
// Only a label that needs escaping becomes a string.

import { type Labels, LabelText } from "../edges/labels/labels.js";
import { borrowRows } from "../edges/spill.js";
import { asBuffer } from "../runtime/as-buffer.js";
import { MAX_LABEL_BYTES } from "../runtime/limits.js";
import { defineTask, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { type EdgeValues, gatherRows, type RowSelection } from "./edge-rows.js";
import { Out } from "./edge-rows.loops.js";
import { escapeLabel, specialBytes } from "./escape.js";
import {
  finishRow,
  Piece,
  type RowText,
  toCodes,
  writeInteger,
  writeIntegerRows,
  writePiece,
} from "./format-edges.loops.js";
import type { TextStyle } from "./table.js";

/** Two labels of the greatest length with every byte escaped, and the rest of a row. */
export const LONGEST_ROW = 12 * MAX_LABEL_BYTES + 256;
export const BATCH_ROWS = 4096;
const QUOTE = 34;

const loops = compiled({ toCodes, writeIntegerRows });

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
    return escapeLabel(this.text.label(), this.style);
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
  /** Room for a batch of `Out` rows. */
  out: Int32Array;
}

export interface Formatted {
  bytes: number;
  /** The first row that is not done: `to`, unless the buffer filled up. */
  next: number;
}

function packPieces(punctuation: string[]): Int32Array {
  const pieces = new Int32Array(Piece.Words * punctuation.length);
  for (const [piece, text] of punctuation.entries()) {
    const padded = Buffer.from(text.padEnd(12));
    pieces.set([0, 4, 8].map((at) => padded.readInt32LE(at)).concat(text.length), Piece.Words * piece);
  }
  return pieces;
}

class Formatter {
  readonly text: RowText;
  private readonly upper: LabelWriter;
  private readonly lower: LabelWriter;

  constructor(private readonly job: FormatJob) {
    const { buffer, values, style, punctuation } = job;
    const view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
    const limit = buffer.length - LONGEST_ROW;
    this.text = { view, filled: 0, limit, pieces: packPieces(punctuation), columns: punctuation.length - 1 };
    this.upper = new LabelWriter(values.upper, style, asBuffer(buffer), view);
    this.lower = new LabelWriter(values.lower, style, asBuffer(buffer), view);
  }

  /** Returns the words of `out` that fitted. */
  format(out: Int32Array, words: number): number {
    const { upper, lower } = this.job.values;
    loops.toCodes(out, words, upper.codes, lower.codes);
    const anyText = [upper, lower].some(({ pages, numeric }) => pages.length > 0 || !numeric);
    return anyText ? this.writeLabelledRows(out, words) : loops.writeIntegerRows(this.text, out, words);
  }

  private writeLabelledRows(out: Int32Array, words: number): number {
    const { text, upper, lower } = this;
    const { view, pieces, limit } = text;
    let at = text.filled;
    let row = 0;
    for (; row < words && at < limit; row += Out.Words) {
      at = upper.write(writePiece(view, at, pieces, Out.Upper), out[row + Out.Upper]);
      at = lower.write(writePiece(view, at, pieces, Out.Lower), out[row + Out.Lower]);
      at = finishRow(text, at, out, row, Out.First);
    }
    text.filled = at;
    return row;
  }
}

export const formatEdges = defineTask(
  import.meta.url,
  function* formatEdges(job: FormatJob): Steps<Formatted> {
    const formatter = new Formatter(job);
    const { values, selection, out } = job;
    for (let first = job.from; first < job.to; first += BATCH_ROWS) {
      const rows = borrowRows(selection.spill, first, Math.min(job.to, first + BATCH_ROWS));
      const words = gatherRows(values, selection, rows, out);
      const done = formatter.format(out, words);
      if (done < words) return { bytes: formatter.text.filled, next: first + out[done + Out.Source] };
      yield;
    }
    return { bytes: formatter.text.filled, next: job.to };
  },
);
