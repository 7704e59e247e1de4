// Integers and punctuation as text, four bytes at a time. Up to twelve bytes after their end are overwritten.

import { Out } from "./edge-rows.loops.js";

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

export function writeInteger(view: DataView, from: number, value: number): number {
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

export const enum Piece {
  /** Up to twelve bytes of punctuation, then their number. */
  Length = 3,
  Words = 4,
}

export function writePiece(view: DataView, at: number, pieces: Int32Array, piece: number): number {
  view.setInt32(at, pieces[Piece.Words * piece], true);
  view.setInt32(at + 4, pieces[Piece.Words * piece + 1], true);
  view.setInt32(at + 8, pieces[Piece.Words * piece + 2], true);
  return at + pieces[Piece.Words * piece + Piece.Length];
}

export function toCodes(out: Int32Array, words: number, upper: Int32Array, lower: Int32Array): void {
  for (let at = 0; at < words; at += Out.Words) {
    out[at + Out.Upper] = upper[out[at + Out.Upper]];
    out[at + Out.Lower] = lower[out[at + Out.Lower]];
  }
}

/** Text that is being written. Piece `i` stands before column `i`, and the last ends the row. */
export interface RowText {
  view: DataView;
  filled: number;
  /** No row is begun here or later. */
  limit: number;
  pieces: Int32Array;
  columns: number;
}

/** Writes a row's columns from `first` on, and its end. */
export function finishRow(text: RowText, from: number, out: Int32Array, row: number, first: number): number {
  const { view, pieces, columns } = text;
  let at = from;
  for (let column = first; column < columns; column++) {
    at = writeInteger(view, writePiece(view, at, pieces, column), out[row + column]);
  }
  return writePiece(view, at, pieces, columns);
}

/** For rows whose labels are their own codes. Returns the words of `out` that fitted. */
export function writeIntegerRows(text: RowText, out: Int32Array, words: number): number {
  let at = text.filled;
  let row = 0;
  for (; row < words && at < text.limit; row += Out.Words) at = finishRow(text, at, out, row, Out.Upper);
  text.filled = at;
  return row;
}
