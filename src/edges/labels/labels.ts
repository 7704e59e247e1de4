// The labels of one side, by vertex id. Each has a 32-bit code: a small plainly written integer is its own
// code, and any other label is the complement of the place of its UTF-8 bytes in the text pages.

import { asBuffer } from "../../runtime/as-buffer.js";
import type { Steps } from "../../runtime/threads/task.js";
import { Text } from "./text-pool.loops.js";

/** Plain data, so that any thread can format labels. */
export interface Labels {
  codes: Int32Array;
  pages: Int32Array[];
  /** Every label is a plainly written integer within ±(2^53 − 1), so the side is written as numbers. */
  numeric: boolean;
}

/** A vertex's name, if it has one. */
export type Namer = (vertex: number) => string | null;
/** By side; a side may have none. */
export type Names = (Namer | undefined)[];

/** Finds the bytes of labels. */
export class LabelText {
  /** After `locate`, the label is `bytes` from `start` to `end`. */
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  private readonly views: Buffer[] = [];
  private readonly digits = Buffer.alloc(10);

  constructor(private readonly pages: Int32Array[]) {}

  locate(code: number): void {
    const page = ~code >> Text.PageBits;
    const word = ~code & Text.WordMask;
    while (this.views.length <= page) this.views.push(asBuffer(this.pages[this.views.length]));
    this.bytes = this.views[page];
    this.start = 4 * (word + Text.Header);
    this.end = this.start + this.pages[page][word + Text.Length];
  }

  /** As `locate`, for the code of an integer too. */
  spell(code: number): void {
    if (code < 0) {
      this.locate(code);
      return;
    }
    this.bytes = this.digits;
    this.start = this.end = this.digits.length;
    for (let rest = code; rest > 0 || this.start === this.end; rest = (rest / 10) | 0)
      this.digits[--this.start] = 48 + (rest % 10);
  }

  label(): string {
    return this.bytes.toString("utf8", this.start, this.end);
  }
}

/** Gives a vertex's label as the output has it: a number on a numeric side, else a string. */
export function labelReader({ codes, pages, numeric }: Labels): (vertex: number) => number | string {
  const text = new LabelText(pages);
  return (vertex) => {
    const code = codes[vertex];
    if (code >= 0) return numeric ? code : String(code);
    text.locate(code);
    return numeric ? Number(text.label()) : text.label();
  };
}

/** The first vertex whose text label passes a test. */
export function* findText(
  { codes, pages }: Labels,
  test: (text: LabelText) => boolean,
): Steps<number | undefined> {
  const text = new LabelText(pages);
  for (let vertex = 0; pages.length > 0 && vertex < codes.length; vertex++) {
    if (vertex % 4096 === 0) yield;
    if (codes[vertex] >= 0) continue;
    text.locate(codes[vertex]);
    if (test(text)) return vertex;
  }
  return undefined;
}

/** About the most that a list of all these labels takes as text. */
export function labelBytes({ codes, pages }: Labels): number {
  return 12 * codes.length + pages.reduce((sum, page) => sum + page.byteLength, 0);
}
