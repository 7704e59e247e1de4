// Signs of a misread that show only in the whole graph, whatever its format. Each is an error that names the flag
// which settles it.

import { type EdgeList, SIDES } from "../../edges/edge-sink.js";
import { hashPair } from "../../edges/hash.js";
import { findText, type Labels, type LabelText, labelReader } from "../../edges/labels/labels.js";
import { hashBytes } from "../../edges/labels/text-pool.loops.js";
import { Row } from "../../edges/row.js";
import { passOver, scanRows } from "../../edges/spill.js";
import { type BitrussError, placed, quoted } from "../../runtime/errors.js";
import type { Run } from "../../runtime/run.js";
import type { Steps } from "../../runtime/threads/task.js";
import { ambiguous, nameOf, type Reading } from "../options.js";
import { Char } from "../text/char.js";
import { listed } from "./columns.js";
import { roleOf } from "./roles.js";

const SAMPLE_LABELS = 1000;
const DATE = /^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?\/\d\d?\/\d\d)([T ]\d\d?:\d\d.*)?$/;
/** Fewer rows than this say nothing by not repeating. */
const FEWEST_ROWS = 8;
const MANY_ROWS = 1000;
/** Of one side's text labels. Two kinds of things may share a few names. */
const SHARED_LABELS = 1 / 5;

function textSample(labels: Labels): string[] {
  const read = labelReader(labels);
  const sample: string[] = [];
  const step = Math.ceil(labels.codes.length / SAMPLE_LABELS);
  for (let vertex = 0; !labels.numeric && vertex < labels.codes.length; vertex += step)
    sample.push(String(read(vertex)).slice(0, 1000));
  return sample;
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

/** An id such as 1.0 whose integer is an id of the same side. */
function* floatBesideInteger({ memory }: Run, labels: Labels): Steps<string | undefined> {
  const integerOf = ({ bytes, start, end }: LabelText): string | undefined =>
    bytes[end - 1] === Char.Zero && bytes[start] < 58
      ? /^(-?\d+)\.0+$/.exec(bytes.toString("latin1", start, end))?.[1]
      : undefined;
  if ((yield* findText(labels, (text) => integerOf(text) !== undefined)) === undefined) return undefined;
  const read = labelReader(labels);
  const sorted = memory.reals(labels.codes.length);
  let count = 0;
  for (let vertex = 0; vertex < labels.codes.length; vertex++) {
    if (vertex % 4096 === 0) yield;
    if (/^(0|-?[1-9]\d*)(\.0+)?$/.test(String(read(vertex)))) sorted[count++] = Number(read(vertex));
  }
  const twice = sorted
    .subarray(0, count)
    .sort()
    .find((value, at, all) => value === all[at + 1] && Number.isSafeInteger(value));
  memory.free(sorted);
  return twice === undefined ? undefined : String(twice);
}

async function checkSide(run: Run, list: EdgeList, side: number, readings: Reading[]): Promise<void> {
  const [{ options, report, guessed }] = readings;
  const labels = list[SIDES[side]];
  const name = report.columns?.[side] ?? side + 1;
  const column = `column ${typeof name === "string" ? quoted(name) : name}`;
  const sample = textSample(labels);
  const choose = `choose two with --columns A,B${guessed?.length ? `: there are ${listed(guessed)}` : ", as 1,2"}`;
  const fewest = /^(row|id|no|nr|n|#)$/i.test(String(name)) ? 2 : FEWEST_ROWS;
  // Ids that no heading explains may well all differ, unless they count up.
  const counts = labels.codes
    .subarray(0, SAMPLE_LABELS)
    .every((code, vertex, all) => code >= 0 && code === all[0] + vertex);
  const suspect =
    guessed &&
    !options.split &&
    (counts ||
      (guessed.length > 0 && !/account|item/.test(roleOf(String(name)))) ||
      list.spill.rows >= MANY_ROWS);
  if (suspect && labels.codes.length === list.spill.rows + list.duplicates && list.spill.rows >= fewest)
    throw ambiguous(`nothing repeats in ${column}, so it may only number the rows`, choose);
  if (guessed && sample.length > 0 && sample.every((label) => DATE.test(label)))
    throw ambiguous(`${column} holds dates, such as ${quoted(sample[0])}`, choose);
  const separator = side === 1 && options.split === undefined && report.columns && separatorOf(sample);
  if (separator)
    throw ambiguous(
      `${column} seems to hold a list in each cell, such as ${quoted(sample.find((label) => label.includes(separator)) ?? "")}`,
      `--split '${separator}' makes an edge of each item, and --no-split one of the cell`,
    );
  const twice = !options.floatIds && (await run.team.here(floatBesideInteger(run, labels)));
  if (twice)
    throw ambiguous(
      `${column} has both ${twice} and ${twice}.0, as if some ids had been saved as floats`,
      "export the column as integers, or give --float-ids keep if they are two vertices",
      readings.length === 1 ? readings[0].floatLine : undefined,
    );
}

export function doubtfulHeader(line: number): BitrussError {
  return ambiguous("the row may be a header or an edge", "give --header or --no-header", line);
}

/** A header that was read as an edge shares no vertex with any other, which few real edges do. */
async function checkFirstEdge(run: Run, list: EdgeList, { doubtfulFirst: first }: Reading): Promise<void> {
  const { spill } = list;
  if (
    !first ||
    spill.rows < 4 ||
    SIDES.some((side, at) => String(labelReader(list[side])(0)) !== first.labels[at])
  )
    return;
  const degrees = SIDES.map((side) => run.memory.bytes(list[side].codes.length).fill(0));
  const eachEdge = (visit: (upper: number, lower: number) => void): Promise<void> =>
    run.team.here(
      scanRows(passOver(run, spill), (rows) => {
        for (let at = 0; at < rows.length; at += Row.Words) visit(rows[at + Row.Upper], rows[at + Row.Lower]);
      }),
    );
  const [upper, lower] = degrees;
  await eachEdge((u, v) => {
    upper[u] = upper[u] === 0 ? 1 : 2;
    lower[v] = lower[v] === 0 ? 1 : 2;
  });
  let alone = 0;
  if (upper[0] + lower[0] === 2)
    await eachEdge((u, v) => {
      alone += Number(upper[u] + lower[v] === 2);
    });
  run.memory.free(...degrees);
  if (alone > 0 && alone <= Math.max(1, spill.rows / 100)) throw doubtfulHeader(first.line);
}

async function sharesLabels(run: Run, { upper, lower }: EdgeList): Promise<boolean> {
  const [fewer, more] = [upper, lower].sort((a, b) => a.codes.length - b.codes.length);
  const sample = new Set(textSample(fewer).filter((label) => !/^[-\d.]+$/.test(label)));
  const sign = (bytes: Uint8Array, start: number, end: number): number =>
    hashBytes(bytes, start, end, 0) >>> 2;
  const signs = new Set([...sample].map((label) => sign(Buffer.from(label), 0, Buffer.byteLength(label))));
  let wanted = Math.max(2, SHARED_LABELS * sample.size);
  const isLast = (text: LabelText): boolean =>
    signs.has(sign(text.bytes, text.start, text.end)) && sample.has(text.label()) && --wanted <= 0;
  return sample.size > 1 && (await run.team.here(findText(more, isLast))) !== undefined;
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

/** `readings` are those of the files that had rows. A decomposition has been through all this before. */
export async function refuseDoubts(run: Run, list: EdgeList, readings: Reading[]): Promise<void> {
  const [first] = readings;
  if (!first || first.numbered || ["pairs", "arrays"].includes(first.report.format ?? "")) return;
  try {
    await checkFirstEdge(run, list, first);
    for (const side of SIDES.keys()) await checkSide(run, list, side, readings);
    if (first.options.columns || readings.some(({ sided, numbered }) => sided || numbered)) return;
    const advice = `if each column is a side of its own, say so with --columns ${first.report.columns?.join() ?? "1,2"}`;
    if (await sharesLabels(run, list))
      throw ambiguous(
        "many ids stand on both sides, as if the graph were not bipartite or its edges ran either way",
        advice,
      );
    if (await hasBothDirections(run, list))
      throw ambiguous("every edge is there in both directions, as if the graph were not bipartite", advice);
  } catch (error) {
    throw placed(error, { file: `${nameOf(first)}${readings.length > 1 ? " and the other files" : ""}` });
  }
}
