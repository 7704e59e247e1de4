// Layouts in which a line is not one edge: adjacency lists, baskets, blocks, and two long rows.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { type Reading, warn } from "../options.js";
import { BLANKS } from "../text/fields.js";
import { sampleRows } from "../text/sample.js";
import { type Text, wholeLines } from "../text/text.js";
import { FieldRows, forEachRow, integerField, isEmptyField } from "./field-rows.js";
import { beginsWithCounts, COUNTS_FIRST } from "./other-layouts.js";

/** Rows of any length show no regularity to go by, so the delimiter is the first that most of them have. */
export function listDelimiter({ options, report }: Reading, head: Buffer): string {
  const lines = sampleRows(wholeLines(head), "\x01", options.comment).map(({ fields }) => fields[0]);
  const integers = lines.every((line) => /^[-\d\s]*$/.test(line));
  const marked = ["\t", ",", ";", "|"].find(
    (mark) => 4 * lines.filter((line) => line.includes(mark)).length > lines.length,
  );
  const padded = marked === "\t" && lines.some((line) => /\t\t|^\t/.test(line));
  report.delimiter = options.delimiter ?? (marked && (!integers || padded) ? marked : BLANKS);
  return report.delimiter;
}

function sampleOf(reading: Reading, text: Text, delimiter: string): string[][] {
  return sampleRows(wholeLines(text.head), delimiter, reading.options.comment).map(({ fields }) =>
    fields.filter(Boolean),
  );
}

function warnOfCounts(reading: Reading, sample: string[][]): void {
  if (beginsWithCounts(sample)) warn(reading, `${COUNTS_FIRST}, but was read as a vertex`);
}

/** A line is a vertex, then its neighbours. */
export async function readAdjacency(reading: Reading, text: Text): Promise<void> {
  const delimiter = listDelimiter(reading, text.head);
  const sample = sampleOf(reading, text, delimiter);
  warnOfCounts(reading, sample);
  const listed = new Set(sample.flatMap((row) => row.slice(1)));
  const both =
    /^# GMT /m.test(text.head.toString()) && sample.find((row) => row.length > 1 && listed.has(row[0]));
  if (both)
    warn(
      reading,
      `networkx has listed ${quoted(both[0])} on both sides; write the graph as GraphML, with a "bipartite" attribute`,
    );
  const rows = new FieldRows(reading, ["u", "v"]);
  let header = reading.options.header;
  await forEachRow(reading, text, delimiter, (fields) => {
    if (fields.count === 0) return;
    const vertex = { label: fields.isQuoted(0) ? fields.text(0) : fields.text(0).replace(/(?<=.):$/, "") };
    for (let at = 1; at < fields.count && !header; at++)
      if (!isEmptyField(fields, at)) rows.add(fields, vertex, at);
    header = false;
  });
}

/** A line lists lower vertices, and its number is the upper vertex. */
export async function readBaskets(reading: Reading, text: Text): Promise<void> {
  const { shards, options } = reading;
  const delimiter = listDelimiter(reading, text.head);
  warnOfCounts(reading, sampleOf(reading, text, delimiter));
  const rows = new FieldRows(reading, ["u", "v"]);
  const skipped = Number(options.header === true);
  const before = shards.baskets - skipped;
  const lines = await forEachRow(reading, text, delimiter, (fields, line) => {
    for (let at = 0; at < fields.count && line > skipped; at++)
      if (!isEmptyField(fields, at)) rows.add(fields, { label: before + line }, at);
  });
  shards.baskets = before + lines;
}

/** As in the Netflix Prize: a line "ID:" opens the rows of one lower vertex. */
export async function readBlocks(reading: Reading, text: Text): Promise<void> {
  const rows = new FieldRows(reading, ["user", "item", "rating", "date"]);
  let item: { label: string } | undefined;
  await forEachRow(reading, text, ",", (fields) => {
    if (fields.count === 1 && isEmptyField(fields, 0)) return;
    if (fields.count === 1 && fields.text(0).endsWith(":")) item = { label: fields.text(0).slice(0, -1) };
    else if (!item) throw new BitrussError("INPUT", 'expected a line such as "12:" first');
    else {
      integerField(fields, 0, "a user's number");
      // The files of pairs to predict have a date, but no rating.
      rows.add(fields, 0, item, fields.count === 2 ? fields.count : 1, fields.count === 2 ? 1 : 2);
    }
  });
}

/** All upper ends in one row, and all lower ends in the next. */
export async function readEdgeIndex(reading: Reading, text: Text): Promise<void> {
  const rows = new FieldRows(reading, ["u", "v"]);
  const lengths: number[] = [];
  let uppers: string[] = [];
  await forEachRow(reading, text, listDelimiter(reading, text.head), (fields) => {
    if (isEmptyField(fields, 0)) return;
    if (lengths.push(fields.count) > 2 || fields.count !== lengths[0])
      throw new BitrussError("INPUT", "expected two rows of one length");
    reading.run.memory.setAside(40 * fields.count, "so long a row");
    if (lengths.length === 1) uppers = fields.texts();
    else for (const [at, label] of uppers.entries()) rows.add(fields, { label }, at);
  });
  if (lengths.length === 1) throw new BitrussError("INPUT", "expected two rows, but there is one");
}
