// Values that go with the input's rows, by their positions. They wait in a scratch file, unless they are few.

import { readScratch, type ScratchFile, writeScratch } from "../runtime/files/scratch-file.js";
import type { Run } from "../runtime/run.js";

const BUFFER_BYTES = 1 << 16;
/** What is read at a place that does not follow the last. */
const JUMP_BYTES = 1 << 9;

/** A file that is appended to, and then read mostly in order, through one buffer. */
export class BufferedFile {
  size = 0;
  private file?: ScratchFile;
  buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  /** The part of the file that the buffer holds. */
  private from = 0;
  private to = 0;
  private dirty = false;

  constructor(private readonly run: Run) {}

  /** Returns where in `buffer` up to `most` bytes can be written. `appended` must follow. */
  reserve(most: number): number {
    if (this.to - this.from + most > this.buffer.length) this.flush(most);
    return this.to - this.from;
  }

  appended(bytes: number): void {
    this.size = this.to += bytes;
    this.dirty = true;
  }

  /** Brings these bytes into `buffer`, and returns where they begin there. */
  locate(start: number, end: number): number {
    if (start < this.from || end > this.to) {
      const wanted = start >= this.from && start < this.to + BUFFER_BYTES ? BUFFER_BYTES : JUMP_BYTES;
      this.flush(end - start);
      [this.from, this.to] = [start, Math.min(this.size, Math.max(end, start + wanted))];
      readScratch(this.file as ScratchFile, this.buffer.subarray(0, this.to - start), start);
    }
    return start - this.from;
  }

  private flush(room: number): void {
    this.file ??= this.run.scratch.open();
    if (this.dirty) writeScratch(this.file, this.buffer.subarray(0, this.to - this.from), this.from);
    this.dirty = false;
    this.from = this.to;
    if (room > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(room);
  }
}

/** A number for each row. */
export class RowColumn {
  private readonly file: BufferedFile;

  constructor(run: Run) {
    this.file = new BufferedFile(run);
  }

  push(value: number): void {
    const at = this.file.reserve(8);
    this.file.buffer.writeDoubleLE(value, at);
    this.file.appended(8);
  }

  at(row: number): number {
    const at = this.file.locate(8 * row, 8 * row + 8);
    return this.file.buffer.readDoubleLE(at);
  }
}
