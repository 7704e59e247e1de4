// The first rows of a delimited file as strings, and the delimiter that fits them best.

import { afterLineEnd, lineEnd } from "../text/lines.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "./fields.js";

export interface SampleRow {
  line: number;
  fields: string[];
  /** An empty row stands above it. */
  afterGap: boolean;
}

const SAMPLE_ROWS = 100;

/** `head` ends with a line end. Comments and empty rows are left out. */
export function sampleRows(head: Buffer, delimiter: string, comment?: string): SampleRow[] {
  const [splitter, comments] = [new Fields(delimiter), new Comments(comment)];
  const rows: SampleRow[] = [];
  let afterGap = false;
  for (let at = 0, line = 1; at < head.length && rows.length < SAMPLE_ROWS; line++) {
    const from = at;
    at = comments.skip(head, from, head.length);
    if (at > from) continue;
    try {
      at = splitter.split(head, from, head.length);
    } catch {
      at = UNFINISHED;
    }
    // Such a row speaks against this delimiter; if it is chosen all the same, the parser reports the row.
    const fields = at === UNFINISHED ? ['"'] : splitter.texts();
    const empty = fields.every((field) => field === "");
    if (!empty) rows.push({ line, fields, afterGap });
    afterGap = empty;
    if (at === UNFINISHED) at = afterLineEnd(head, lineEnd(head, from), head.length);
    else line += splitter.innerLines;
  }
  return rows;
}

export function isInteger(field = ""): boolean {
  return /^-?\d+$/.test(field);
}

/** In order of preference. The rarer a character is inside a label, the more its presence says. */
const DELIMITERS = ["\t", "::", ";", "|", ",", BLANKS];

interface Fit {
  delimiter: string;
  /** Shares of the rows: with two fields or more, with the commonest number of them, and with two integers first. */
  split: number;
  regular: number;
  integers: number;
  /** Fields with a stray quote, which the right delimiter would have taken off. */
  strays: number;
}

function fitOf(head: Buffer, delimiter: string, comment?: string): Fit {
  const all = sampleRows(head, delimiter, comment).map((row) => row.fields);
  // A title may come first.
  const rows = all.slice(Math.min(3, (all.length - 1) >> 1));
  const share = (test: (row: string[]) => boolean): number =>
    rows.filter(test).length / Math.max(1, rows.length);
  // The first rows only break ties.
  const integers = (some: string[][]): number =>
    some.filter((row) => isInteger(row[0]) && isInteger(row[1])).length;
  const widths = [...new Set(rows.map((row) => row.length))].filter((width) => width > 1);
  return {
    delimiter,
    split: share((row) => row.length > 1),
    regular: Math.max(0, ...widths.map((width) => share((row) => row.length === width))),
    integers: integers(rows) / Math.max(1, rows.length) + integers(all) / 1000,
    strays: share((row) => row.some((field) => field.includes('"'))),
  };
}

/** `rival` is another delimiter that fits as well. */
export function detectDelimiter(head: Buffer, comment?: string): { delimiter: string; rival?: string } {
  const declared = /^"?u"?([\t,;|])"?v"?(\1|[\r\n])/.exec(head.toString("latin1", 0, 8));
  if (declared) return { delimiter: declared[1] };
  const present = DELIMITERS.filter((delimiter) => delimiter === BLANKS || head.includes(delimiter));
  const fits = present.map((delimiter) => fitOf(head, delimiter, comment));
  const numeric = fits.reduce((best, fit) => (fit.integers > best.integers ? fit : best));
  const marked = fits.filter((fit) => fit.delimiter !== BLANKS && fit.split >= 0.5);
  if (numeric.integers >= 0.5 || (marked.length === 0 && numeric.integers > 0)) return numeric;
  const score = (fit: Fit): number => fit.regular - fit.strays / 2;
  const [best, second] = marked.sort((a, b) => score(b) - score(a));
  if (best === undefined) return { delimiter: BLANKS };
  const tied = second !== undefined && score(second) === score(best) && best.delimiter !== "\t";
  return { delimiter: best.delimiter, rival: tied ? second.delimiter : undefined };
}
