import type { EdgeSink } from "../edges/edge-sink.js";
import type { Run } from "../runtime/run.js";

/** formats.ts has a row for each. */
export type InputFormat = "edges" | "csv" | "tsv" | "mtx" | "ndjson" | "json" | "parquet";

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
}

/** What the stages that read one file share. */
export interface Reading {
  run: Run;
  sink: EdgeSink;
  options: ReadOptions;
  report: InputReport;
  /** A `bitruss` column is wanted, if there is one. */
  wantsNumbers: boolean;
  /** Set by the reader if it found one. */
  numbered: boolean;
}

export function nameOf({ report }: Reading): string {
  return report.entry === undefined ? report.file : `${report.file} (${report.entry})`;
}

export function warn(reading: Reading, message: string): void {
  reading.run.warn(`${nameOf(reading)}: ${message}`);
}
