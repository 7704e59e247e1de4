// xz, by XZ Embedded compiled to WebAssembly. The decoder stops without a word at the end of the first stream, so
// the input is cut into streams here, at footers that their checksum and their index confirm.

import { crc32 } from "node:zlib";
import xz from "xz-decompress";
import { MIB } from "../../runtime/memory/sizes.js";
import type { Run } from "../../runtime/run.js";
import { type Bytes, peek } from "../bytes.js";
import { corrupt, noWebAssembly, requireWebAssembly, truncated } from "./damaged.js";

const FOOTER_BYTES = 12;

/** Bytes that wait until more have come, so that a footer is seen together with its index. */
const HELD_BYTES = 1 << 14;

/** The length of a stream, by its index: a zero, the number of blocks, and two sizes for each, 7 bits to a byte. */
function streamLength(index: Buffer): number {
  let at = 1;
  const next = (): number => {
    let value = 0;
    for (let scale = 1; at < index.length; scale *= 128) {
      value += scale * (index[at] & 127);
      if (index[at++] < 128) break;
    }
    return value;
  };
  let length = 2 * FOOTER_BYTES + index.length;
  for (let blocks = next(); blocks > 0 && at < index.length; blocks--, next())
    length += 4 * Math.ceil(next() / 4);
  return length;
}

/** The place after the stream's footer in `bytes`, which follow `before` others; or -1. An xz inside has a footer too. */
function footerEnd(bytes: Buffer, before: number): number {
  for (let at = bytes.indexOf("YZ", FOOTER_BYTES - 2); at >= 0; at = bytes.indexOf("YZ", at + 1)) {
    if (bytes.readUInt32LE(at - 10) !== crc32(bytes.subarray(at - 6, at))) continue;
    const indexBytes = 4 * (bytes.readUInt32LE(at - 6) + 1);
    const index = at - 10 - indexBytes;
    if (
      index < 0
        ? indexBytes > HELD_BYTES / 2
        : streamLength(bytes.subarray(index, at - 10)) === before + at + 2
    )
      return at + 2;
  }
  return -1;
}

/** From the LZMA2 filter (0x21, with one byte of properties) in the first block's header. */
function dictionaryBytes(head: Buffer): number {
  const header = head.subarray(12, 12 + 4 * (head[12] ?? 0));
  const filter = header.lastIndexOf(Buffer.from([0x21, 0x01]));
  const bits = filter < 0 ? 0 : header[filter + 2];
  return bits <= 40 ? (2 | (bits & 1)) * 2 ** ((bits >> 1) + 11) : 0;
}

class Streams {
  /** The stream that is being read ended with a footer. */
  whole = false;
  private held: Buffer = Buffer.alloc(0);
  private readonly source: AsyncIterator<Uint8Array>;

  constructor(bytes: Bytes) {
    this.source = bytes[Symbol.asyncIterator]();
  }

  /** Passes over the zeros that may pad a stream; false at the end of the input. */
  async hasNext(): Promise<boolean> {
    for (;;) {
      const start = this.held.findIndex((byte) => byte !== 0);
      this.held = this.held.subarray(start < 0 ? this.held.length : start);
      if (start >= 0) return true;
      if (!(await this.more())) return false;
    }
  }

  async *next(): Bytes {
    this.whole = false;
    let before = 0;
    do {
      const end = footerEnd(this.held, before);
      this.whole = end >= 0;
      const piece = this.held.subarray(0, this.whole ? end : Math.max(0, this.held.length - HELD_BYTES));
      before += piece.length;
      this.held = this.held.subarray(piece.length);
      if (piece.length > 0) yield piece;
    } while (!this.whole && (await this.more()));
    if (!this.whole) throw truncated("xz");
  }

  private async more(): Promise<boolean> {
    const { done, value } = await this.source.next();
    if (!done) this.held = Buffer.concat([this.held, value]);
    return !done;
  }
}

export async function* unxz(run: Run, compressed: Bytes): Bytes {
  requireWebAssembly("xz", "pipe it through xz -dc");
  const streams = new Streams(compressed);
  const advice = "pipe it through xz -dc";
  while (await streams.hasNext()) {
    const { head, bytes } = await peek(streams.next(), 64);
    run.memory.setAside(dictionaryBytes(head) + 2 * MIB, "this xz file", `raise --memory, or ${advice}`);
    const reader = new xz.XzReadableStream(ReadableStream.from(bytes)).getReader();
    // The library decodes one stream at a time in a process, so one that is left must be let go.
    let open = true;
    run.defer(() => open && reader.cancel());
    try {
      for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
    } catch (error) {
      open = false;
      if (/WebAssembly/.test(String(error))) throw noWebAssembly("xz", advice);
      const unsupported = /error code [2-46]$/.test(String(error));
      throw corrupt("xz", unsupported ? `or uses an option that is not supported; ${advice}` : error);
    }
    open = false;
    if (!streams.whole) throw corrupt("xz", "a stream ends before its footer");
  }
}
