// Which of a delimited file's first rows are a title, and which a header.

import { isPlaceholder } from "../../values/missing.js";
import { isInteger, isNumber } from "../../values/numbers.js";
import { indexOfName, isIndexName, isPosition } from "../columns/columns.js";
import { namedEnds } from "../columns/ends.js";
import { isIdName, roleOf } from "../columns/roles.js";
import type { ColumnOptions, Reading } from "../options.js";
import { askedColumns } from "../rows/derived.js";
import { type SampleRow, sampleRows } from "../text/sample.js";

const MOST_TITLE_ROWS = 10;
/** RecBole writes a column's type after its name. */
const TYPED_NAME = /(?<=.):(token|float)(_seq)?$/;

export function filled({ fields }: SampleRow): string[] {
  return fields.filter((field) => field !== "");
}

export function recurs({ fields }: SampleRow, below: SampleRow[]): boolean {
  const same = (row: SampleRow, column: number): boolean =>
    fields[column] !== "" && row.fields[column] === fields[column];
  // The header of a second file, joined to the first, is no recurrence.
  return below.some((row) => same(row, 0) !== same(row, 1));
}

export function plainNames(fields: string[]): string[] {
  return fields.map((field) => field.replace(TYPED_NAME, ""));
}

/** Text above numbers, or the usual column names, or those of an `earlier` shard. */
export function isHeader(row: SampleRow, below: SampleRow[], earlier?: string[]): boolean {
  const { fields } = row;
  const names = filled(row);
  if (names.length < 2) return false;
  const counted = below.length > 0 && below.every((other) => isInteger(other.fields[0]));
  if (isIndexName(fields[0]) && fields.length > 2 && counted) return true;
  if (names.some(isNumber)) return false;
  if (namedEnds(fields, earlier) || names.every((name) => TYPED_NAME.test(name))) return true;
  const roles = names.map((name) => (/\d/.test(name) ? "unknown" : roleOf(name)));
  if (names.includes("bitruss") || (roles.includes("account") && roles.includes("item"))) return true;
  if (recurs(row, below)) return false;
  // "user1,item1" above "user2,item2" is data.
  const stem = (field = ""): string =>
    field.slice(0, field.split("").findLastIndex((each) => !isInteger(each)) + 1);
  const serial =
    fields[0] !== stem(fields[0]) && below.some((other) => stem(other.fields[0]) === stem(fields[0]));
  if (names.filter((name) => roleOf(name) !== "unknown").length >= 2 && names.some(isIdName) && !serial)
    return true;
  const numbersBelow = (column: number): boolean =>
    below.filter((other) => isNumber(other.fields[column])).length > 0.8 * below.length;
  return fields.some((field, column) => !isPlaceholder(field) && numbersBelow(column));
}

export function askedNames(options: ColumnOptions): string[] {
  return askedColumns(options)
    .filter((column) => !isPosition(column))
    .map(String);
}

function hasNames(fields: string[], names: string[]): boolean {
  return (
    names.length > 0 &&
    names.every((name) => indexOfName(plainNames(fields), name) >= 0 || indexOfName(fields, name) >= 0)
  );
}

/** The comment among those at the top that has the names which the options give, as its fields. */
export function commentedHeader(
  head: Buffer,
  delimiter: string,
  options: ColumnOptions,
): string[] | undefined {
  const marks = options.comment ?? "%#";
  const lines = head.toString().split(/[\r\n]+/);
  const comments = lines.slice(
    0,
    Math.max(
      0,
      lines.findIndex((line) => line.trim() !== "" && !marks.includes(line.trim()[0])),
    ),
  );
  return comments
    .map(
      (line) =>
        sampleRows(Buffer.from(`${line.trim().slice(1).trim()}\n`), delimiter, { comment: "" })[0]?.fields ??
        [],
    )
    .findLast((fields) => hasNames(fields, askedNames(options)));
}

/** How many rows at the top are a title, and whether a header follows them. */
export function findTop(
  { options, shards }: Reading,
  rows: SampleRow[],
): { titles: number; header: boolean } {
  const { header, columns = [] } = options;
  if (header === false) return { titles: 0, header };
  const top = rows.slice(0, MOST_TITLE_ROWS + 1);
  const named = top.findIndex((row) => hasNames(row.fields, askedNames(options)));
  if (rows.length > 0 && rows[0].fields[0] === "u" && rows[0].fields[1] === "v")
    return { titles: 0, header: true };
  if (named >= 0) return { titles: named, header: true };

  const wordy = (row: SampleRow): boolean => !isNumber(filled(row)[0]);
  const numeric = rows.slice(-3).every((row) => isNumber(row.fields[0]) && isNumber(row.fields[1]));
  const under = (count: number): boolean =>
    top.slice(0, count).every((row) => {
      const narrower = filled(row).length < filled(top[count]).length;
      return wordy(row) && (narrower || top[count].afterGap || numeric || count === 1);
    });
  const found = top.findLastIndex(
    (row, index) => under(index) && isHeader(row, rows.slice(index + 1), shards.ends?.names),
  );
  if (found >= 0) return { titles: found, header: true };
  const first = top.findIndex((row) => filled(row).length > 1 || !wordy(row));
  const lone = first > 0 && (top[first].afterGap || numeric || header || /\s|^sep=/.test(top[0].fields[0]));
  return {
    titles: lone ? first : 0,
    header: header === true || columns.some((column) => !isPosition(column)),
  };
}

/** R writes row names with no heading above them. */
export function withRowNames(header: string[], body: SampleRow[]): string[] {
  const numbered = ({ fields }: SampleRow, index: number): boolean =>
    fields.length === header.length + 1 && fields.at(-1) !== "" && fields[0] === String(index + 1);
  return body.length > 2 && body.every(numbered) ? ["", ...header] : header;
}
