// Works out from the first rows how a delimited file is laid out: its delimiter, any title and header, and the two
// columns. Where a guess could go either way, it warns and names the flag.

import { placed, quoted } from "../../runtime/errors.js";
import { indexOfName } from "../columns.js";
import type { Konect } from "../layouts/konect.js";
import { otherLayout } from "../layouts/other-layouts.js";
import { type Reading, warn } from "../options.js";
import { Rows } from "../rows/rows.js";
import { BLANKS } from "../text/fields.js";
import { detectDelimiter, isInteger, isWholeSample, type SampleRow, sampleRows } from "../text/sample.js";
import { wholeLines } from "../text/text.js";
import { askedNames, commentedHeader, findTop, plainNames, recurs, withRowNames } from "./header.js";

export interface Layout {
  rows: Rows;
  delimiter: string;
  /** Lines before this one are title and header. */
  firstLine: number;
  header?: string[];
  /** The first rows under those. */
  sample: SampleRow[];
  /** Both columns held only integers there. */
  integers: boolean;
  /** The fields of a row, if those all had as many and a row with more or fewer would be suspect. */
  fields?: number;
  konect?: Konect;
}

const FORMAT_DELIMITERS: Record<string, string> = { csv: ",", tsv: "\t" };

function chooseDelimiter(reading: Reading, head: Buffer, konect?: Konect): string {
  const { options } = reading;
  const { delimiter, rival } = detectDelimiter(head, options.comment);
  // CSV from a spreadsheet often has semicolons.
  const given =
    options.delimiter ??
    (options.from === "csv" && delimiter === ";" ? ";" : FORMAT_DELIMITERS[options.from ?? ""]);
  if (given !== undefined) return given;
  // KONECT allows any white space.
  if (konect && rival) return BLANKS;
  if (rival)
    warn(reading, `split at ${quoted(delimiter)}, but ${quoted(rival)} fits too; --delimiter chooses`);
  return delimiter;
}

function* doubtsOfHeader({ header, sample, delimiter, rows }: Layout): Generator<string> {
  const [first, ...below] = sample;
  if (header?.length === 2 && recurs({ ...first, fields: header }, sample))
    yield "the first row was read as a header, but its names are labels too; see --no-header";
  if (header || below.length === 0) return;
  const widths = new Set(below.map((row) => row.fields.length));
  const once = !recurs(first, below);
  const words = once && rows.ends.every((column) => !/\d/.test(first.fields[column] ?? "0"));
  const wider = widths.size === 1 && below.length > 2 && !widths.has(first.fields.length);
  // pandas calls columns that have no names 0, 1, 2.
  const numbered =
    once &&
    delimiter !== BLANKS &&
    below.length > 2 &&
    first.fields.every((field, at) => field === String(at));
  if (words || wider || numbered)
    yield `line ${first.line} was read as an edge; if it is a header, give --header`;
}

/** Between blanks, a third word may as well be the rest of a label. */
function mayHoldSpaces({ delimiter, integers, header, sample }: Layout): boolean {
  if (delimiter !== BLANKS || integers) return false;
  const widths = sample.map(
    ({ fields }) => (fields.findIndex((field) => field.startsWith("{")) + 1 || fields.length + 1) - 1,
  );
  return (
    new Set(widths).size > 1 || (!header && sample.some(({ fields }) => /^\p{L}/u.test(fields[2] ?? "")))
  );
}

export function detectLayout(reading: Reading, start: Buffer, konect?: Konect): Layout {
  const { options, report } = reading;
  const head = wholeLines(start);
  const delimiter = chooseDelimiter(reading, head, konect);
  const all = sampleRows(head, delimiter, options.comment);
  const commented = options.header === false ? undefined : commentedHeader(head, delimiter, options);
  const inRows = all.length > 0 && askedNames(options).every((name) => indexOfName(all[0].fields, name) >= 0);
  const top = commented && !inRows ? { titles: 0, header: false } : findTop(reading, all);
  const above = all.slice(0, top.titles + Number(top.header));
  const sample = all.slice(above.length);
  const body = sample.map((row) => row.fields);
  if (top.titles > 0)
    warn(reading, `line ${all[0].line} was passed over as a title; --no-header reads every line`);
  const header = top.header && all.length > 0 ? withRowNames(all[top.titles].fields, sample) : commented;
  const typed = header?.some((name) => name.includes(":") && askedNames(options).includes(name));
  const other =
    !konect &&
    !options.columns &&
    !options.from &&
    reading.wantsNumbers !== "required" &&
    otherLayout(body, header, isWholeSample(start, all));
  if (other) warn(reading, other);

  let rows: Rows;
  try {
    rows = new Rows(reading, {
      names: header && (typed ? header : plainNames(header)),
      sample: body,
      untyped: true,
      symmetric: konect?.symmetric,
    });
  } catch (error) {
    throw placed(error, { line: (above.at(-1) ?? sample[0])?.line });
  }
  const regular =
    !konect && !other && body.length > 2 && body.every(({ length }) => length === body[0].length);
  const layout = {
    rows,
    delimiter,
    header,
    sample,
    konect,
    firstLine: (above.at(-1)?.line ?? 0) + 1,
    integers: body.filter((row) => rows.ends.every((end) => isInteger(row[end]))).length > body.length / 2,
    fields: regular ? body[0].length : undefined,
  };
  const format = delimiter === "\t" ? "tsv" : delimiter === "," || delimiter === ";" ? "csv" : "edges";
  Object.assign(report, { format, delimiter, header: header !== undefined });
  if (other || konect) reading.guessed = false;
  if (options.header === undefined && !other)
    for (const doubt of doubtsOfHeader(layout)) warn(reading, doubt);
  if (options.delimiter === undefined && mayHoldSpaces(layout))
    warn(
      reading,
      "rows have more than two words, or different numbers of them; if labels hold spaces, name the --delimiter",
    );
  return layout;
}
