// The loop for rows that start with two small, plainly written integers. It parses them straight into the sink's
// batch, four digits at a time, so that no branch depends on the exact length of a number.

import type { EdgeSink } from "../spill/edge-sink.js";
import { CODE_DIGITS } from "../spill/labels.js";
import { Row } from "../spill/spill.js";
import { afterLineEnd, Char } from "./lines.js";

const ZEROS = 0x30303030;
const POWERS = Int32Array.of(1, 10, 100, 1000);
/** The two numbers of a row are read no further than this, even if they go on. */
const REACH = 2 * (CODE_DIGITS + 8);

/** The value of four digits from 0 to 9, the first in the low byte. */
function valueOfFour(digits: number): number {
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

export class IntegerRows {
  private bytes: Buffer = Buffer.alloc(0);
  private view: DataView = new DataView(new ArrayBuffer(0));

  /** Either byte may separate the fields. */
  constructor(
    private readonly sink: EdgeSink,
    private readonly separator: number,
    private readonly otherSeparator: number,
  ) {}

  /** Reads rows until one is of another kind or the batch is full; returns where it stopped. */
  read(bytes: Buffer, from: number, end: number): number {
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    return this.rows(from, Math.min(end, bytes.length - REACH), end);
  }

  private rows(from: number, last: number, end: number): number {
    const { view, sink, separator, otherSeparator } = this;
    const { batch } = sink;
    let row = from;
    for (let { filled } = sink; row < last && filled < batch.length; sink.filled = filled += Row.Words) {
      let at = row;
      let byte = 0;
      for (let column = 0; column < 2; column++) {
        const start = at;
        let value = 0;
        let word = view.getInt32(at, true) ^ ZEROS;
        const leadingZero = (word & 0xff) === 0;
        // The top bit of each byte that is no digit.
        let others = ((word + 0x76767676) | word) & 0x80808080;
        while (others === 0 && at - start <= CODE_DIGITS) {
          value = (Math.imul(value, 10_000) + valueOfFour(word)) | 0;
          at += 4;
          word = view.getInt32(at, true) ^ ZEROS;
          others = ((word + 0x76767676) | word) & 0x80808080;
        }
        const more = ((31 - Math.clz32(others & (0 - others))) >> 3) & 3;
        at += more;
        const digits = at - start;
        if ((digits - 1) >>> 0 >= CODE_DIGITS || (leadingZero && digits > 1)) return row;
        batch[filled + column] =
          (Math.imul(value, POWERS[more]) + valueOfFour((word << 8) << (24 - 8 * more))) | 0;
        byte = ((word ^ ZEROS) >>> (8 * more)) & 0xff;
        if (column === 0 && byte !== separator && byte !== otherSeparator) return row;
        at++;
      }
      if (byte !== Char.Newline) at = this.afterRow(at - 1, end);
      if (at < 0) break;
      batch[filled + Row.Edge] = 0;
      row = at;
    }
    return row;
  }

  /** Passes over further columns, unless a quote could hide a line end. Returns -1 for a row of another kind. */
  private afterRow(from: number, end: number): number {
    const { bytes } = this;
    let at = from;
    let byte = bytes[at];
    if (byte !== this.separator && byte !== this.otherSeparator && byte !== Char.Return) return -1;
    for (; byte !== Char.Newline && byte !== Char.Return; byte = bytes[++at]) {
      if (byte === Char.Quote || byte === 0) return -1;
    }
    return afterLineEnd(bytes, at, end);
  }
}
