// One class of pairs, in an open-addressing table.

import { keep, type Real } from "../../runtime/wasm/intrinsics.js";
import { hashPair } from "../hash.js";
import { Row } from "../row.js";

export interface Marking {
  rows: Int32Array;
  /** Set to 1 for each row that repeats an earlier one. */
  repeated: Uint8Array;
  /** Slots of (upper + 1, lower); 0 marks an empty one. */
  table: Int32Array;
  slots: number;
  /** Pairs in the table, or -1 once it is full. */
  filled: number;
  ownClass: number;
  classes: number;
  seed: number;
}

const FULL_LOAD: Real = 0.9;
const PER_HASH: Real = 1.0 / 0x40000000 / 2;
const BATCH = 256;
const batchRow = new Int32Array(BATCH + 1);
const batchSlot = new Int32Array(BATCH + 1);

/** Marks the repeats among up to BATCH rows; returns the new pairs. */
function markBatch(marking: Marking, from: number, to: number): number {
  const { rows, repeated, table, slots, ownClass, classes, seed } = marking;
  const slotsPerHash = PER_HASH * slots;
  let count = 0;
  for (let row = from; row < to; row++) {
    const hash = hashPair(rows[Row.Words * row + Row.Upper], rows[Row.Words * row + Row.Lower], seed);
    batchRow[count] = row;
    batchSlot[count] = Math.trunc(slotsPerHash * (hash >>> 1)) << 1;
    // Counts the row only if its class is ours, without a branch that would be mispredicted half the time.
    count += (((Math.imul(Math.imul(hash, 0x9e3779b1) >>> 17, classes) >>> 15) ^ ownClass) - 1) >>> 31;
  }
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

export function markRows(marking: Marking, first: number, last: number): void {
  const limit = Math.trunc(FULL_LOAD * marking.slots);
  for (let from = first; from < last && marking.filled >= 0; ) {
    const to = Math.min(last, from + Math.min(BATCH, limit - marking.filled));
    marking.filled = to === from ? -1 : marking.filled + markBatch(marking, from, to);
    from = to;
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
