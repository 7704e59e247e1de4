// xz, by XZ Embedded compiled to WebAssembly. The decoder stops without a word at the end of the first stream, so
// the input is cut into streams here, at footers that their checksum confirms.

import xz from "xz-decompress";
import { MIB } from "../../runtime/memory/sizes.js";
import type { Run } from "../../runtime/run.js";
import { type Bytes, peek } from "../bytes.js";
import { crc32 } from "./crc32.js";
import { corrupt, noWebAssembly, requireWebAssembly, truncated } from "./damaged.js";

const FOOTER_BYTES = 12;

/** The place after the first footer in `bytes`, or -1. */
function footerEnd(bytes: Buffer): number {
  for (let at = bytes.indexOf("YZ", FOOTER_BYTES - 2); at >= 0; at = bytes.indexOf("YZ", at + 1)) {
    if (bytes.readUInt32LE(at - 10) === crc32(bytes.subarray(at - 6, at))) return at + 2;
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
    do {
      const end = footerEnd(this.held);
      this.whole = end >= 0;
      const piece = this.held.subarray(0, this.whole ? end : Math.max(0, this.held.length - FOOTER_BYTES));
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
