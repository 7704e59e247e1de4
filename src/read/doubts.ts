// Signs of a misread that show only in the whole graph, whatever its format. Each gives a warning.

import { type EdgeList, SIDES } from "../edges/edge-sink.js";
import { hashPair } from "../edges/hash.js";
import { type Labels, LabelText, labelReader } from "../edges/labels/labels.js";
import { hashBytes } from "../edges/labels/text-pool.loops.js";
import { Row } from "../edges/row.js";
import { passOver, scanRows } from "../edges/spill.js";
import { quoted } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { nameOf, type Reading } from "./options.js";

const SAMPLE_LABELS = 1000;
const NO_VALUE = [
  "NULL",
  "null",
  "Null",
  "\\N",
  "NA",
  "N/A",
  "n/a",
  "#N/A",
  "<NA>",
  "NaN",
  "nan",
  "None",
  "(null)",
  "undefined",
];
const DATE = /^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?\/\d\d?\/\d\d)([T ]\d\d?:\d\d.*)?$/;
/** Fewer rows than this say nothing by not repeating. */
const FEWEST_ROWS = 8;
/** Of one side's text labels. Two kinds of things may share a few names. */
const SHARED_LABELS = 1 / 5;
const DOT = 46;

function textSample(labels: Labels): string[] {
  const read = labelReader(labels);
  const sample: string[] = [];
  const step = Math.ceil(labels.codes.length / SAMPLE_LABELS);
  for (let vertex = 0; !labels.numeric && vertex < labels.codes.length; vertex += step)
    sample.push(String(read(vertex)).slice(0, 1000));
  return sample;
}

/** The first text label that passes a test; `quick` may rule one out by its bytes. */
function* findText(
  { codes, pages }: Labels,
  quick: (text: LabelText) => boolean,
  test: (label: string) => boolean,
): Steps<string | undefined> {
  const text = new LabelText(pages);
  for (let vertex = 0; pages.length > 0 && vertex < codes.length; vertex++) {
    if (vertex % 4096 === 0) yield;
    if (codes[vertex] >= 0) continue;
    text.locate(codes[vertex]);
    if (quick(text) && test(text.label())) return text.label();
  }
  return undefined;
}

function separatorOf(sample: string[]): string | undefined {
  return ["|", ";", ",", " "].find((separator) => {
    const lists = sample.map((label) => label.split(separator).map((item) => item.trim()));
    const items = lists.flat();
    const lengths = new Set(lists.map(({ length }) => length).filter((length) => length > 1));
    // Names have blanks and commas too, so those must give numbers, or stand in brackets, or give long lists.
    const likely =
      "|;".includes(separator) ||
      items.every((item) => /^\[?\d+\]?$/.test(item)) ||
      (separator === "," && items.length > 2.5 * lists.length);
    return (
      likely &&
      lengths.size > 1 &&
      items.length > 1.25 * lists.length &&
      new Set(items).size < 0.7 * items.length
    );
  });
}

async function* doubtsOfSide(
  run: Run,
  list: EdgeList,
  side: number,
  { options, report, guessed }: Reading,
): AsyncGenerator<string> {
  const labels = list[SIDES[side]];
  const name = report.columns?.[side] ?? side + 1;
  const column = `column ${typeof name === "string" ? quoted(name) : name}`;
  const sample = textSample(labels);
  if (guessed && labels.codes.length === list.spill.rows && list.spill.rows >= FEWEST_ROWS)
    yield `nothing repeats in ${column}, so it can hold no butterfly; --columns chooses another`;
  else if (guessed && sample.length > 0 && sample.every((label) => DATE.test(label)))
    yield `${column} holds dates, such as ${quoted(sample[0])}; --columns chooses another`;
  const separator = side === 1 && options.split === undefined && report.columns && separatorOf(sample);
  if (separator)
    yield `${column} seems to hold a list in each cell; --split '${separator}' makes an edge of each item`;

  const firsts = new Set(NO_VALUE.map((word) => word.length * 256 + word.charCodeAt(0)));
  const word = await run.team.here(
    findText(
      labels,
      ({ bytes, start, end }) => firsts.has((end - start) * 256 + bytes[start]),
      (label) => NO_VALUE.includes(label),
    ),
  );
  if (word !== undefined)
    yield `${quoted(word)} in ${column} was read as a vertex; if it is a missing value, --where '${name}!=${word}' leaves those rows out`;
  const float = await run.team.here(
    findText(
      labels,
      ({ bytes, start, end }) => bytes[start] < 58 && bytes.subarray(start, end).includes(DOT),
      (label) => /^\d+(\.0+|\.\d+e[-+]\d+)$/i.test(label),
    ),
  );
  if (float !== undefined)
    yield `the id ${quoted(float)} was read as text, and is not the same as ${Number(float)}; did a spreadsheet reformat the ids?`;
}

async function sharesLabels(run: Run, { upper, lower }: EdgeList): Promise<boolean> {
  const [fewer, more] = [upper, lower].sort((a, b) => a.codes.length - b.codes.length);
  const sample = new Set(textSample(fewer).filter((label) => !/^[-\d.]+$/.test(label)));
  const sign = (bytes: Uint8Array, start: number, end: number): number =>
    hashBytes(bytes, start, end, 0) >>> 2;
  const signs = new Set([...sample].map((label) => sign(Buffer.from(label), 0, Buffer.byteLength(label))));
  let wanted = Math.max(2, SHARED_LABELS * sample.size);
  const quick = ({ bytes, start, end }: LabelText): boolean => signs.has(sign(bytes, start, end));
  return (
    sample.size > 1 &&
    (await run.team.here(findText(more, quick, (label) => sample.has(label) && --wanted <= 0))) !== undefined
  );
}

/** For integer ids. A complete block has both directions too, but also every vertex paired with itself. */
async function hasBothDirections(run: Run, { upper, lower, spill }: EdgeList): Promise<boolean> {
  if (upper.codes.length !== lower.codes.length || upper.pages.length + lower.pages.length > 0) return false;
  let [balance, loops] = [0, 0];
  await run.team.here(
    scanRows(passOver(run, spill), (rows) => {
      for (let at = 0; at < rows.length; at += Row.Words) {
        const [u, v] = [upper.codes[rows[at + Row.Upper]], lower.codes[rows[at + Row.Lower]]];
        balance = (balance + hashPair(u, v, 1) - hashPair(v, u, 1)) | 0;
        loops += Number(u === v);
      }
    }),
  );
  return balance === 0 && 2 * loops < upper.codes.length && spill.rows > 2;
}

/** `readings` are those of the files that had rows. */
export async function warnOfDoubts(run: Run, list: EdgeList, readings: Reading[]): Promise<void> {
  const [first] = readings;
  if (!first || ["pairs", "arrays"].includes(first.report.format ?? "")) return;
  const say = (message: string): void =>
    run.warn(`${nameOf(first)}${readings.length > 1 ? " and the other files" : ""}: ${message}`);
  for (const side of SIDES.keys()) for await (const doubt of doubtsOfSide(run, list, side, first)) say(doubt);
  if (first.options.columns || readings.some(({ sided, numbered }) => sided || numbered)) return;
  const advice = "each column is a side of its own; if that is meant, --columns says so";
  if (await sharesLabels(run, list))
    say(
      `many ids stand on both sides, as if the graph were not bipartite or its edges ran either way, but ${advice}`,
    );
  else if (await hasBothDirections(run, list))
    say(`every edge is there in both directions, as if the graph were not bipartite, but ${advice}`);
}
