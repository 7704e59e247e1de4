// Layouts in which a line is not one edge: adjacency lists, baskets, blocks, and two long rows.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { ambiguous, type Reading } from "../options.js";
import { BLANKS, type Fields } from "../text/fields.js";
import { sampleRows } from "../text/sample.js";
import { type Text, wholeLines } from "../text/text.js";
import { FieldRows, forEachRow, integerField, isEmptyField } from "./field-rows.js";
import { beginsWithCounts, COUNTS_FIRST } from "./other-layouts.js";

const MARKS = ["\t", ",", ";", "|"];

/** Rows of any length show no regularity to go by, so the delimiter is the first that most of them have, or else any. */
export function listDelimiter({ options, report }: Reading, head: Buffer): string {
  const lines = sampleRows(wholeLines(head), "\x01", options).map(({ fields }) => fields[0]);
  const integers = lines.every((line) => /^[-\d\s]*$/.test(line));
  const having = (mark: string): number => lines.filter((line) => line.includes(mark)).length;
  const marked = MARKS.find((mark) => 4 * having(mark) > lines.length);
  const rare = MARKS.find(having);
  if (options.delimiter === undefined && !marked && rare && !integers && having(" ") > 0)
    throw ambiguous(`a few rows have ${quoted(rare)}, and some have blanks`, "name the --delimiter", 1);
  const padded = marked === "\t" && lines.some((line) => /\t\t|^\t/.test(line));
  report.delimiter = options.delimiter ?? (rare && (!integers || padded) ? (marked ?? rare) : BLANKS);
  return report.delimiter;
}

/** Its first rows, which must not begin with their own lengths. */
function sampleOf({ options }: Reading, text: Text, delimiter: string): string[][] {
  const rows = sampleRows(wholeLines(text.head), delimiter, options).map(({ fields }) =>
    fields.filter(Boolean),
  );
  if (!options.columns && beginsWithCounts(rows))
    throw ambiguous(COUNTS_FIRST, "--columns 1,2 reads it as a vertex", 1);
  return rows;
}

/** A line such as "#tea #jam" may be a list of hashtags. */
function checkComment(text: string): void {
  if (/^\s*[#%][\p{L}\p{N}_]/u.test(text))
    throw ambiguous(
      `${quoted(text)} may be a comment or a list`,
      `--comment '' reads such lines as lists, and --comment '${text.trim()[0]}' passes over them`,
    );
}

/** A line is a vertex, perhaps a colon, and then its neighbours. */
export async function readAdjacency(reading: Reading, text: Text): Promise<void> {
  const { options } = reading;
  const delimiter = listDelimiter(reading, text.head);
  const sample = sampleOf(reading, text, delimiter);
  const listed = new Set(sample.flatMap((row) => row.slice(1)));
  const ofNetworkx = text.head.includes("\n# GMT ");
  const both = ofNetworkx && !options.columns && sample.find((row) => row.length > 1 && listed.has(row[0]));
  if (both)
    throw ambiguous(
      `networkx has listed ${quoted(both[0])} on both sides`,
      'write the graph as GraphML, with a "bipartite" attribute, or give --columns 1,2 if each line is of an upper vertex',
    );
  // As in "ann: tea, jam", where the first neighbour shares a field with the vertex.
  const colons =
    delimiter !== BLANKS && sample.length > 0 && sample.every(([first]) => /^[^:]+:(\s|$)/.test(first));
  const glued =
    !colons &&
    sample.length > 0 &&
    sample.every(([first, next = ""]) => /^[^:]+:[^:]+$/.test(first) && !next.includes(":"));
  if (glued && !options.columns)
    throw ambiguous(
      "a colon in each first field may end the vertex",
      "put a blank after it, or give --columns 1,2 if it is part of the id",
      1,
    );
  const rows = new FieldRows(reading, ["u", "v"]);
  let { header } = options;
  const visit = (fields: Fields): void => {
    if (fields.count === 0) return;
    const first = fields.text(0);
    const colon = colons
      ? first.indexOf(":")
      : fields.isQuoted(0) || !first.endsWith(":")
        ? -1
        : first.length - 1;
    const vertex = { label: colon > 0 ? first.slice(0, colon).trimEnd() : first };
    const neighbour = colon > 0 ? first.slice(colon + 1).trim() : "";
    if (neighbour !== "" && !header) rows.add(fields, vertex, { label: neighbour });
    for (let at = 1; at < fields.count && !header; at++)
      if (!isEmptyField(fields, at)) rows.add(fields, vertex, at);
    header = false;
  };
  await forEachRow(reading, text, delimiter, visit, ofNetworkx ? {} : { checkComment });
}

/** A line lists lower vertices, and its number is the upper vertex. */
export async function readBaskets(reading: Reading, text: Text): Promise<void> {
  const { shards, options } = reading;
  const delimiter = listDelimiter(reading, text.head);
  sampleOf(reading, text, delimiter);
  const rows = new FieldRows(reading, ["u", "v"]);
  const skipped = Number(options.header === true);
  const before = shards.baskets - skipped;
  const visit = (fields: Fields, line: number): void => {
    for (let at = 0; at < fields.count && line > skipped; at++)
      if (!isEmptyField(fields, at)) rows.add(fields, { label: before + line }, at);
  };
  shards.baskets = before + (await forEachRow(reading, text, delimiter, visit, { checkComment }));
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
