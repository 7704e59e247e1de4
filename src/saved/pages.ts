// Reads a saved graph's words by position. A page is checked when it is read, and then stays in a cache of a fixed size.

import { closeSync, readSync } from "node:fs";
import { crc32 } from "node:zlib";
import { BitrussError, ioError } from "../runtime/errors.js";
import type { Steps } from "../runtime/threads/task.js";
import { type Contents, damaged, Head, MAGIC, Page, type Section, seedOf, VERSION } from "./format.js";

export interface OpenFile {
  fd: number;
  size: number;
  name: string;
}

/** Pages that are read at once, when they are asked for in order. */
const READ_AHEAD = 16;

export class Pages {
  readonly contents: Contents;
  private readonly count: number;
  private salt = 0;
  private closed = false;
  /** A page's slot is its number, modulo the slots. */
  private readonly words: Int32Array;
  private readonly bytes: Buffer;
  private readonly pageIn: Float64Array;

  constructor(
    private readonly file: OpenFile,
    cacheBytes: number,
  ) {
    this.count = file.size / Page.Bytes;
    const slots = Math.max(1, Math.min(Math.ceil(this.count), Math.floor(cacheBytes / Page.Bytes)));
    this.words = new Int32Array(slots * Page.Words);
    this.bytes = Buffer.from(this.words.buffer);
    this.pageIn = new Float64Array(slots).fill(-1);
    this.readHead();
    this.locate(0);
    const last = this.locate(this.count - 1);
    this.contents = JSON.parse(this.bytes.toString("utf8", 4 * last + 4, 4 * last + 4 + this.words[last]));
  }

  word(section: Section, at: number): number {
    const place = this.placeOf(section, at, 1);
    return this.words[this.locate(1 + Math.floor(place / Page.Payload)) + (place % Page.Payload)];
  }

  /** Fills `words` from `at` on, and returns it. */
  copy(section: Section, at: number, words: Int32Array): Int32Array {
    const start = this.placeOf(section, at, words.length);
    for (let done = 0; done < words.length; ) {
      const offset = (start + done) % Page.Payload;
      const from = this.locate(1 + Math.floor((start + done) / Page.Payload)) + offset;
      const length = Math.min(words.length - done, Page.Payload - offset);
      words.set(this.words.subarray(from, from + length), done);
      done += length;
    }
    return words;
  }

  *checkAll(): Steps<void> {
    for (let page = 0; page < this.count; page++) {
      this.locate(page);
      if (page % READ_AHEAD === 0) yield;
    }
  }

  /** A question that is still open must not read the next file to get this descriptor. */
  close(): void {
    this.closed = true;
    closeSync(this.file.fd);
  }

  private placeOf([start, length]: Section, at: number, words: number): number {
    if (!(at >= 0 && at + words <= length)) throw damaged(this.file.name, "in its contents");
    return start + at;
  }

  private readHead(): void {
    const { name } = this.file;
    const head = this.bytes.subarray(0, this.read(0, 0, 1));
    if (!head.subarray(0, MAGIC.length).equals(MAGIC))
      throw new BitrussError(
        "INPUT",
        "this is no saved graph; bitruss-stream LOG -o FILE.bitruss makes one",
        { file: name },
      );
    const version = this.words[Head.Version];
    if (head.length >= 4 * Head.Salt && version !== VERSION) {
      const reason = `the saved graph is of version ${version}, and this release reads version ${VERSION}; upgrade bitruss-stream`;
      throw new BitrussError("INPUT", reason, { file: name });
    }
    if (this.count < 2 || !Number.isInteger(this.count)) throw damaged(name, "at its end");
    this.salt = this.words[Head.Salt];
  }

  private read(slot: number, page: number, pages: number): number {
    if (this.closed) throw new BitrussError("USAGE", "the graph has been closed");
    try {
      return readSync(this.file.fd, this.bytes, slot * Page.Bytes, pages * Page.Bytes, page * Page.Bytes);
    } catch (error) {
      throw ioError(error, "read", this.file.name);
    }
  }

  /** Where a page begins in `words`. */
  private locate(page: number): number {
    const { pageIn, bytes, count } = this;
    const slot = page % pageIn.length;
    if (pageIn[slot] === page) return slot * Page.Words;
    const wanted =
      pageIn[slot - 1] === page - 1 && pageIn[slot - 2] === page - 2
        ? Math.min(READ_AHEAD, pageIn.length - slot, count - page)
        : 1;
    pageIn.fill(-1, slot, slot + wanted);
    const pages = Math.floor(this.read(slot, page, wanted) / Page.Bytes);
    for (let at = 0; at < pages; at++) {
      const start = (slot + at) * Page.Bytes;
      const sum = crc32(
        bytes.subarray(start, start + 4 * Page.Payload),
        seedOf(this.salt, page + at, page + at === count - 1),
      );
      if (sum === bytes.readUInt32LE(start + 4 * Page.Payload)) pageIn[slot + at] = page + at;
    }
    if (pageIn[slot] !== page) throw damaged(this.file.name, `at byte ${page * Page.Bytes}`);
    return slot * Page.Words;
  }
}
