// Reads rows that start with two small integers straight into the sink's batch.

import type { EdgeSink } from "../../edges/edge-sink.js";
import { Row } from "../../edges/row.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { REACH, type RowScan, scanIntegerRows } from "./integer-rows.loops.js";

/** A compiled call copies the text, which fewer rows in a streak than this do not repay. */
const STREAK_ROWS = 1024;
const LEAST_ROW_BYTES = 4;

const loops = compiled({ scanIntegerRows });

export class IntegerRows {
  private bytes: Buffer = Buffer.alloc(0);
  private text: DataView = new DataView(new ArrayBuffer(0));
  readonly scan: RowScan;
  private inStreaks = true;

  constructor(
    private readonly sink: EdgeSink,
    shape: Pick<RowScan, "separator" | "otherSeparator" | "columns" | "fields" | "span">,
  ) {
    this.scan = {
      ...shape,
      failed: 0,
      last: 0,
      end: 0,
      filled: 0,
      words: sink.batch.length,
    };
  }

  /** Of the last `read`: the rows that failed the test of their time. */
  get failed(): number {
    return this.scan.failed;
  }

  /** Reads rows until one is of another kind or the batch is full; returns where it stopped. */
  read(bytes: Buffer, from: number, end: number): number {
    const { scan, sink } = this;
    if (bytes !== this.bytes) this.text = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    scan.last = Math.min(end, bytes.length - REACH);
    scan.end = end;
    scan.filled = sink.filled;
    scan.failed = 0;
    const stop =
      this.inStreaks && end - from >= LEAST_ROW_BYTES * STREAK_ROWS
        ? loops.scanIntegerRows(scan, this.textUpTo(end + REACH), from, sink.batch)
        : scanIntegerRows(scan, this.text, from, sink.batch);
    if ((scan.filled - sink.filled) / Row.Words + scan.failed >= STREAK_ROWS) this.inStreaks = true;
    else if (stop < end && scan.filled < scan.words) this.inStreaks = false;
    sink.filled = scan.filled;
    return stop;
  }

  private textUpTo(end: number): DataView {
    const { buffer, byteOffset, length } = this.bytes;
    return new DataView(buffer, byteOffset, Math.min(end, length));
  }
}
