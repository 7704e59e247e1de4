// Chains the rows of each class of pairs, and looks those of one class up in an open-addressing table.

import { keep, type Real } from "../../runtime/wasm/intrinsics.js";
import { hashPair } from "../hash.js";
import { Row } from "../row.js";

export interface Chains {
  rows: Int32Array;
  seed: number;
  /** For each row, the next of its class in its chunk, or -1. */
  next: Int32Array;
  /** For each chunk, the first row of each of the `parts` classes of this pass, and then that of all others. */
  heads: Int32Array;
  parts: number;
  firstClass: number;
  classes: number;
}

export interface Marking extends Chains {
  /** Set to 1 for each row that repeats an earlier one. */
  repeated: Uint8Array;
  /** Slots of (upper + 1, lower); 0 marks an empty one. */
  table: Int32Array;
  slots: number;
  /** Pairs in the table, or -1 once it is full. */
  filled: number;
}

const FULL_LOAD: Real = 0.9;
const PER_HASH: Real = 1.0 / 0x40000000 / 2;
const BATCH = 256;
const batchRow = new Int32Array(BATCH);
const batchSlot = new Int32Array(BATCH);

export function chainRows(chains: Chains, from: number, to: number, chunk: number): void {
  const { rows, seed, next, heads, parts, firstClass, classes } = chains;
  const first = chunk * (parts + 1);
  for (let part = 0; part <= parts; part++) heads[first + part] = -1;
  for (let row = to - 1; row >= from; row--) {
    const hash = hashPair(rows[Row.Words * row + Row.Upper], rows[Row.Words * row + Row.Lower], seed);
    const part = (Math.imul(Math.imul(hash, 0x9e3779b1) >>> 17, classes) >>> 15) - firstClass;
    // Without its sign, the class of an earlier pass is as far out of range as that of a later one.
    const head = first + Math.min(parts, part & 0x7fffffff);
    next[row] = heads[head];
    heads[head] = row;
  }
}

/** Marks the repeats among the rows of the batch; returns the new pairs. */
function markBatch(marking: Marking, count: number): number {
  const { rows, repeated, table, slots } = marking;
  let sum = 0;
  for (let i = 0; i < count; i++) sum |= table[batchSlot[i]];
  keep(sum);
  let added = 0;
  for (let i = 0; i < count; i++) {
    const row = batchRow[i];
    const upper = rows[Row.Words * row + Row.Upper] + 1;
    const lower = rows[Row.Words * row + Row.Lower];
    let slot = batchSlot[i];
    while (table[slot] !== 0 && (table[slot] !== upper || table[slot + 1] !== lower)) {
      slot += 2;
      if (slot === 2 * slots) slot = 0;
    }
    if (table[slot] === 0) {
      table[slot] = upper;
      table[slot + 1] = lower;
      added++;
    } else repeated[row] = 1;
  }
  return added;
}

export function markChain(marking: Marking, first: number): void {
  const { rows, next, seed, slots } = marking;
  const limit = Math.trunc(FULL_LOAD * slots);
  const slotsPerHash = PER_HASH * slots;
  for (let row = first; row >= 0 && marking.filled >= 0; ) {
    const most = Math.min(BATCH, limit - marking.filled);
    let count = 0;
    for (; row >= 0 && count < most; row = next[row]) {
      const hash = hashPair(rows[Row.Words * row + Row.Upper], rows[Row.Words * row + Row.Lower], seed);
      batchRow[count] = row;
      batchSlot[count++] = Math.trunc(slotsPerHash * (hash >>> 1)) << 1;
    }
    marking.filled = count === 0 ? -1 : marking.filled + markBatch(marking, count);
  }
}

/** Moves the rows that are not marked to `place`; returns their end. */
export function keepUnmarked(
  rows: Int32Array,
  repeated: Uint8Array,
  from: number,
  to: number,
  place: number,
): number {
  let at = place;
  for (let row = from; row < to; row++) {
    rows[at + Row.Upper] = rows[Row.Words * row + Row.Upper];
    rows[at + Row.Lower] = rows[Row.Words * row + Row.Lower];
    rows[at + Row.Edge] = rows[Row.Words * row + Row.Edge];
    at += Row.Words * (1 - repeated[row]);
  }
  return at;
}
