// Stores each distinct text label once, and gives it its code (see labels.ts).

import { asBuffer } from "../../runtime/as-buffer.js";
import { BitrussError } from "../../runtime/errors.js";
import { MAX_LABEL_BYTES } from "../../runtime/limits.js";
import type { Memory } from "../../runtime/memory/memory.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { SEED } from "../seed.js";
import { SlotTable } from "./slot-table.js";
import { findSlot, hashBytes, lookUpLabels, type PoolTable, Text } from "./text-pool.loops.js";

const PAGE_WORDS = 1 << Text.PageBits;
const MAX_PAGES = 2 ** (31 - Text.PageBits);

function isSafeInteger(label: string): boolean {
  return /^(0|-?[1-9]\d*)$/.test(label) && Number.isSafeInteger(Number(label));
}

const loops = compiled({ lookUpLabels });

export class TextPool {
  readonly pages: Int32Array[] = [];
  /** All labels so far are integers that a JSON number holds exactly. */
  numeric = true;
  /** Sees each label before it is first stored, and may refuse it. */
  vet?: (bytes: Uint8Array, start: number, end: number) => void;
  private readonly table: SlotTable;
  private lastPage: Buffer = Buffer.alloc(0);
  private usedWords = PAGE_WORDS;

  constructor(private readonly memory: Memory) {
    this.table = new SlotTable(memory);
  }

  code(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(bytes, start, end, SEED);
    const { table } = this;
    table.reserve(1);
    const { slots } = table;
    const slot = findSlot(this.poolTable(), hash, bytes, start, end);
    if (slots[slot + 1] !== 0) return slots[slot + 1];
    slots[slot] = hash;
    slots[slot + 1] = this.store(bytes, start, end);
    table.filled++;
    return slots[slot + 1];
  }

  /** For labels that lie in `text` in order: writes each one's code, or UNKNOWN if it is new. Faster than `code`. */
  lookUp(text: Uint8Array, starts: Int32Array, ends: Int32Array, codes: Int32Array): void {
    const [offset] = starts;
    const bytes = text.subarray(offset, ends[ends.length - 1]);
    loops.lookUpLabels(this.poolTable(), { bytes, offset, starts, ends }, starts.length, codes);
  }

  /** The word kept with a label for its owner's use; -1 at first. */
  tag(code: number): number {
    return this.pages[~code >> Text.PageBits][(~code & Text.WordMask) + Text.Id];
  }

  setTag(code: number, tag: number): void {
    this.pages[~code >> Text.PageBits][(~code & Text.WordMask) + Text.Id] = tag;
  }

  /** Visits every code, then frees the table. The pages remain. */
  finish(visit: (code: number) => void): void {
    const { slots } = this.table;
    for (let slot = 0; slot < slots.length; slot += 2) if (slots[slot + 1] !== 0) visit(slots[slot + 1]);
    this.table.free();
  }

  private poolTable(): PoolTable {
    return { slots: this.table.slots, shift: this.table.shift, pages: this.pages, seed: SEED };
  }

  private store(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    if (length > MAX_LABEL_BYTES) {
      throw new BitrussError(
        "LIMIT",
        `a label of ${length} bytes is longer than the limit of ${MAX_LABEL_BYTES}`,
      );
    }
    this.vet?.(bytes, start, end);
    const words = Text.Header + ((length + 3) >> 2);
    if (this.usedWords + words > PAGE_WORDS) this.addPage();
    const page = this.pages.length - 1;
    const word = this.usedWords;
    this.usedWords += words;
    this.pages[page][word + Text.Id] = -1;
    this.pages[page][word + Text.Length] = length;
    const { lastPage } = this;
    const first = 4 * (word + Text.Header);
    for (let at = 0; at < length; at++) lastPage[first + at] = bytes[start + at];
    this.numeric &&= isSafeInteger(lastPage.toString("latin1", first, first + length));
    return ~((page << Text.PageBits) | word);
  }

  private addPage(): void {
    if (this.pages.length === MAX_PAGES) {
      throw new BitrussError("LIMIT", "the labels of one side take more than the limit of 8 GiB");
    }
    this.memory.require(4 * PAGE_WORDS, "reading this many labels");
    const page = this.memory.zeros(PAGE_WORDS, "high");
    this.pages.push(page);
    this.lastPage = asBuffer(page);
    this.usedWords = 0;
  }
}
