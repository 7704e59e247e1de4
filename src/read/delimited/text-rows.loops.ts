// Finds the two labels of rows that have nothing odd about them: one line, no padding, and no quote inside a label.

import { MAX_LABEL_BYTES } from "../../runtime/limits.js";
import { Char } from "../text/char.js";
import type { TimeSpan } from "./time-span.loops.js";
import { testTime, Verdict } from "./time-span.loops.js";

const BYTE_ORDER_MARK = 0xef;

export interface TextScan {
  /** By byte: a `Kind`. */
  kinds: Uint8Array;
  upperColumn: number;
  lowerColumn: number;
  /** The fields that a row must have; 0 for any number that includes both columns. */
  fields: number;
  span: TimeSpan;
  /** The same bytes as the text, with room to read a time beyond its end. */
  view: DataView;
  /** For each row that passes the span's test, and one more: where it begins, and the rows before it that fail. */
  rowStarts: Int32Array;
  failedBefore: Int32Array;
  upperStarts: Int32Array;
  upperEnds: Int32Array;
  lowerStarts: Int32Array;
  lowerEnds: Int32Array;
}

export const enum Kind {
  Separator = 1,
  /** A line end or a NUL. */
  Stop = 2,
  Quote = 4,
  Comment = 8,
}

function isPlainLabel(text: Uint8Array, start: number, end: number): boolean {
  const first = text[start];
  return (
    end > start &&
    end - start <= MAX_LABEL_BYTES &&
    first > Char.Space &&
    text[end - 1] > Char.Space &&
    first !== Char.Apostrophe &&
    first !== BYTE_ORDER_MARK
  );
}

/** Returns the row's line end; its complement if the row fails the test; and 0 if it is odd. */
function scanRow(scan: TextScan, text: Uint8Array, from: number, row: number): number {
  const { kinds, upperColumn, lowerColumn, fields, span } = scan;
  if ((kinds[text[from]] & Kind.Comment) !== 0) return 0;
  let at = from;
  let column = 0;
  let verdict: number = span.column < 0 ? Verdict.Passes : Verdict.Unknown;
  for (; ; at++) {
    const isLabel = column === upperColumn || column === lowerColumn;
    let start = at;
    let end = at;
    if (text[at] === Char.Quote) {
      start = ++at;
      for (; ; at += 2) {
        while ((kinds[text[at]] & (Kind.Stop | Kind.Quote)) === 0) at++;
        if (text[at] !== Char.Quote) return 0;
        if (isLabel || text[at + 1] !== Char.Quote) break;
      }
      end = at++;
    } else {
      if (text[at] === Char.Space || text[at] === Char.Tab) return 0;
      while ((kinds[text[at]] & (Kind.Stop | Kind.Separator)) === 0) at++;
      end = at;
    }
    if (isLabel && !isPlainLabel(text, start, end)) return 0;
    if (column === span.column) {
      verdict = testTime(span, scan.view, start);
      if (span.after !== end) return 0;
    }
    if (column === upperColumn) {
      scan.upperStarts[row] = start;
      scan.upperEnds[row] = end;
    } else if (isLabel) {
      scan.lowerStarts[row] = start;
      scan.lowerEnds[row] = end;
    }
    column++;
    if ((kinds[text[at]] & Kind.Separator) === 0) break;
  }
  const whole = fields === 0 ? column > Math.max(upperColumn, lowerColumn) : column === fields;
  if (!whole || verdict === Verdict.Unknown || (text[at] !== Char.Newline && text[at] !== Char.Return))
    return 0;
  return verdict === Verdict.Passes ? at : ~at;
}

/** `text` has whole lines up to `end`. Returns how many rows it found before an odd one, `most` at most. */
export function scanTextRows(
  scan: TextScan,
  text: Uint8Array,
  from: number,
  end: number,
  most: number,
): number {
  let row = 0;
  let at = from;
  let failed = 0;
  while (at < end && row < most) {
    scan.rowStarts[row] = at;
    scan.failedBefore[row] = failed;
    let stop = scanRow(scan, text, at, row);
    if (stop === 0) break;
    if (stop > 0) row++;
    else {
      stop = ~stop;
      failed++;
    }
    at =
      text[stop] === Char.Return && stop + 1 < end && text[stop + 1] === Char.Newline ? stop + 2 : stop + 1;
  }
  scan.rowStarts[row] = at;
  scan.failedBefore[row] = failed;
  return row;
}
