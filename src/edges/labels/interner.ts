// Gives the labels of one side the ids 0, 1, 2, … in order of first appearance. Memory follows the number of
// labels, not their values.

import type { Memory } from "../../runtime/memory/memory.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { keep } from "../../runtime/wasm/intrinsics.js";
import { CODE_DIGITS, Row } from "../row.js";
import { SEED } from "../seed.js";
import { BATCH_WORDS, findCodeRange, internDirectly, internTexts, invert } from "./interner.loops.js";
import type { Labels } from "./labels.js";
import { SlotTable } from "./slot-table.js";
import { TextPool } from "./text-pool.js";
import { integerCode, UNKNOWN } from "./text-pool.loops.js";

/**
 * An integer's hash is its product with this odd number, which `INVERSE` undoes, so a slot need not hold both.
 * The golden ratio spreads consecutive ids, the usual case, with next to no collisions.
 */
const MULTIPLIER = 0x9e3779b1;
const INVERSE = 0x0e8b2f51;
/** Integers are looked up by their value once there is a label for every so many values, if memory is plenty. */
const VALUES_PER_LABEL = 16;

const loops = compiled({ findCodeRange, internDirectly, internTexts, invert });

export class Interner {
  count = 0;
  /** The labels are text, even if they all look like integers. */
  textual = false;
  /** For each integer code below its length, the id + 1. */
  private direct: Int32Array;
  /** The other integer codes, as (hash, id + 1). A text label's id is its tag in the pool. */
  private integers: SlotTable;
  private largest = -1;
  private spelled = Buffer.allocUnsafeSlow(256);
  readonly pool: TextPool;

  constructor(private readonly memory: Memory) {
    this.direct = memory.zeros(0);
    this.integers = new SlotTable(memory);
    this.pool = new TextPool(memory);
  }

  /** The code (see labels.ts) of the label in `bytes` from `start` to `end`. */
  code(bytes: Uint8Array, start: number, end: number): number {
    const code = integerCode(bytes, start, end);
    return code === UNKNOWN ? this.pool.code(bytes, start, end) : code;
  }

  codeOf(label: string | number | bigint): number {
    if (typeof label === "number" && label >>> 0 === label && label < 10 ** CODE_DIGITS) return label;
    const text = String(label);
    if (3 * text.length > this.spelled.length) this.spelled = Buffer.allocUnsafeSlow(3 * text.length);
    return this.code(this.spelled, 0, this.spelled.write(text));
  }

  /** Replaces the codes in one column of `rows` by ids. */
  intern(rows: Int32Array, column: number): void {
    const range = { largest: -1, signs: 0 };
    loops.findCodeRange(range, rows, column, rows.length);
    if (range.largest < 0) {
      this.count = loops.internTexts(this.pool.pages, rows, column, rows.length, this.count);
      return;
    }
    this.largest = Math.max(this.largest, range.largest);
    if (this.largest >= this.direct.length) this.widen(this.count + rows.length / Row.Words);
    if (range.signs >= 0 && range.largest < this.direct.length) {
      this.direct = this.memory.movedHome(this.direct);
      this.count = loops.internDirectly(this.direct, rows, column, rows.length, this.count);
      return;
    }
    this.integers.reserve(rows.length / Row.Words);
    for (let from = column; from < rows.length; from += BATCH_WORDS) {
      this.internBatch(rows, from, Math.min(from + BATCH_WORDS, rows.length));
    }
  }

  /** Frees the tables, and keeps only the way from ids back to labels. */
  finish(): Labels {
    const { pool, direct } = this;
    const codes = this.memory.ints(this.count, "high");
    loops.invert(direct, direct.length, codes);
    this.memory.free(direct);
    this.emptyTable((code, id) => {
      codes[id] = code;
    });
    pool.finish((code) => {
      codes[pool.tag(code)] = code;
    });
    return { codes, pages: pool.pages, numeric: pool.numeric && !this.textual };
  }

  /** Moves all integers to a direct table, if that is dense enough for this many labels. */
  private widen(labels: number): void {
    const { memory, largest } = this;
    const length = Math.max(largest + 1 + (largest >> 4), 2 * this.direct.length);
    if (largest > VALUES_PER_LABEL * labels || !memory.fits(4 * length, 1 / 16)) return;
    const direct = memory.zeros(length);
    direct.set(this.direct);
    memory.free(this.direct);
    this.direct = direct;
    this.emptyTable((code, id) => {
      direct[code] = id + 1;
    });
    this.integers = new SlotTable(memory);
  }

  private emptyTable(visit: (code: number, id: number) => void): void {
    const { slots } = this.integers;
    for (let slot = 0; slot < slots.length; slot += 2) {
      if (slots[slot + 1] !== 0) visit((Math.imul(slots[slot], INVERSE) - SEED) | 0, slots[slot + 1] - 1);
    }
    this.integers.free();
  }

  private internBatch(rows: Int32Array, from: number, to: number): void {
    const { pool, integers, direct } = this;
    const { slots, shift } = integers;
    const mask = slots.length - 1;
    const seed = SEED;
    let sum = 0;
    for (let at = from; at < to; at += Row.Words) {
      sum |= slots[(Math.imul((rows[at] + seed) | 0, MULTIPLIER) >>> shift) << 1];
    }
    keep(sum);
    let { count } = this;
    for (let at = from; at < to; at += Row.Words) {
      const code = rows[at];
      if (code < 0) {
        if (pool.tag(code) < 0) pool.setTag(code, count++);
        rows[at] = pool.tag(code);
        continue;
      }
      if (code < direct.length) {
        if (direct[code] === 0) direct[code] = ++count;
        rows[at] = direct[code] - 1;
        continue;
      }
      const hash = Math.imul((code + seed) | 0, MULTIPLIER);
      let slot = (hash >>> shift) << 1;
      while (slots[slot] !== hash && slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      if (slots[slot + 1] === 0) {
        slots[slot] = hash;
        slots[slot + 1] = ++count;
        integers.filled++;
      }
      rows[at] = slots[slot + 1] - 1;
    }
    this.count = count;
  }
}
