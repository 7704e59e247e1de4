// Parses rows that start with two small, plainly written integers, four digits at a time, so that no branch depends
// on the exact length of a number.

import { CODE_DIGITS, Row } from "../../edges/row.js";
import { Char } from "../text/char.js";
import type { TimeSpan } from "./time-span.loops.js";
import { TIME_BYTES, testTime, Verdict } from "./time-span.loops.js";

const ZEROS = 0x30303030;
/** The numbers of a row are read no further than this, even if they go on. */
export const REACH = 3 * (CODE_DIGITS + 8);

export interface RowScan {
  /** Either byte may separate the fields. */
  separator: number;
  otherSeparator: number;
  /** The integers to read: 2, or 3 with a bitruss number. */
  columns: number;
  /** The fields that a row must have; 0 for any number. */
  fields: number;
  span: TimeSpan;
  /** Counts the rows that fail its test. */
  failed: number;
  /** No row is begun at `last` or later. The text has whole lines up to `end`. */
  last: number;
  end: number;
  /** The words of the batch that are filled, and all of them. */
  filled: number;
  words: number;
}

/** The value of four digits from 0 to 9, the first in the low byte. */
function valueOfFour(digits: number): number {
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

/** The top bit of each byte that is above 9, up to the first of them. */
function nonDigits(word: number): number {
  return ((word + 0x76767676) | word) & ~0x7f7f7f7f;
}

/**
 * Passes over further columns, unless a quote could hide a line end. Returns the place after the row; its complement if the
 * row fails the test; and 0 for a row of another kind.
 */
function afterRow(scan: RowScan, text: DataView, from: number): number {
  const { separator, otherSeparator, span } = scan;
  let at = from;
  let fields = scan.columns;
  let verdict: number = span.column < 0 ? Verdict.Passes : Verdict.Unknown;
  let byte = text.getUint8(at);
  while (byte === separator || byte === otherSeparator) {
    const start = ++at;
    // Blanks may come in runs.
    if (separator !== otherSeparator && text.getUint8(at) <= Char.Space) fields--;
    else if (fields === span.column && at + TIME_BYTES < scan.last + REACH) {
      verdict = testTime(span, text, at);
      if (verdict === Verdict.Unknown) return 0;
      at = span.after;
    }
    fields++;
    const tested = at > start;
    for (
      byte = text.getUint8(at);
      byte !== separator && byte !== otherSeparator;
      byte = text.getUint8(++at)
    ) {
      if (byte === Char.Newline || byte === Char.Return) break;
      if (byte === Char.Quote || byte === 0 || tested) return 0;
    }
  }
  if (byte !== Char.Newline && byte !== Char.Return) return 0;
  if (verdict === Verdict.Unknown || (fields !== scan.fields && scan.fields !== 0)) return 0;
  at += byte === Char.Return && at + 1 < scan.end && text.getUint8(at + 1) === Char.Newline ? 2 : 1;
  return verdict === Verdict.Passes ? at : ~at;
}

/** Reads rows until one is of another kind or the batch is full; returns where it stopped. */
export function scanIntegerRows(scan: RowScan, text: DataView, from: number, batch: Int32Array): number {
  const { separator, otherSeparator, columns, last, words } = scan;
  const whole = scan.span.column < 0 && (scan.fields === 0 || scan.fields === columns);
  let row = from;
  for (let filled = scan.filled; row < last && filled < words; scan.filled = filled += Row.Words) {
    let at = row;
    let byte = 0;
    batch[filled + Row.Given] = 0;
    for (let column = 0; column < columns; column++) {
      const start = at;
      let value = 0;
      let word = text.getInt32(at, true) ^ ZEROS;
      const leadingZero = (word & 0xff) === 0;
      let others = nonDigits(word);
      while (others === 0 && at - start <= CODE_DIGITS) {
        value = (Math.imul(value, 10_000) + valueOfFour(word)) | 0;
        at += 4;
        word = text.getInt32(at, true) ^ ZEROS;
        others = nonDigits(word);
      }
      const more = ((31 - Math.clz32(others & (0 - others))) >> 3) & 3;
      at += more;
      const digits = at - start;
      if (digits === 0 || digits > CODE_DIGITS || (leadingZero && digits > 1)) return row;
      const tenToMore = (1 + 9 * (more & 1)) * (1 + 99 * (more >> 1));
      batch[filled + column] =
        (Math.imul(value, tenToMore) + valueOfFour((word << 8) << (24 - 8 * more))) | 0;
      byte = ((word ^ ZEROS) >>> (8 * more)) & 0xff;
      if (column < columns - 1 && byte !== separator && byte !== otherSeparator) return row;
      at++;
    }
    if (byte !== Char.Newline || !whole) {
      at = afterRow(scan, text, at - 1);
      if (at === 0) break;
      if (at < 0) {
        at = ~at;
        scan.failed++;
        filled -= Row.Words;
      }
    }
    row = at;
  }
  return row;
}
