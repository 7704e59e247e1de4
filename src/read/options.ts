import type { EdgeSink } from "../edges/edge-sink.js";
import { BitrussError } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import type { Contents } from "../saved/format.js";
import type { ColumnReader } from "../values/column-reader.js";
import type { KeptRows } from "../values/kept-rows.js";
import type { Dialect } from "../values/number-reader.js";
import type { RowColumn } from "../values/row-column.js";
import type { Filter } from "../values/where/filter.js";

/** formats.ts has a row for each. */
export type InputFormat =
  | "bitruss"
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
  /** The files inside an archive, as shards. A `*` stands for any text. */
  entry?: string | readonly string[];
  /** `" "` stands for any run of blanks. */
  delimiter?: string;
  encoding?: string;
  header?: boolean;
  /** Set to false to keep the blanks around a label in delimited text. */
  trim?: boolean;
  /** Each of these characters opens a comment at the start of a line. Default: `"%#"`. */
  comment?: string;
  /** The second column holds a list with this separator: an edge for each item. With false, it holds none. */
  split?: string | false;
  /** How quotes work in delimited text: as in RFC 4180, with `\"` inside them, or not at all. */
  quotes?: "standard" | "backslash" | "none";
  /** Rows may have more or fewer fields than the first ones. */
  ragged?: boolean;
  /** Whether the first column of a matrix has labels. */
  rowLabels?: boolean;
  /** In formats that list nodes: the attribute that stands for a node's id. */
  nodeLabels?: string;
  /** With `"text"`, ids are text, and are written so even if all are integers. */
  ids?: "auto" | "text";
  /** Ids such as 1.0 and 1.2E+17 are labels as they stand, and no sign that a spreadsheet has changed them. */
  floatIds?: "keep";
  /** Only the rows that pass all of these, such as `"rating >= 4"`. */
  where?: string | readonly string[];
  /** How times are written, such as `"%d/%m/%Y"`, where the file does not settle that. */
  timeFormat?: string;
  /** The decimal mark, where the file does not settle that. */
  decimal?: "." | ",";
  /** Rows whose id is missing or a placeholder are left out, or the word is an id. With neither, they are an error. */
  missing?: "skip" | "keep";
}

export interface KeepOptions {
  /** Where edges are written: a row for each input row, with these columns, or with `"all"`. */
  keep?: string | number | readonly (string | number)[];
  /** Which rows of a repeated pair `keep` writes: by `time`, else in input order. Default: `"all"`. */
  repeats?: "first" | "last" | "all";
  /** The column of the rows' times. */
  time?: string | number;
}

/** With the columns that only some commands look at. */
export interface ColumnOptions extends ReadOptions, KeepOptions {
  rating?: string | number;
  numbers?: string | number;
}

/** How one file was read. */
export interface InputReport {
  file: string;
  /** From the outside in, such as `["bzip2", "tar"]`. */
  containers: string[];
  entry?: string;
  /** The first of the other files in its archive or folder, which were not read. */
  passedOver?: string[];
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
  /** Rows that `missing` left out. */
  skipped?: number;
}

export interface Measured {
  reader: ColumnReader;
  /** NaN where the cell is missing. */
  values: RowColumn;
}

/** What the files of one graph share. */
export interface Shards {
  /** One for each file that has been begun, or each entry of an archive. */
  readings: Reading[];
  /** The two columns in the first file that had names, and how many it had. */
  ends?: { names: string[]; positions: [number, number]; width: number };
  /** Lines of baskets so far, so that those of the next file are other vertices. */
  baskets: number;
  /** Files so far whose writer made up the ids of their nodes. */
  numberedNodes: number;
  kept?: KeptRows;
  dialect: Dialect;
  filter?: Filter;
  /** For `time` and `rating`: how the column is read, and the rows' values. A time is seconds, then nanoseconds. */
  times?: Measured;
  ratings?: Measured;
  /** The first column that seems to hold times, by its name or its position from 1. */
  timeColumn?: string | number;
  /** The nested fields that the options name, and whether some row has had each. */
  nested: Map<string, boolean>;
}

/** What the stages that read one file share. */
export interface Reading {
  run: Run;
  sink: EdgeSink;
  options: ColumnOptions;
  report: InputReport;
  /** A `bitruss` column is wanted, if there is one. Where it is required, a third column with no name will do. With "saved", only a saved graph's is. */
  wantsNumbers: boolean | "required" | "saved";
  /** Set if the file is a saved graph. */
  saved?: Contents;
  /** Set by the reader if there is one. */
  numbered: boolean;
  /** Set if the two columns were taken from among more, only because they come first: the names of all. */
  guessed?: string[];
  /** The first row, if it may as well be a header. */
  doubtfulFirst?: { line: number; labels: string[] };
  /** The line of the first id such as 1.0. */
  floatLine?: number;
  /** Set if the file itself says which side each vertex is on, or that its edges run both ways. */
  sided?: boolean;
  shards: Shards;
  /** Columns that stand in the file's path. */
  partition?: Record<string, string | null>;
}

export function nameOf({ report }: Reading): string {
  return report.entry === undefined ? report.file : `${report.file} (${report.entry})`;
}

/** For an input that could be read in two ways. `advice` names the flags that settle it. */
export function ambiguous(cause: string, advice: string, line?: number): BitrussError {
  return new BitrussError("INPUT", `${cause}; ${advice}`, { line });
}

export function warn(reading: Reading, message: string): void {
  reading.run.warn(`${nameOf(reading)}: ${message}`);
}
