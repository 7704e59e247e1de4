// What a job hands to the writers.

import type { Labels } from "../edges/labels/labels.js";
import type { Run } from "../runtime/run.js";
import { type ColumnType, INTEGER, TEXT } from "../values/types.js";
import { isLiteral, type Value } from "../values/value.js";

export const OUTPUT_FORMATS = ["ndjson", "csv", "tsv", "parquet", "json", "graphml", "bitruss"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export interface Column {
  name: string;
  /** The cell of a `list` is an iterable of labels, which is read once. */
  type: ColumnType;
}

export type Cell = Exclude<Value, undefined> | Iterable<number | string>;

export function isList(cell: Cell): cell is Exclude<Iterable<number | string>, string> {
  return typeof cell === "object" && cell !== null && Symbol.iterator in cell;
}

/** Edges whose first two cells are vertex ids, and whose others are those of `attributes`. */
export interface GraphRows {
  sides: Labels[];
  attributes: Column[];
  rows: AsyncIterable<Cell[][]>;
  run: Run;
}

export interface TextStyle {
  format: "ndjson" | "csv" | "tsv";
  /** Leave the labels that a spreadsheet would run as they are. */
  rawLabels: boolean;
}

/** The rows of a result, and where those are edges, how many different edges and vertices they have. */
export type Written = { rows: number } & Partial<Record<"edges" | "upper" | "lower", number>>;

/** It can be read once, in one of these ways. */
export interface Table {
  columns: Column[];
  /** Batches of rows, each a cell for each column. */
  rows(): AsyncIterable<Cell[][]>;
  /** A faster way to the same text as `rows` gives. A chunk is valid until the next is asked for. */
  text?(style: TextStyle): AsyncIterable<Uint8Array>;
  /** The same table for CSV and TSV, where cells and headings from a text file stay as they were spelled. */
  asSpelled?(): Table;
  /** Some label would not come back from CSV or TSV, unless the header says that all are to be taken as they stand. */
  hasOddLabels?(): Promise<boolean>;
  /** Only a table of edges has these. */
  graph?(): GraphRows;
  /** Only a table that stands for a whole decomposition has this. */
  saved?(): AsyncIterable<Uint8Array>;
  written?(): Promise<Written>;
  /** Called with the bytes of a list that a format must hold whole; throws if the cap has no room for them. */
  requireList?(bytes: number): void;
}

/** What a table without `text` adds to the heap while it is written, as measured. */
export const ROW_GARBAGE_BYTES = 24 * 2 ** 20;

/** What an item of a list counts for in `requireList`, beside its text, if it is held as a value of its own. */
export const ITEM_BYTES = 24;
const BATCH_ROWS = 1024;
const BATCH_CHARACTERS = 1 << 17;

/** Batches that are small however long the labels. A row with a list ends its batch, since that is read lazily. */
export async function* inBatches(run: Run, rows: Iterable<Cell[]>): AsyncGenerator<Cell[][]> {
  let batch: Cell[][] = [];
  let characters = 0;
  for (const row of rows) {
    for (const cell of row) {
      if (typeof cell === "string") characters += cell.length;
      else if (typeof cell === "object" && cell !== null)
        characters += isLiteral(cell) ? cell.text.length : BATCH_CHARACTERS;
    }
    if (batch.push(row) < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    await run.team.breathe();
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

export function labelType({ numeric }: { numeric: boolean }): ColumnType {
  return numeric ? INTEGER : TEXT;
}

export function integerColumns(...names: string[]): Column[] {
  return names.map((name) => ({ name, type: INTEGER }));
}
