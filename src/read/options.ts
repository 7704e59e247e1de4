import type { EdgeSink } from "../edges/edge-sink.js";
import type { Run } from "../runtime/run.js";
import type { KeptRows } from "../values/kept-rows.js";

/** formats.ts has a row for each. */
export type InputFormat =
  | "edges"
  | "csv"
  | "tsv"
  | "mtx"
  | "ndjson"
  | "json"
  | "parquet"
  | "arrow"
  | "adjacency"
  | "baskets"
  | "matrix"
  | "edge-index"
  | "netflix"
  | "pajek"
  | "graphml"
  | "gexf";

/** Each of these overrides what would be detected. */
export interface ReadOptions {
  from?: InputFormat;
  /** The two columns or JSON fields, by name or by position from 1. */
  columns?: readonly [string | number, string | number];
  /** The file inside an archive. */
  entry?: string;
  /** `" "` stands for any run of blanks. */
  delimiter?: string;
  encoding?: string;
  header?: boolean;
  /** Set to false to keep the blanks around a label in delimited text. */
  trim?: boolean;
  /** Each of these characters opens a comment at the start of a line. Default: `"%#"`. */
  comment?: string;
  /** The second column holds a list with this separator: an edge for each item. */
  split?: string;
  /** Only the rows that pass all of these, such as `"rating >= 4"`. */
  where?: string | readonly string[];
}

export interface KeepOptions {
  /** Where edges are written: a row for each input row, with these columns, or with `"all"`. */
  keep?: string | number | readonly (string | number)[];
}

/** How one file was read. */
export interface InputReport {
  file: string;
  /** From the outside in, such as `["bzip2", "tar"]`. */
  containers: string[];
  entry?: string;
  format?: InputFormat | "pairs" | "arrays";
  encoding?: string;
  delimiter?: string;
  header?: boolean;
  /** Names, or positions from 1. */
  columns?: (string | number)[];
  /** Edges read, repeats included. */
  rows: number;
  /** Rows that `where` left out. */
  filtered?: number;
}

/** What the files of one graph share. */
export interface Shards {
  /** The names of the two columns in the first file that had names. */
  ends?: string[];
  /** Lines of baskets so far, so that those of the next file are other vertices. */
  baskets: number;
  kept?: KeptRows;
}

/** What the stages that read one file share. */
export interface Reading {
  run: Run;
  sink: EdgeSink;
  options: ReadOptions & KeepOptions;
  report: InputReport;
  /** A `bitruss` column is wanted, if there is one. Where it is required, a third column with no name will do. */
  wantsNumbers: boolean | "required";
  /** Set by the reader if there is one. */
  numbered: boolean;
  /** Set if the two columns were taken from among more, only because they come first. */
  guessed?: boolean;
  /** Set if the file itself says which side each vertex is on, or that its edges run both ways. */
  sided?: boolean;
  shards: Shards;
  /** Columns that stand in the file's path. */
  partition?: Record<string, string | null>;
}

export function nameOf({ report }: Reading): string {
  return report.entry === undefined ? report.file : `${report.file} (${report.entry})`;
}

export function warn(reading: Reading, message: string): void {
  reading.run.warn(`${nameOf(reading)}: ${message}`);
}
