// Tests an ISO 8601 time against a span without making a string of it. Any other spelling is left to the general reader.

import type { Real } from "../../runtime/wasm/intrinsics.js";
import { Char } from "../text/char.js";

export interface TimeSpan {
  /** -1 if rows are not tested. */
  column: number;
  /** In whole seconds since 1970. A time passes from `from` on, and before `to`. */
  from: Real;
  to: Real;
  /** Set by `testTime`: the place after the time. */
  after: number;
}

export const enum Verdict {
  Unknown = -1,
  Fails = 0,
  Passes = 1,
}

const enum Mark {
  Plus = 43,
  Minus = 45,
  Point = 46,
  Colon = 58,
  T = 84,
  Z = 90,
}

/** `YYYY-MM-DDTHH:MM:SS.fffffffff+HH:MM` and the byte after it. */
export const TIME_BYTES = 36;
/** Two bits for each month from 1: its days beyond 28. The 29th of February is left to the general reader. */
const MONTH_DAYS = 0x3bbeecc;

/** Far below 0 unless both are digits. @inline */
function twoDigits(text: DataView, at: number): number {
  const tens = text.getUint8(at) - Char.Zero;
  const ones = text.getUint8(at + 1) - Char.Zero;
  return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -10_000 : 10 * tens + ones;
}

/** Of `HH:MM`; below 0 if it is not that. @inline */
function minutesAt(text: DataView, at: number): number {
  const hour = twoDigits(text, at);
  const minute = twoDigits(text, at + 3);
  return hour > 23 || minute > 59 || text.getUint8(at + 2) !== Mark.Colon ? -1 : 60 * hour + minute;
}

/** Years begin in March here, so that the leap day comes last. @inline */
function daysSince1970(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const centuries = (years / 100) | 0;
  const inYear = ((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0;
  return 365 * years + (years >> 2) - centuries + (centuries >> 2) + inYear + day - 719_469;
}

/** It may read `TIME_BYTES` from `start`. The caller checks that the cell ends at `span.after`. */
export function testTime(span: TimeSpan, text: DataView, start: number): number {
  const year = 100 * twoDigits(text, start) + twoDigits(text, start + 2);
  const month = twoDigits(text, start + 5);
  const day = twoDigits(text, start + 8);
  if (text.getUint8(start + 4) !== Mark.Minus || text.getUint8(start + 7) !== Mark.Minus)
    return Verdict.Unknown;
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > 28 + ((MONTH_DAYS >> (2 * month)) & 3))
    return Verdict.Unknown;
  let at = start + 10;
  let seconds = 0;
  if (
    (text.getUint8(at) === Mark.T || text.getUint8(at) === Char.Space) &&
    text.getUint8(at + 6) === Mark.Colon
  ) {
    const minutes = minutesAt(text, at + 1);
    const second = twoDigits(text, at + 7);
    if (minutes < 0 || second < 0 || second > 59) return Verdict.Unknown;
    seconds = 60 * minutes + second;
    at += 9;
    if (text.getUint8(at) === Mark.Point) {
      for (at++; at < start + 29 && ((text.getUint8(at) - Char.Zero) & 0xff) < 10; ) at++;
      if (at === start + 20) return Verdict.Unknown;
    }
    const zone = text.getUint8(at);
    if (zone === Mark.Z) at++;
    else if (zone === Mark.Plus || zone === Mark.Minus) {
      const offset = minutesAt(text, at + 1);
      if (offset < 0) return Verdict.Unknown;
      seconds += zone === Mark.Plus ? -60 * offset : 60 * offset;
      at += 6;
    }
  }
  span.after = at;
  const days: Real = daysSince1970(year, month, day);
  const time: Real = days * 86_400 + seconds;
  return time >= span.from && time < span.to ? Verdict.Passes : Verdict.Fails;
}
