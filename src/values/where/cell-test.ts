// One test of --where on one cell. The bound's kind says how the cell is read.

import { BitrussError, quoted } from "../../runtime/errors.js";
import type { ColumnReader } from "../column-reader.js";
import { isMissing, isPlaceholder } from "../missing.js";
import { spelledNumber } from "../number-reader.js";
import { compareNumbers, compareTexts, isNumber, isPadded, JSON_NUMBER } from "../numbers.js";
import { compareInstants, type Instant, readClock, TimeReader } from "../times.js";
import { booleanOf, textOf, type Value } from "../value.js";
import type { Bound, Test } from "./grammar.js";

/** Below 0 if a cell is before the bound, 0 if it is at or in it; nothing if it is missing. */
type Comparison = (value: Value) => number | undefined;

/** March 1973. A Unix time before it is far more likely to be a year, a count or a spreadsheet's day. */
const EARLIEST_UNIX = 1e8;
const DAY_SECONDS = 86_400;

function numberBound(text: string, { dialect: { decimal } }: ColumnReader): string | undefined {
  return spelledNumber(text, { decimal }).number ?? (JSON_NUMBER.test(text) ? text : undefined);
}

/** A bound takes no order of day and month from the cells. */
export function timeBound(text: string, { dialect }: ColumnReader): Instant | undefined {
  if (isNumber(text) || !/\d/.test(text)) return undefined;
  const reader = new TimeReader("", /^\d{4}-/.test(text) ? "" : dialect.timeFormat);
  try {
    const time = reader.read(text);
    const isDay = time && !text.includes(":") && /^\d\d?\D/.test(text);
    return isDay ? { ...time, end: time.end ?? time.seconds + DAY_SECONDS } : time;
  } catch {
    return undefined;
  }
}

function placeIn(bound: Instant, time: Instant): number {
  const order = compareInstants(time, bound);
  return order > 0 && time.seconds < (bound.end ?? Number.NEGATIVE_INFINITY) ? 0 : order;
}

function timeComparison(bound: Instant, reader: ColumnReader): Comparison {
  const wanted = "--where compares with a time";
  const guesses = bound.seconds >= EARLIEST_UNIX && !reader.dialect.timeFormat;
  return (value) => {
    const time = reader.requireTime(value, wanted);
    const isSmall = time && time.seconds !== 0 && Math.abs(time.seconds) < EARLIEST_UNIX && !time.end;
    if (guesses && isSmall && isNumber(textOf(value)))
      throw reader.misfit(wanted, value, "if that is in seconds since 1970, give --time-format unix");
    return time && placeIn(bound, time);
  };
}

function comparison({ text, inQuotes }: Bound, reader: ColumnReader): Comparison {
  // SQL has its dates in quotes, and nobody who writes one so means the order of the alphabet.
  const time = timeBound(text, reader);
  if (time) return timeComparison(time, reader);
  if (inQuotes) return (value) => compareTexts(textOf(value), text);
  const [number, clock] = [numberBound(text, reader), readClock(text)];
  if (number !== undefined)
    return (value) => {
      const advice = "write a time as YYYY-MM-DD, or put the bound in quotes to order text";
      const own = reader.requireNumber(value, "--where compares with a number", advice);
      return own === undefined ? own : compareNumbers(own, number);
    };
  if (clock)
    return (value) => {
      const own = readClock(textOf(value));
      if (own || isPlaceholder(textOf(value))) return own && compareInstants(own, clock);
      throw reader.misfit("--where compares with a time of day", value, "give the bound a date too");
    };
  const advice = isNumber(text)
    ? "name its decimal mark with --decimal"
    : "write a time as YYYY-MM-DD, or put text in quotes to order it";
  throw new BitrussError("USAGE", `--where cannot order by ${quoted(text)}; ${advice}`);
}

/** For a cell that is not spelled as the bound is. */
function equality({ text, inQuotes }: Bound, reader: ColumnReader): (value: Value) => boolean {
  if (inQuotes) return () => false;
  const [number, truth] = [isPadded(text) ? undefined : numberBound(text, reader), booleanOf(text)];
  const [time, clock] = [timeBound(text, reader), readClock(text)];
  if (truth !== undefined) return (value) => booleanOf(textOf(value)) === truth;
  if (number !== undefined)
    return (value) => {
      const own = isPadded(textOf(value)) ? undefined : reader.number(value);
      return own !== undefined && compareNumbers(own, number) === 0;
    };
  const bound = time ?? clock;
  if (!bound) return () => false;
  return (value) => {
    const own = time ? reader.times.read(textOf(value)) : readClock(textOf(value));
    return own !== undefined && placeIn(bound, own) === 0;
  };
}

const HOLDS = {
  "<": (order: number) => order < 0,
  "<=": (order: number) => order <= 0,
  ">": (order: number) => order > 0,
  ">=": (order: number) => order >= 0,
};

/** How a column's cells are taken: as values; or as ids, byte for byte, of which a missing one may be an id too. */
export type Role = "value" | "id" | "any id";

export class CellTest {
  /** Some cell has been equal to a bound. */
  met = false;
  /** Some cell has been a part of the bound, between its commas. */
  metPart = false;
  readonly holds: (value: Value, role: Role) => boolean;

  constructor(
    readonly test: Test,
    reader: ColumnReader,
  ) {
    const { operator, bounds } = test;
    const lacks = (value: Value, role: Role): boolean =>
      role === "any id" ? textOf(value) === "" : isMissing(value);
    if (operator !== "=" && operator !== "!=") {
      const compare = comparison(bounds[0], reader);
      this.holds = (value, role) => !lacks(value, role) && HOLDS[operator](compare(value) ?? Number.NaN);
      return;
    }
    const texts = new Set(bounds.map(({ text }) => text));
    const [{ text, inQuotes }] = bounds;
    const parts = new Set(inQuotes || !text.includes(",") ? [] : text.split(",").map((part) => part.trim()));
    const equalities = bounds.map((bound) => equality(bound, reader));
    this.holds = (value, role) => {
      const spelled = texts.has(textOf(value));
      if (lacks(value, role)) return operator === "=" && (spelled || texts.has(""));
      const equal = spelled || (role === "value" && equalities.some((equals) => equals(value)));
      this.met ||= equal;
      this.metPart ||= parts.has(textOf(value));
      return equal === (operator === "=");
    };
  }
}
