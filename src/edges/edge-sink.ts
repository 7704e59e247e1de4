// Where every reader puts its edges: labels become codes, batches of codes become vertex ids, and the rows
// go to the spill.

import { BitrussError } from "../runtime/errors.js";
import { MAX_EDGES, MAX_VERTICES } from "../runtime/limits.js";
import { type Run, widenFor } from "../runtime/run.js";
import type { RowColumn } from "../values/row-column.js";
import { Interner } from "./labels/interner.js";
import type { Labels } from "./labels/labels.js";
import { Clustering } from "./repeats/clustered.js";
import { estimateDistinct } from "./repeats/distinct.js";
import { removeRepeats } from "./repeats/repeats.js";
import { Row } from "./row.js";
import { type Spill, SpillWriter } from "./spill.js";

/** The distinct edges of the input, in order of first appearance. */
export interface EdgeList {
  spill: Spill;
  upper: Labels;
  lower: Labels;
  duplicates: number;
}

export const SIDES = ["upper", "lower"] as const;

/** Of both sides together. */
export function vertexCount({ upper, lower }: EdgeList): number {
  return upper.codes.length + lower.codes.length;
}

/** With this much room for each row in the memory on which loops run compiled, all that follows is done there. */
const AMPLE_BYTES_PER_ROW = 64;

/** For the cap that is named if reading is refused: what a graph takes, and the share of a pipe taken to be read. */
const LEAST_BYTES_PER_ROW = 16;
const UNKNOWN_SHARE = 1 / 2;

export class EdgeSink {
  readonly upper: Interner;
  readonly lower: Interner;
  /** A fast reader may write rows of codes here itself, at `filled`, and must `flush` when it is full. */
  batch: Int32Array;
  filled = 0;
  /** If this is set, the rows' given numbers go here. */
  given?: RowColumn;
  /** At least the share of the input that has been read, where that is known. */
  private share?: number;
  private readonly bytesBefore: number;
  readonly writer: SpillWriter;
  private readonly clustering = new Clustering();

  constructor(private readonly run: Run) {
    this.upper = new Interner(run.memory);
    this.lower = new Interner(run.memory);
    this.writer = new SpillWriter(run);
    this.bytesBefore = run.memory.placement.used;
    this.batch = run.memory.ints(Row.Words * run.tuning.chunkRows);
  }

  /** Rows so far, repeats included. */
  get rows(): number {
    return this.writer.spill.rows + this.filled / Row.Words;
  }

  /** Lets threads, the spill and a refusal allow for the rest of the input. */
  reached(share: number | undefined): void {
    const { memory } = this.run;
    this.share = share;
    const growth = this.rows > 0 ? 1 / (share ?? UNKNOWN_SHARE) : 1;
    const taken = memory.placement.used - this.bytesBefore + LEAST_BYTES_PER_ROW * this.rows;
    memory.expect(this.bytesBefore + growth * taken, growth);
  }

  /** Adds an edge by the codes of its ends, with the number that the input gives it, if any. */
  add(upper: number, lower: number, number = 0): void {
    const { batch, filled } = this;
    batch[filled + Row.Upper] = upper;
    batch[filled + Row.Lower] = lower;
    batch[filled + Row.Given] = number;
    this.filled += Row.Words;
    if (this.filled === batch.length) this.flush();
  }

  /** Adds an edge by its labels. */
  addLabels(upper: string | number | bigint, lower: string | number | bigint, number = 0): void {
    this.add(this.upper.codeOf(upper), this.lower.codeOf(lower), number);
  }

  flush(): void {
    const rows = this.batch.subarray(0, this.filled);
    this.filled = 0;
    this.upper.intern(rows, Row.Upper);
    this.lower.intern(rows, Row.Lower);
    if (this.upper.count + this.lower.count > MAX_VERTICES) {
      throw new BitrussError("LIMIT", `the graph has more vertices than the limit of ${MAX_VERTICES}`);
    }
    for (let at = Row.Given; this.given && at < rows.length; at += Row.Words) this.given.push(rows[at]);
    this.clustering.add(rows);
    this.writer.append(rows);
    this.run.meter.rows = this.writer.spill.rows;
    const expected = this.writer.spill.rows / (this.share ?? 1);
    this.writer.expect(expected);
    this.run.team.hire(expected);
    this.batch = this.run.memory.movedHome(this.batch);
  }

  async finish(): Promise<EdgeList> {
    this.flush();
    this.run.memory.free(this.batch);
    const { spill } = this.writer;
    const { rows } = spill;
    widenFor(this.run, rows, AMPLE_BYTES_PER_ROW * rows);
    const upper = this.upper.finish();
    await this.run.team.breathe();
    const lower = this.lower.finish();
    this.run.meter.enter("graph");
    const clustered = await this.clustering.removeRepeats(this.run, spill, [
      upper.codes.length,
      lower.codes.length,
    ]);
    if (!clustered) await removeRepeats(this.run, spill, await estimateDistinct(this.run, spill));
    this.run.memory.free(...spill.resident.splice(Math.ceil(spill.rows / spill.residentRows)));
    if (spill.rows > MAX_EDGES) {
      throw new BitrussError(
        "LIMIT",
        `the graph has ${spill.rows} edges, more than the limit of ${MAX_EDGES}`,
      );
    }
    return { spill, upper, lower, duplicates: rows - spill.rows };
  }
}
