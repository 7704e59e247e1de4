// Reads one column's cells as times. The date library reads the dates, and each only once. The clock is cut off first,
// since the library keeps only milliseconds. No zone means UTC, and month names are English, whatever the machine's are.

import { DateTime } from "luxon";
import { BitrussError, quoted } from "../runtime/errors.js";
import { JSON_NUMBER, significant } from "./numbers.js";
import { libraryPattern, UNIX_UNITS } from "./time-format.js";

/** Since 1970, or for a time of day since midnight. */
export interface Instant {
  seconds: number;
  nanos: number;
  /** For a day or a month: the second at which the next begins. */
  end?: number;
}

const FIXED = { zone: "utc", locale: "en-US", numberingSystem: "latn", outputCalendar: "gregory" } as const;
const LONGEST_TIME = 100;
const REMEMBERED_DATES = 1 << 14;
const CLOCK =
  /(?:^|[T :_])(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d{1,18}))?)?(?:\s?([AP])\.?M\.?)?(?: ?(?:Z|UTC?|GMT)\b)?(?: ?([-+])(\d\d?)(?::?(\d\d))?\b)?(?: UTC| \([\w ]{1,40}\)|\[[\w/]{1,40}\])?/i;
const WEEKDAY = /\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b/i;
const NAMED_DATES = ["MMM", "MMMM"].flatMap((name) =>
  ["# d yyyy", "d # yyyy", "yyyy # d", "# yyyy"].map((pattern) => pattern.replace("#", name)),
);
const ORDERS = ["d M yyyy", "M d yyyy"];

export function compareInstants(a: Instant, b: Instant): number {
  return a.seconds - b.seconds || a.nanos - b.nanos;
}

function nanosOf(fraction = ""): number {
  return Number(fraction.slice(0, 9).padEnd(9, "0"));
}

function clockOf([, hour, minute, second = "0", fraction, half, sign, ...zone]: string[]):
  | Instant
  | undefined {
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 60) return undefined;
  const offset = (sign === "-" ? -60 : 60) * (60 * Number(zone[0] ?? 0) + Number(zone[1] ?? 0));
  return { seconds: 3600 * hours + 60 * Number(minute) + Number(second) - offset, nanos: nanosOf(fraction) };
}

/** A time of day with no date. */
export function readClock(text: string): Instant | undefined {
  const found = text.length < LONGEST_TIME && /^\d/.test(text) && CLOCK.exec(text);
  return found && found[0] === text ? clockOf(found) : undefined;
}

function instantOf(time: DateTime, whole?: "days" | "months"): Instant | undefined {
  if (!time.isValid) return undefined;
  const seconds = Math.floor(time.toSeconds());
  return { seconds, nanos: 1e6 * time.millisecond, end: whole && time.plus({ [whole]: 1 }).toSeconds() };
}

function dateBy(pattern: string, words: string): Instant | undefined {
  return instantOf(DateTime.fromFormat(words, pattern, FIXED), pattern.includes("d") ? "days" : "months");
}

/** `fractionDigits` is the unit. Without it, that is the one under which the number is before the year 5138. */
function unixTime(number: string, fractionDigits?: number): Instant | undefined {
  const { digits, power } = significant(number);
  const whole = power - (fractionDigits ?? Math.max(0, Math.min(9, 3 * Math.ceil((power - 11) / 3))));
  if (whole > 12) return undefined;
  const shifted = "0".repeat(Math.min(9, Math.max(0, -whole))) + digits;
  const point = Math.max(0, whole);
  const [seconds, nanos] = [
    Number(shifted.slice(0, point).padEnd(point, "0")),
    nanosOf(shifted.slice(point)),
  ];
  if (number[0] !== "-") return { seconds, nanos };
  return nanos === 0 ? { seconds: -seconds, nanos } : { seconds: -seconds - 1, nanos: 1e9 - nanos };
}

export class TimeReader {
  /** Of dates such as 3/4/2024, once a cell has shown it. */
  private order?: string;
  private readonly dates = new Map<string, Instant | undefined>();
  private readonly parser?: ReturnType<typeof DateTime.buildFormatParser>;

  constructor(
    private readonly column: string,
    private readonly format = "",
  ) {
    const pattern = libraryPattern(format);
    // A pattern of a date alone says the order, and leaves the clock to be read as usual.
    this.order = ORDERS.find((order) => pattern?.replace(/[-/.]/g, " ").startsWith(order));
    this.parser = pattern === undefined ? undefined : DateTime.buildFormatParser(pattern, FIXED);
  }

  /** From one of the first rows, before any is read. */
  learn(text: string): void {
    const [, first, second] = /^(\d\d?)[-/.](\d\d?)[-/.]\d{4}/.exec(text) ?? [];
    if (Number(first) > 12 !== Number(second) > 12) this.order ??= ORDERS[Number(Number(second) > 12)];
  }

  /** Nothing if the text is no time; an error if it could be two. A number is a Unix time, or a date such as 20240115. */
  read(text: string): Instant | undefined {
    if (text.length > LONGEST_TIME) return undefined;
    // The commonest kind of all, for which the general way takes four times as long.
    if (this.format === "" && /^[1-9]\d{8,9}$/.test(text)) return { seconds: Number(text), nanos: 0 };
    const formatted = this.parser && instantOf(DateTime.fromFormatParser(text, this.parser, FIXED));
    if (formatted) return formatted;
    if (JSON_NUMBER.test(text)) return this.parser ? undefined : this.readNumber(text);
    if (/^\d{4}(\d{4}T\d{4}|-?W\d)|^\d{4}-\d\d-\d\dT\d\d(Z|$)/.test(text))
      return instantOf(DateTime.fromISO(text, FIXED));
    const found = CLOCK.exec(text);
    if (!found) return this.readDate(text);
    const day = this.readDate(`${text.slice(0, found.index)} ${text.slice(found.index + found[0].length)}`);
    const clock = clockOf(found);
    return day && clock && { seconds: day.seconds + clock.seconds, nanos: clock.nanos };
  }

  private readNumber(text: string): Instant | undefined {
    const unit = UNIX_UNITS[this.format];
    const [, year, month, day, clock] =
      (unit === undefined && /^(19\d\d|20\d\d)([01]\d)([0-3]\d)(\d{6}|\d{4})?(?:\.0)?$/.exec(text)) || [];
    const date = year && this.readDate(`${year}-${month}-${day}`);
    if (!date) return unixTime(text, unit);
    return clock ? this.read(`${year}${month}${day}T${clock}`) : date;
  }

  private readDate(text: string): Instant | undefined {
    if (this.dates.size === REMEMBERED_DATES) this.dates.clear();
    if (!this.dates.has(text)) this.dates.set(text, this.parseDate(text.trim()));
    return this.dates.get(text);
  }

  private parseDate(text: string): Instant | undefined {
    if (/^\d{4}([-/.])\d\d?\1\d\d?$/.test(text)) return dateBy("yyyy M d", text.replace(/\D/g, " "));
    if (/^\d{4}[-/]\d\d?$/.test(text)) return dateBy("yyyy M", text.replace(/\D/g, " "));
    const words = text
      .replace(WEEKDAY, "")
      .replace(/(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b|\bat\b/gi, "")
      .match(/\d+|[^-\d\s/.,]+/g)
      ?.join(" ");
    if (words === undefined || !/\d{4}/.test(words)) return undefined;
    if (!/^\d\d?([-/.])\d\d?\1\d{4},?$/.test(text))
      return NAMED_DATES.reduce<Instant | undefined>((date, each) => date ?? dateBy(each, words), undefined);
    this.learn(text);
    const [dayFirst, monthFirst] = ORDERS.map((order) => dateBy(order, words));
    if (!dayFirst && !monthFirst) return undefined;
    const date = this.order
      ? dateBy(this.order, words)
      : dayFirst?.seconds === monthFirst?.seconds && dayFirst;
    if (date) return date;
    const doubt = this.order
      ? "has day and month in another order than earlier rows"
      : "may have the day or the month first";
    const advice = "give --time-format, as %d/%m/%Y or %m/%d/%Y";
    throw new BitrussError("INPUT", `${quoted(text)} in column ${quoted(this.column)} ${doubt}; ${advice}`);
  }
}
