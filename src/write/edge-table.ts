// A per-edge result as a table. Its text is formatted on all threads, and handed on in order.

import { findText, type LabelText, labelReader } from "../edges/labels/labels.js";
import { Row } from "../edges/row.js";
import { readRows } from "../edges/spill.js";
import { MIB } from "../runtime/memory/sizes.js";
import type { Run } from "../runtime/run.js";
import { type EdgeValues, gatherRows, keepMarked, type RowSelection } from "./edge-rows.js";
import { Out } from "./edge-rows.loops.js";
import { punctuation } from "./escape.js";
import { BATCH_ROWS, type FormatJob, type Formatted, formatEdges, LONGEST_ROW } from "./format-edges.js";
import {
  type Cell,
  type Column,
  type GraphRows,
  inBatches,
  integerColumns,
  labelType,
  type Table,
  type TextStyle,
} from "./table.js";

const BUFFER_BYTES = 1.5 * MIB + LONGEST_ROW;
const OUT_WORDS = Out.Words * BATCH_ROWS;
const OBJECT_ROWS = 1024;
const SPACE = 32;
/** A short table is cut into this many jobs all the same, so that their text takes few fresh pages. */
const FEWEST_JOBS = 8;

/** What one job at a time works in. */
type JobBuffers = Pick<FormatJob, "buffer" | "out">;

/** The least that writing needs. */
export const WRITING_BYTES = BUFFER_BYTES + 4 * OUT_WORDS;

export class EdgeTable implements Table {
  readonly columns: Column[];
  /** If set, only the input rows that have a bit here are written. */
  only?: Uint8Array;
  private readonly buffers: JobBuffers[];
  private readonly labels: ((vertex: number) => number | string)[];

  /** `names` are those of `values.numbers`. The buffers are taken now, before an index takes what is left. */
  constructor(
    private readonly run: Run,
    readonly values: EdgeValues,
    names: string[],
    private readonly selections: AsyncIterable<RowSelection> | Iterable<RowSelection>,
  ) {
    this.columns = [
      { name: "u", type: labelType(values.upper) },
      { name: "v", type: labelType(values.lower) },
      ...integerColumns(...names),
    ];
    this.labels = [values.upper, values.lower].map(labelReader);
    const { memory, team } = run;
    const count = memory.threadsWithin(team.size + Math.min(team.size, 2), WRITING_BYTES, 1 / 16);
    this.buffers = Array.from({ length: count }, () => ({
      buffer: memory.bytes(BUFFER_BYTES, "high"),
      out: memory.ints(OUT_WORDS, "high"),
    }));
  }

  /** Batches of `Out` rows, whose `Source` is the row's position in the input; each is valid until the next is asked for. */
  async *batches(): AsyncGenerator<Int32Array> {
    const rows = new Int32Array(Row.Words * OBJECT_ROWS);
    const out = new Int32Array(Out.Words * OBJECT_ROWS);
    for await (const selection of this.selections) {
      for (let first = 0; first < selection.spill.rows; first += OBJECT_ROWS) {
        await this.run.team.breathe();
        const words = gatherRows(this.values, selection, readRows(selection.spill, first, rows), out);
        for (let at = Out.Source; at < words; at += Out.Words)
          out[at] = selection.origins?.[first + out[at]] ?? first + out[at];
        yield out.subarray(0, this.only ? keepMarked(out, words, this.only) : words);
      }
    }
  }

  /** The rows that `cellsOf` makes, each from the `Out` row at some place. */
  async *mapped(cellsOf: (out: Int32Array, at: number) => Cell[]): AsyncGenerator<Cell[][]> {
    function* rowsOf(out: Int32Array): Generator<Cell[]> {
      for (let at = 0; at < out.length; at += Out.Words) yield cellsOf(out, at);
    }
    for await (const out of this.batches()) yield* inBatches(this.run, rowsOf(out));
  }

  /** The vertex ids and the numbers of an `Out` row. */
  cells(out: Int32Array, at: number): Cell[] {
    const row: Cell[] = [];
    for (let column = 0; column < this.columns.length; column++) row.push(out[at + column]);
    return row;
  }

  labelled(out: Int32Array, at: number): Cell[] {
    const row = this.cells(out, at);
    for (let side = 0; side < 2; side++) row[side] = this.labels[side](out[at + side]);
    return row;
  }

  rows(): AsyncGenerator<Cell[][]> {
    return this.mapped((out, at) => this.labelled(out, at));
  }

  /** Padding, a control character, or a label that is the heading of its column. */
  async hasOddLabels(headings = ["u", "v"]): Promise<boolean> {
    const taken = this.columns.length === 2 ? headings.map((heading) => Buffer.from(heading)) : [];
    const isOdd = ({ bytes, start, end }: LabelText): boolean => {
      for (let at = start; at < end; at++) if (bytes[at] < SPACE) return true;
      if (bytes[start] === SPACE || bytes[end - 1] === SPACE) return true;
      return taken.some((name) => name.length === end - start && name.compare(bytes, start, end) === 0);
    };
    for (const side of [this.values.upper, this.values.lower])
      if ((await this.run.team.here(findText(side, isOdd))) !== undefined) return true;
    return false;
  }

  graph(): GraphRows {
    const { run, values, columns } = this;
    return {
      run,
      sides: [values.upper, values.lower],
      attributes: columns.slice(2),
      rows: this.mapped((out, at) => this.cells(out, at)),
    };
  }

  async *text(style: TextStyle): AsyncGenerator<Uint8Array> {
    const { run, values } = this;
    const shared = { values, style, punctuation: punctuation(this.columns, style) };
    for await (const selection of this.selections) {
      const { rows } = selection.spill;
      const batches = Math.ceil(rows / (FEWEST_JOBS * BATCH_ROWS));
      const jobRows = Math.min(2 * run.tuning.chunkRows, batches * BATCH_ROWS);
      const free = [...this.buffers];
      const pending: [FormatJob, Promise<Formatted>][] = [];
      for (let from = 0; from < rows || pending.length > 0; ) {
        for (; from < rows && free.length > 0; from += jobRows) {
          const job = {
            ...shared,
            ...(free.pop() as JobBuffers),
            selection,
            from,
            to: Math.min(rows, from + jobRows),
          };
          pending.push([job, run.team.run(formatEdges, job)]);
        }
        const [job, formatted] = pending.shift() as (typeof pending)[0];
        const { bytes, next } = await formatted;
        run.meter.written(next / rows);
        if (bytes > 0) yield job.buffer.subarray(0, bytes);
        if (next === job.to) free.push({ buffer: job.buffer, out: job.out });
        else pending.unshift([job, run.team.run(formatEdges, { ...job, from: next })]);
      }
    }
  }
}
