// What a job hands to the writers.

import type { Run } from "../runtime/run.js";

export const OUTPUT_FORMATS = ["ndjson", "csv", "tsv", "parquet"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export interface Column {
  name: string;
  /** The cell of a `list` is an iterable of labels, which is read once. */
  type: "integer" | "real" | "text" | "list";
}

export type Cell = number | bigint | string | null | Iterable<number | string>;

export interface TextStyle {
  format: Exclude<OutputFormat, "parquet">;
  /** Leave the labels that a spreadsheet would run as they are. */
  rawLabels: boolean;
}

/** It can be read once, in one of the two ways. */
export interface Table {
  columns: Column[];
  /** Batches of rows, each a cell for each column. */
  rows(): AsyncIterable<Cell[][]>;
  /** A faster way to the same text as `rows` gives. A chunk is valid until the next is asked for. */
  text?(style: TextStyle): AsyncIterable<Uint8Array>;
  /** Called with the bytes of a list that a format must hold whole; throws if the cap has no room for them. */
  requireList?(bytes: number): void;
}

/** What a table without `text` adds to the heap while it is written, as measured. */
export const ROW_GARBAGE_BYTES = 24 * 2 ** 20;

const BATCH_ROWS = 1024;
const BATCH_CHARACTERS = 1 << 17;

/** Batches that are small however long the labels. A row with a list ends its batch, since that is read lazily. */
export async function* inBatches(run: Run, rows: Iterable<Cell[]>): AsyncGenerator<Cell[][]> {
  let batch: Cell[][] = [];
  let characters = 0;
  for (const row of rows) {
    for (const cell of row) {
      if (typeof cell === "string") characters += cell.length;
      else if (typeof cell === "object" && cell !== null) characters = BATCH_CHARACTERS;
    }
    if (batch.push(row) < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    await run.team.breathe();
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

export function labelType({ numeric }: { numeric: boolean }): Column["type"] {
  return numeric ? "integer" : "text";
}

export function integerColumns(...names: string[]): Column[] {
  return names.map((name) => ({ name, type: "integer" }));
}
