// Cuts a stream of words into the pages of a saved graph.

import { crc32 } from "node:zlib";
import { type Contents, Head, MAGIC, Page, type Section, seedOf, VERSION } from "../saved/format.js";

const CHUNK_PAGES = 256;

/** Its generators yield chunks of the file, each valid until the next is asked for. */
export class PageWriter {
  private readonly words = new Int32Array(CHUNK_PAGES * Page.Words);
  private readonly bytes = Buffer.from(this.words.buffer);
  /** The page that is being filled, and its words so far. */
  private page = 0;
  private filled = 0;

  constructor(private readonly salt: number) {
    MAGIC.copy(this.bytes);
    this.words[Head.Version] = VERSION;
    this.words[Head.Salt] = salt;
    this.seal(false);
  }

  /** A piece need be valid only until the next is asked for. */
  async *section(
    pieces: Iterable<Int32Array> | AsyncIterable<Int32Array>,
  ): AsyncGenerator<Uint8Array, Section> {
    const start = (this.page - 1) * Page.Payload + this.filled;
    let length = 0;
    for await (const piece of pieces) {
      for (let at = 0; at < piece.length; ) {
        const part = piece.subarray(at, at + Page.Payload - this.filled);
        this.words.set(part, this.start + this.filled);
        this.filled += part.length;
        at += part.length;
        if (this.filled === Page.Payload && this.seal(false)) yield this.bytes;
      }
      length += piece.length;
    }
    return [start, length];
  }

  *end(contents: Contents): Generator<Uint8Array> {
    if (this.filled > 0 && this.seal(false, this.filled)) yield this.bytes;
    const { start } = this;
    this.words.fill(0, start, start + Page.Words);
    this.words[start] = this.bytes.write(JSON.stringify(contents), 4 * start + 4);
    this.seal(true);
    yield this.bytes.subarray(0, 4 * start + Page.Bytes);
  }

  private get start(): number {
    return (this.page % CHUNK_PAGES) * Page.Words;
  }

  /** Returns whether the chunk is full. */
  private seal(isLast: boolean, used: number = Page.Payload): boolean {
    const { start } = this;
    this.words.fill(0, start + used, start + Page.Payload);
    const payload = this.bytes.subarray(4 * start, 4 * (start + Page.Payload));
    this.words[start + Page.Payload] = crc32(payload, seedOf(this.salt, this.page++, isLast));
    this.filled = 0;
    return this.start === 0;
  }
}
