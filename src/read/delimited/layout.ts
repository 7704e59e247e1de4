// Works out from the first rows how a delimited file is laid out: its delimiter, any title and header, and the two
// columns. Where a guess could go either way, it refuses and names the flag.

import { placed, quoted } from "../../runtime/errors.js";
import { isInteger } from "../../values/numbers.js";
import { isVerbatim } from "../../values/own-files.js";
import { indexOfName } from "../columns/columns.js";
import { doubtfulHeader } from "../columns/doubts.js";
import { isIdName } from "../columns/roles.js";
import type { Konect } from "../layouts/konect.js";
import { refuseOtherLayouts } from "../layouts/other-layouts.js";
import { ambiguous, type Reading, warn } from "../options.js";
import { Rows } from "../rows/rows.js";
import { BLANKS } from "../text/fields.js";
import { detectDelimiter, isWholeSample, type SampleRow, sampleRows } from "../text/sample.js";
import { wholeLines } from "../text/text.js";
import type { Surroundings } from "./comments.js";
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
  /** The fields of a row, if one with more or fewer would be suspect. */
  fields?: number;
  konect?: Konect;
  /** It may be a file of ours, with an apostrophe before what a spreadsheet would run. */
  guarded: boolean;
  /** It says that it is one, and that its labels are to be taken as they stand. */
  verbatim: boolean;
}

const FORMAT_DELIMITERS: Record<string, string> = { csv: ",", tsv: "\t" };

function chooseDelimiter({ options }: Reading, head: Buffer, konect?: Konect): string {
  if (options.delimiter !== undefined) return options.delimiter;
  const { delimiter, rival } = detectDelimiter(head, options);
  // CSV from a spreadsheet often has semicolons.
  const given = options.from === "csv" && delimiter === ";" ? ";" : FORMAT_DELIMITERS[options.from ?? ""];
  if (given !== undefined || !rival) return given ?? delimiter;
  // KONECT allows any white space.
  if (konect) return BLANKS;
  throw ambiguous(
    `the rows split as well at ${quoted(delimiter)} as at ${quoted(rival)}`,
    "name the --delimiter",
    1,
  );
}

/** Refuses a first row that looks like a header as much as like an edge, or notes that the whole graph must tell. */
function checkFirstRow(reading: Reading, { header, sample, delimiter, rows }: Layout, whole: boolean): void {
  const [first, ...below] = sample;
  if (header?.length === 2 && header.join() !== "u,v" && recurs({ ...first, fields: header }, sample))
    throw doubtfulHeader(first.line - 1);
  if (header || below.length === 0 || recurs(first, below)) return;
  const labelsOf = ({ fields }: SampleRow): string[] => rows.ends.map((column) => fields[column] ?? "");
  const hasDigit = (label: string): boolean => /\d/.test(label);
  const words = !labelsOf(first).some(hasDigit);
  const unlike = words && below.length > 4 && below.every((row) => labelsOf(row).every(hasDigit));
  // pandas calls columns that have no names 0, 1, 2.
  const numbered =
    delimiter !== BLANKS && below.length > 2 && first.fields.every((field, at) => field === String(at));
  if (unlike || (numbered && (!whole || first.fields.length > 2))) throw doubtfulHeader(first.line);
  if (words || numbered) reading.doubtfulFirst = { line: first.line, labels: labelsOf(first) };
}

/** Refuses a delimiter that may as well stand inside the labels. */
function checkDelimiter({ delimiter, integers, header, sample, rows }: Layout): void {
  const isCut = ({ fields, inQuotes }: SampleRow, end: number): boolean =>
    !inQuotes[end] &&
    /^[([]/.test(fields[end] ?? "") &&
    fields.findIndex((field, at) => at >= end && /[)\]]/.test(field)) > end;
  if (sample.length > 0 && sample.every((row) => rows.ends.some((end) => isCut(row, end))))
    throw ambiguous(
      `${quoted(delimiter)} also stands inside the ids, which are tuples or lists`,
      "write the file with tabs, or name the --delimiter",
      sample[0].line,
    );
  if (delimiter !== BLANKS || integers) return;
  const widthOf = ({ fields }: SampleRow): number =>
    (fields.findIndex((field) => field.startsWith("{")) + 1 || fields.length + 1) - 1;
  const odd = sample.find(
    (row) => widthOf(row) !== widthOf(sample[0]) || (!header && /^\p{L}/u.test(row.fields[2] ?? "")),
  );
  if (odd && widthOf(odd) > 1)
    throw ambiguous(
      "the row has more than two words, so labels may hold spaces",
      "name the --delimiter, which is space if the first two words are the ids",
      odd.line,
    );
}

/** Under a header, lines that begin with a comment mark may be rows. */
function rowsUnder(head: Buffer, line: number, { options }: Reading, found: Surroundings): SampleRow[] {
  const unmarked = new Set(found.sample.map((row) => row.line));
  const isRow = (row: SampleRow): boolean =>
    unmarked.has(row.line) ||
    (/^[#%][^\s#%]/.test(row.fields[0]) && row.fields.length === found.header?.length);
  const all = sampleRows(head, found.delimiter, { ...options, comment: "" });
  const rows = all.filter((row) => row.line > line && isRow(row));
  return found.integers || options.comment !== undefined || rows.length < found.sample.length
    ? found.sample
    : rows;
}

/** How many fields every row must have, if that can be said. */
function regularWidth(header: string[] | undefined, body: string[][]): number | undefined {
  const widths = new Set(body.map(({ length }) => length));
  if (header) return widths.size === 1 && body[0].length > header.length ? body[0].length : header.length;
  return widths.size === 1 && body.length > 2 ? body[0].length : undefined;
}

export function detectLayout(reading: Reading, start: Buffer, konect?: Konect): Layout {
  const { options, report } = reading;
  const head = wholeLines(start);
  const delimiter = chooseDelimiter(reading, head, konect);
  const all = sampleRows(head, delimiter, options);
  const commented = options.header === false ? undefined : commentedHeader(head, delimiter, options);
  const inRows = all.length > 0 && askedNames(options).every((name) => indexOfName(all[0].fields, name) >= 0);
  const verbatim = options.header !== false && isVerbatim(head.toString("utf8", 0, 1024));
  const top = verbatim
    ? { titles: 0, header: true }
    : commented && !inRows
      ? { titles: 0, header: false }
      : findTop(reading, all);
  const above = all.slice(0, top.titles + Number(top.header));
  const firstLine = (above.at(-1)?.line ?? 0) + 1;
  let sample = all.slice(above.length);
  if (top.titles > 0)
    warn(reading, `line ${all[0].line} was passed over as a title; --no-header reads every line`);
  const header = top.header && all.length > 0 ? withRowNames(all[top.titles].fields, sample) : commented;
  if (top.header) {
    const integers = sample.length > 0 && sample.every(({ fields }) => isInteger(fields[0]));
    sample = rowsUnder(head, firstLine - 1, reading, { delimiter, header, sample, integers });
  }
  const body = sample.map((row) => row.fields);
  const typed = header?.some((name) => name.includes(":") && askedNames(options).includes(name));
  const format = delimiter === "\t" ? "tsv" : delimiter === "," || delimiter === ";" ? "csv" : "edges";
  Object.assign(report, { format, delimiter, header: header !== undefined });
  const whole = isWholeSample(start, all);
  const settled =
    konect || verbatim || options.columns || options.from || reading.wantsNumbers === "required";

  try {
    if (!settled && !options.ragged && !header?.slice(0, 2).every(isIdName))
      refuseOtherLayouts(body, header, whole);
    const rows = new Rows(reading, {
      names: header && (typed ? header : plainNames(header)),
      headings: header,
      sample: body,
      untyped: true,
      symmetric: konect?.symmetric,
    });
    for (const fields of body) rows.learn({ value: (column) => fields[column] });
    const integers =
      body.filter((row) => rows.ends.every((end) => isInteger(row[end]))).length > body.length / 2;
    const fields = konect || options.ragged ? undefined : regularWidth(header, body);
    const ours = top.header && top.titles === 0 && ",\t".includes(delimiter);
    const guarded = verbatim || (ours && !all.some(({ overQuoted }) => overQuoted));
    const layout = {
      rows,
      delimiter,
      header,
      sample,
      konect,
      firstLine,
      integers,
      fields,
      verbatim,
      guarded,
    };
    if (konect) reading.guessed = undefined;
    if (options.header === undefined && !konect && !verbatim) checkFirstRow(reading, layout, whole);
    if (options.delimiter === undefined && !settled && !options.split) checkDelimiter(layout);
    return layout;
  } catch (error) {
    throw placed(error, { line: (above.at(-1) ?? sample[0])?.line });
  }
}
