// Reads ordinary rows of any labels a batch at a time: the labels are found, then looked up, and only new ones are
// looked at one by one.

import type { EdgeSink } from "../../edges/edge-sink.js";
import { UNKNOWN } from "../../edges/labels/text-pool.loops.js";
import { asBuffer } from "../../runtime/as-buffer.js";
import type { Memory } from "../../runtime/memory/memory.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { Char } from "../text/char.js";
import { BLANKS } from "../text/fields.js";
import type { Layout } from "./layout.js";
import { Kind, scanTextRows, type TextScan } from "./text-rows.loops.js";
import type { TimeSpan } from "./time-span.loops.js";
import { TIME_BYTES } from "./time-span.loops.js";

const BATCH_ROWS = 4096;
const BATCH_BYTES = 1 << 16;
/** Shared memory is copied byte by byte unless both places are multiples of this. */
const ALIGN = 8;
/** A batch that ends sooner than this did not repay its calls, and ever more rows are then left to the caller. */
const FEWEST_ROWS = 32;
const MOST_PAUSE = 1 << 12;

const loops = compiled({ scanTextRows });

export class TextRows {
  /** Of the last `read`: the rows that failed the test of their time. */
  failed = 0;
  private readonly scan: TextScan;
  /** These are the budget's, so that a compiled call need not copy them. */
  private readonly arrays: Int32Array[];
  private readonly window: Uint8Array;
  private readonly text: Buffer;
  private pause = 1;
  private waited = 1;
  private stopped = false;

  /** The row of a new label that `isOdd` is left to the caller too. */
  constructor(
    private readonly memory: Memory,
    private readonly sink: EdgeSink,
    { delimiter, rows, fields = 0 }: Layout,
    comment: string,
    span: TimeSpan,
    private readonly isOdd: (bytes: Buffer, start: number, end: number) => boolean,
  ) {
    const kinds = new Uint8Array(256);
    for (const byte of Buffer.from(comment)) kinds[byte] = Kind.Comment;
    for (const byte of Buffer.from(delimiter === BLANKS ? " \t" : delimiter)) kinds[byte] |= Kind.Separator;
    for (const byte of [0, Char.Newline, Char.Return]) kinds[byte] = Kind.Stop;
    kinds[Char.Quote] |= Kind.Quote;
    this.window = memory.bytes(BATCH_BYTES + ALIGN + TIME_BYTES);
    this.text = asBuffer(this.window);
    this.arrays = Array.from({ length: 8 }, () => memory.ints(BATCH_ROWS + 1));
    const [, , rowStarts, failedBefore, upperStarts, upperEnds, lowerStarts, lowerEnds] = this.arrays;
    const [upperColumn, lowerColumn] = rows.ends;
    this.scan = {
      kinds,
      upperColumn,
      lowerColumn,
      fields,
      span,
      view: new DataView(this.window.buffer, this.window.byteOffset, this.window.length),
      rowStarts,
      failedBefore,
      upperStarts,
      upperEnds,
      lowerStarts,
      lowerEnds,
    };
  }

  /** Reads rows until one is of another kind; returns where it stopped. */
  read(bytes: Buffer, from: number, end: number): number {
    this.failed = 0;
    if (this.stopped || this.waited++ < this.pause) return from;
    const { scan, sink, text } = this;
    const [upper, lower] = this.arrays;
    // Whole lines only. A CR at the very end may have its LF beyond it.
    let stop = Math.min(end, from + BATCH_BYTES);
    while (
      stop < end &&
      stop > from &&
      bytes[stop - 1] !== Char.Newline &&
      (bytes[stop - 1] !== Char.Return || bytes[stop] === Char.Newline)
    )
      stop--;
    const offset = from - (from % ALIGN);
    text.set(bytes.subarray(offset, stop));
    const found = loops.scanTextRows(scan, text, from - offset, stop - offset, BATCH_ROWS);
    const { upperStarts, upperEnds, lowerStarts, lowerEnds } = scan;
    if (found > 0) {
      sink.upper.pool.lookUp(text, upperStarts.subarray(0, found), upperEnds.subarray(0, found), upper);
      sink.lower.pool.lookUp(text, lowerStarts.subarray(0, found), lowerEnds.subarray(0, found), lower);
    }
    let row = 0;
    for (; row < found; row++) {
      if (upper[row] === UNKNOWN && this.isOdd(text, upperStarts[row], upperEnds[row])) break;
      if (lower[row] === UNKNOWN && this.isOdd(text, lowerStarts[row], lowerEnds[row])) break;
      sink.add(
        upper[row] === UNKNOWN ? sink.upper.code(text, upperStarts[row], upperEnds[row]) : upper[row],
        lower[row] === UNKNOWN ? sink.lower.code(text, lowerStarts[row], lowerEnds[row]) : lower[row],
      );
    }
    const next = offset + scan.rowStarts[row];
    this.failed = scan.failedBefore[row];
    this.pause =
      row + this.failed < FEWEST_ROWS && (next < stop || next === from)
        ? Math.min(MOST_PAUSE, 2 * this.pause)
        : 1;
    this.waited = 1;
    return next;
  }

  /** Leaves all further rows to the caller. */
  stop(): void {
    this.stopped = true;
  }

  free(): void {
    this.memory.free(this.window, ...this.arrays);
  }
}
