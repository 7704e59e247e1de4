// Works out from the first rows how a delimited file is laid out: its delimiter, any title and header, and the two
// columns. Where a guess could go either way, it warns and names the flag.

import { quoted } from "../../runtime/errors.js";
import { bindColumns, type Chosen, indexOfName, isIndexName, isPosition, namedEnds } from "../columns.js";
import { type Reading, warn } from "../options.js";
import { BLANKS } from "./fields.js";
import { detectDelimiter, isInteger, type SampleRow, sampleRows } from "./sample.js";

export interface Layout extends Chosen {
  delimiter: string;
  /** Lines before this one are title and header. */
  firstLine: number;
  header?: string[];
  /** Both columns held only integers in the sample. */
  integers: boolean;
}

const USUAL_NAME =
  /^(u|v|source|target|src|dst|dest|destination|from|to|upper|lower|left|right|head|tail|row|col|column|node|vertex|id|user|item|account|page|customer|product|author|paper|actor|movie|member|group|reviewer|asin|buyer|seller|sender|receiver|person|article|tag|device|merchant|card)(node)?(id|name|key|idx|index)?[12ab]?$/;
const NUMBER = /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const MISSING = /^(na|n\/a|nan|null|none|-|\?|\\n|)$/i;
const MOST_TITLE_ROWS = 10;

function isUsual(field = ""): boolean {
  const plain = field.toLowerCase().replace(/[\s_.-]/g, "");
  return USUAL_NAME.test(plain) || /[a-z]([\s_]id|[\s_]?ID|Id)$/.test(field);
}

function filled({ fields }: SampleRow): string[] {
  return fields.filter((field) => field !== "");
}

function recurs({ fields }: SampleRow, below: SampleRow[]): boolean {
  const same = (row: SampleRow, column: number): boolean =>
    fields[column] !== "" && row.fields[column] === fields[column];
  // The header of a second file, joined to the first, is no recurrence.
  return below.some((row) => same(row, 0) !== same(row, 1));
}

/** Text above numbers, or the usual column names. */
function isHeader(row: SampleRow, below: SampleRow[]): boolean {
  const { fields } = row;
  const names = filled(row);
  if (names.length < 2) return false;
  const counted = below.length > 0 && below.every((other) => isInteger(other.fields[0]));
  if (isIndexName(fields[0]) && fields.length > 2 && counted) return true;
  if (names.some((name) => NUMBER.test(name))) return false;
  if (namedEnds(fields, undefined)) return true;
  if (recurs(row, below)) return false;
  // "user1,item1" above "user2,item2" is data.
  const stem = (field = ""): string => field.replace(/\d+$/, "");
  const serial =
    fields[0] !== stem(fields[0]) && below.some((other) => stem(other.fields[0]) === stem(fields[0]));
  if (names.filter(isUsual).length >= 2 && !serial) return true;
  const numbersBelow = (column: number): boolean =>
    below.filter((other) => NUMBER.test(other.fields[column] ?? "")).length > 0.8 * below.length;
  return fields.some((field, column) => !MISSING.test(field) && numbersBelow(column));
}

/** How many rows at the top are a title, and whether a header follows them. */
function findTop(reading: Reading, rows: SampleRow[]): { titles: number; header: boolean } {
  const { header, columns } = reading.options;
  if (header === false) return { titles: 0, header };
  const top = rows.slice(0, MOST_TITLE_ROWS + 1);
  const names = columns?.filter((column) => !isPosition(column)).map(String) ?? [];
  const named = top.findIndex((row) => names.every((name) => indexOfName(row.fields, name) >= 0));
  if (rows.length > 0 && rows[0].fields[0] === "u" && rows[0].fields[1] === "v")
    return { titles: 0, header: true };
  if (names.length > 0 && named >= 0) return { titles: named, header: true };

  const wordy = (row: SampleRow): boolean => !NUMBER.test(filled(row)[0]);
  const numeric = rows
    .slice(-3)
    .every((row) => NUMBER.test(row.fields[0]) && NUMBER.test(row.fields[1] ?? ""));
  const under = (count: number): boolean =>
    top.slice(0, count).every((row) => {
      const narrower = filled(row).length < filled(top[count]).length;
      return wordy(row) && (narrower || top[count].afterGap || numeric || count === 1);
    });
  const found = top.findLastIndex((row, index) => under(index) && isHeader(row, rows.slice(index + 1)));
  if (found >= 0) return { titles: found, header: true };
  const first = top.findIndex((row) => filled(row).length > 1 || !wordy(row));
  const lone = first > 0 && (top[first].afterGap || numeric || header || /\s|^sep=/.test(top[0].fields[0]));
  return { titles: lone ? first : 0, header: header === true || names.length > 0 };
}

/** R writes row names with no heading above them. */
function withRowNames(header: string[], body: SampleRow[]): string[] {
  const numbered = ({ fields }: SampleRow, index: number): boolean =>
    fields.length === header.length + 1 && fields.at(-1) !== "" && fields[0] === String(index + 1);
  return body.length > 2 && body.every(numbered) ? ["", ...header] : header;
}

function warnOfDoubts(
  reading: Reading,
  { header, ends, delimiter, integers }: Layout,
  body: SampleRow[],
): void {
  const { options } = reading;
  const [first, ...below] = body;
  if (header && !options.columns && ends.some((column) => !isUsual(header[column]))) {
    const others = header.filter((name, column) => isUsual(name) && !ends.includes(column));
    const used = ends.map((column) => quoted(header[column] ?? "")).join(" and ");
    if (others.length > 0) warn(reading, `read ${used}, not ${quoted(others[0])}; --columns chooses others`);
  }
  if (
    header &&
    options.header === undefined &&
    !options.columns &&
    /^(row|index|id|idx)$/i.test(header[ends[0]])
  ) {
    if (header.length > 2)
      warn(reading, `${quoted(header[ends[0]])} may only number the rows; see --columns`);
  }
  if (header?.length === 2 && options.header === undefined && recurs({ ...first, fields: header }, body)) {
    warn(reading, "the first row was read as a header, but its names are labels too; see --no-header");
  }
  const fraction = body
    .flatMap((row) => ends.map((column) => row.fields[column] ?? ""))
    .find((id) => /^\d+(\.0+|(\.\d+)?e[-+]\d+)$/i.test(id));
  if (fraction !== undefined) {
    warn(
      reading,
      `the id ${quoted(fraction)} was read as text, as it is written; did a spreadsheet reformat the ids?`,
    );
  }
  if (below.length === 0) return;
  const widths = new Set(below.map((row) => row.fields.length));
  if (!header && options.header === undefined) {
    const words = ends.every((column) => !/\d/.test(first.fields[column] ?? "0")) && !recurs(first, below);
    const wider = widths.size === 1 && below.length > 2 && !widths.has(first.fields.length);
    if (words || wider)
      warn(reading, `line ${first.line} was read as an edge; if it is a header, give --header`);
  }
  if (delimiter === BLANKS && !integers && widths.size > 1 && options.delimiter === undefined) {
    warn(reading, "rows have different numbers of fields; if labels hold spaces, name the --delimiter");
  }
}

const FORMAT_DELIMITERS: Record<string, string> = { csv: ",", tsv: "\t" };

/** `head` is the start of the text, and ends with a line end. */
export function detectLayout(reading: Reading, head: Buffer): Layout {
  const { options, report } = reading;
  const detected = detectDelimiter(head, options.comment);
  // CSV from a spreadsheet often has semicolons.
  const implied =
    options.from === "csv" && detected.delimiter === ";" ? ";" : FORMAT_DELIMITERS[options.from ?? ""];
  const delimiter = options.delimiter ?? implied ?? detected.delimiter;
  if (detected.rival && !options.delimiter && !implied) {
    warn(
      reading,
      `split at ${quoted(delimiter)}, but ${quoted(detected.rival)} fits too; --delimiter chooses`,
    );
  }
  const rows = sampleRows(head, delimiter, options.comment);
  const top = findTop(reading, rows);
  const above = rows.slice(0, top.titles + Number(top.header));
  const body = rows.slice(above.length);
  if (top.titles > 0)
    warn(reading, `line ${rows[0].line} was passed over as a title; --no-header reads every line`);
  const header = top.header && rows.length > 0 ? withRowNames(rows[top.titles].fields, body) : undefined;
  const chosen = bindColumns(reading, { names: header, sample: body.map((row) => row.fields) });
  const layout = {
    ...chosen,
    delimiter,
    header,
    firstLine: (above.at(-1)?.line ?? 0) + 1,
    integers:
      body.filter((row) => chosen.ends.every((end) => isInteger(row.fields[end]))).length > body.length / 2,
  };
  const format = delimiter === "\t" ? "tsv" : delimiter === "," || delimiter === ";" ? "csv" : "edges";
  Object.assign(report, { format, delimiter, header: header !== undefined });
  warnOfDoubts(reading, layout, body);
  return layout;
}
