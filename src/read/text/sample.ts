// The first rows of a delimited file as strings, and the delimiter that fits them best.

import { isInteger } from "../../values/numbers.js";
import { FORMULA, NEEDS_QUOTES } from "../../values/own-files.js";
import type { ReadOptions } from "../options.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "./fields.js";
import { afterLineEnd, lineEnd } from "./lines.js";
import { SAMPLE_BYTES } from "./text.js";

export interface SampleRow {
  line: number;
  fields: string[];
  /** An empty row stands above it. */
  afterGap: boolean;
  /** It has quotes around a field that we would write without. */
  overQuoted: boolean;
  /** By column. */
  inQuotes: boolean[];
}

type Sampling = Pick<ReadOptions, "comment" | "quotes" | "split">;

const SAMPLE_ROWS = 100;

/** `head` ends with a line end. Comments and empty rows are left out. */
export function sampleRows(head: Buffer, delimiter: string, { comment, quotes }: Sampling = {}): SampleRow[] {
  const [splitter, comments] = [new Fields(delimiter, { quotes }), new Comments(comment)];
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
    const inQuotes = fields.map((_, column) => splitter.isQuoted(column));
    const overQuoted = fields.some(
      (field, column) => inQuotes[column] && !NEEDS_QUOTES.test(field) && !FORMULA.test(field),
    );
    const empty = fields.every((field) => field === "");
    if (!empty) rows.push({ line, fields, afterGap, overQuoted, inQuotes });
    afterGap = empty;
    if (at === UNFINISHED) at = afterLineEnd(head, lineEnd(head, from), head.length);
    else line += splitter.innerLines;
  }
  return rows;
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
  rows: string[][];
}

function fitOf(head: Buffer, delimiter: string, options: Sampling): Fit {
  const all = sampleRows(head, delimiter, options).map((row) => row.fields);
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
    rows,
    split: share((row) => row.length > 1),
    regular: Math.max(0, ...widths.map((width) => share((row) => row.length === width))),
    integers: integers(rows) / Math.max(1, rows.length) + integers(all) / 1000,
    strays: share((row) => row.some((field) => field.includes('"'))),
  };
}

/** Two ids with blanks between them, and then an attribute in brackets: the delimiter stands inside that. */
function isInBrackets({ rows }: Fit): boolean {
  return rows.every(([first]) => {
    const words = first.split(/\s/).filter(Boolean);
    const open = words.findIndex((word, at) => at > 1 && /^[{[(]/.test(word));
    return open > 0 && !/[\])}]/.test(words.slice(open).join()) && first.includes(":");
  });
}

/** Two integers and perhaps more, unless they are all long, as the parts of a card's number are. */
function isIntegerPair(field: string): boolean {
  return /^-?\d+\s+-?\d+(\s|$)/.test(field) && !/^\d{3,}( \d{3,}){2,}$/.test(field);
}

/** `rival` is another delimiter that fits as well. */
export function detectDelimiter(head: Buffer, options: Sampling): { delimiter: string; rival?: string } {
  const declared = /^"?u"?([\t,;|])"?v"?(\1|[\r\n])/.exec(head.toString("latin1", 0, 8));
  if (declared) return { delimiter: declared[1] };
  const present = DELIMITERS.filter((delimiter) => delimiter === BLANKS || head.includes(delimiter));
  const all = present.map((delimiter) => fitOf(head, delimiter, options));
  // The separator of a list is the delimiter only if nothing else is.
  const others = all.filter(({ delimiter }) => delimiter !== options.split);
  const fits = others.some((fit) => fit.regular === 1 && (fit.delimiter !== BLANKS || options.split !== ","))
    ? others
    : all;
  const numeric = fits.reduce((best, fit) => (fit.integers > best.integers ? fit : best));
  const marked = fits.filter((fit) => fit.delimiter !== BLANKS && fit.split >= 0.5 && !isInBrackets(fit));
  // A delimiter that splits every row alike outranks blanks, unless it comes only after the two ids.
  const alike =
    numeric.delimiter === BLANKS ? marked.find((fit) => fit.regular === 1 && fit.rows.length > 0) : undefined;
  if (alike && numeric.integers >= 0.5 && alike.integers < 0.5) {
    const every = (test: (row: string[]) => boolean): boolean => alike.rows.every(test);
    if (!every(([first]) => isIntegerPair(first)))
      return {
        delimiter: alike.delimiter,
        rival: every(([, second]) => /^\d+( [\d.]+){1,2}$/.test(second)) ? BLANKS : undefined,
      };
    const pairs = every(([first]) => first.split(/\s+/).length === 2);
    return { delimiter: BLANKS, rival: pairs ? alike.delimiter : undefined };
  }
  if (numeric.integers >= 0.5 || (marked.length === 0 && numeric.integers > 0)) return numeric;
  const score = (fit: Fit): number => fit.regular - fit.strays / 2;
  const [best, second] = marked.sort((a, b) => score(b) - score(a));
  if (best === undefined) return { delimiter: BLANKS };
  const tied = second !== undefined && score(second) === score(best) && best.delimiter !== "\t";
  return { delimiter: best.delimiter, rival: tied ? second.delimiter : undefined };
}

/** Whether these rows, from a text that begins with `head`, are all that it has. */
export function isWholeSample(head: Buffer, rows: SampleRow[]): boolean {
  return head.length < SAMPLE_BYTES && rows.length < SAMPLE_ROWS;
}
