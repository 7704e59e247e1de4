// What a job hands to the writers.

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
}

/** What a table without `text` adds to the heap while it is written, as measured. */
export const ROW_GARBAGE_BYTES = 24 * 2 ** 20;

export function labelType({ numeric }: { numeric: boolean }): Column["type"] {
  return numeric ? "integer" : "text";
}
