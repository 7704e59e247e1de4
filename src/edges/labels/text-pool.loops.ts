import { keep, wordAt } from "../../runtime/wasm/intrinsics.js";
import { mix } from "../hash.js";
import { CODE_DIGITS } from "../row.js";

export const enum Text {
  /** Words of a record: the vertex id (-1 until it has one), the length in bytes, then the bytes. */
  Id = 0,
  Length = 1,
  Header = 2,
  /** A place is a page number and, in this many bits, a word of that page. */
  PageBits = 16,
  WordMask = 0xffff,
}

/** No label has this code. */
export const UNKNOWN = 0x7fffffff;
const ZERO = 48;
const BATCH = 128;
const hashes = new Int32Array(BATCH);
const likely = new Int32Array(BATCH);

/** A pool's table (see slot-table.ts), whose values are codes, and its pages. */
export interface PoolTable {
  slots: Int32Array;
  shift: number;
  pages: Int32Array[];
  seed: number;
}

export function hashBytes(bytes: Uint8Array, start: number, end: number, seed: number): number {
  let hash = seed ^ (end - start);
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ wordAt(bytes, at), 0x7feb352d);
    hash = Math.imul(hash ^ (hash >>> 15), 0x01000193);
  }
  let tail = 0;
  for (; at < end; at++) tail = (tail << 8) | bytes[at];
  return mix(hash ^ tail);
}

/** The value of a small, plainly written integer, which is its own code; else UNKNOWN. */
export function integerCode(bytes: Uint8Array, start: number, end: number): number {
  if (end === start || end - start > CODE_DIGITS || (bytes[start] === ZERO && end - start > 1))
    return UNKNOWN;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return UNKNOWN;
    value = value * 10 + digit;
  }
  return value;
}

function holds(pages: Int32Array[], code: number, bytes: Uint8Array, start: number, end: number): boolean {
  const page = pages[~code >> Text.PageBits];
  const record = ~code & Text.WordMask;
  if (page[record + Text.Length] !== end - start) return false;
  let differs = 0;
  let word = record + Text.Header;
  let at = start;
  for (; at + 4 <= end; at += 4) differs |= page[word++] ^ wordAt(bytes, at);
  for (let shift = 0; at < end; at++, shift += 8) differs |= ((page[word] >> shift) & 0xff) ^ bytes[at];
  return differs === 0;
}

/** The slot that has this label, or the empty one where it belongs. */
export function findSlot(
  table: PoolTable,
  hash: number,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  const { slots, shift, pages } = table;
  const mask = ((-1 >>> shift) << 1) | 1;
  let slot = (hash >>> shift) << 1;
  while (slots[slot + 1] !== 0 && (slots[slot] !== hash || !holds(pages, slots[slot + 1], bytes, start, end)))
    slot = (slot + 2) & mask;
  return slot;
}

/** The code of the first label with this hash, or 0. */
function firstWithHash(table: PoolTable, hash: number): number {
  const { slots, shift } = table;
  const mask = ((-1 >>> shift) << 1) | 1;
  let slot = (hash >>> shift) << 1;
  while (slots[slot] !== hash && slots[slot + 1] !== 0) slot = (slot + 2) & mask;
  return slots[slot + 1];
}

/** Labels in `bytes`, which begins at the place `offset` of the text that `starts` and `ends` refer to. */
interface Spelled {
  bytes: Uint8Array;
  offset: number;
  starts: Int32Array;
  ends: Int32Array;
}

/** Writes each label's code, or UNKNOWN. The table and the pages are read a batch at a time, so that cache misses overlap. */
export function lookUpLabels(table: PoolTable, labels: Spelled, count: number, codes: Int32Array): void {
  const { slots, shift, pages, seed } = table;
  const { bytes, offset, starts, ends } = labels;
  for (let first = 0; first < count; first += BATCH) {
    const batch = Math.min(BATCH, count - first);
    for (let i = 0; i < batch; i++) {
      const at = first + i;
      codes[at] = integerCode(bytes, starts[at] - offset, ends[at] - offset);
      hashes[i] = codes[at] === UNKNOWN ? hashBytes(bytes, starts[at] - offset, ends[at] - offset, seed) : 0;
    }
    let sum = 0;
    for (let i = 0; i < batch; i++) sum |= slots[(hashes[i] >>> shift) << 1];
    for (let i = 0; i < batch; i++) likely[i] = firstWithHash(table, hashes[i]);
    for (let i = 0; i < batch; i++) {
      if (likely[i] === 0) continue;
      const page = pages[~likely[i] >> Text.PageBits];
      const record = ~likely[i] & Text.WordMask;
      sum |=
        page[record] |
        page[Math.min(Text.WordMask, record + ((ends[first + i] - starts[first + i]) >> 2) + Text.Header)];
    }
    keep(sum);
    for (let i = 0; i < batch; i++) {
      const at = first + i;
      // A label whose hash is also another's counts as new, and is then found by itself.
      if (
        codes[at] === UNKNOWN &&
        likely[i] !== 0 &&
        holds(pages, likely[i], bytes, starts[at] - offset, ends[at] - offset)
      )
        codes[at] = likely[i];
    }
  }
}
