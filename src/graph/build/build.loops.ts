// From rows to up-lists, and back. Rows are taken in batches, a loop for each step, so that cache misses overlap.

import { hashPair } from "../../edges/hash.js";
import { Row } from "../../edges/row.js";
import { lowerBound } from "../../runtime/lower-bound.js";
import { keep } from "../../runtime/wasm/intrinsics.js";
import type { UpLists } from "../up-lists.js";
import { type Ranks, rankRows } from "./degrees.loops.js";

const BATCH_WORDS = 256 * Row.Words;
const ranked = new Int32Array(BATCH_WORDS);

/** Gives the next rows that are in the graph a place in their up-lists, as their `Edge`; returns their words. */
function takePlaces(ranks: Ranks, rows: Int32Array, from: number, to: number, cursors: Int32Array): number {
  const words = Math.min(BATCH_WORDS, to - from);
  rankRows(ranks, rows, from, words, ranked);
  let kept = 0;
  for (let at = 0; at < words; at += Row.Words) {
    const target = ranked[at + Row.Lower];
    ranked[kept + Row.Upper] = ranked[at + Row.Upper];
    ranked[kept + Row.Lower] = target;
    kept += Row.Words & ~(target >> 31);
  }
  for (let at = 0; at < kept; at += Row.Words) ranked[at + Row.Edge] = cursors[ranked[at + Row.Upper]]++;
  return kept;
}

/** Returns the highest rank that the rows put in an up-list, plus one. */
export function countUp(ranks: Ranks, rows: Int32Array, words: number, cursors: Int32Array): number {
  let last = -1;
  for (let from = 0; from < words; from += BATCH_WORDS) {
    const kept = takePlaces(ranks, rows, from, words, cursors);
    for (let at = 0; at < kept; at += Row.Words) last = Math.max(last, ranked[at + Row.Lower]);
  }
  return last + 1;
}

export function fillUp(
  ranks: Ranks,
  rows: Int32Array,
  words: number,
  cursors: Int32Array,
  up: Int32Array,
): void {
  for (let from = 0; from < words; from += BATCH_WORDS) {
    const kept = takePlaces(ranks, rows, from, words, cursors);
    for (let at = 0; at < kept; at += Row.Words) up[ranked[at + Row.Edge]] = ranked[at + Row.Lower];
  }
}

const INSERTION_SORT = 12;

function insertionSort(values: Int32Array, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const value = values[next];
    let at = next;
    for (; at > from && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** Moves the values below `pivot` to the front, without a branch; returns where the others begin. */
function splitAt(values: Int32Array, from: number, to: number, pivot: number): number {
  let middle = from;
  for (let at = from; at < to; at++) {
    const value = values[at];
    values[at] = values[middle];
    values[middle] = value;
    middle += (value - pivot) >>> 31;
  }
  return middle;
}

/** A quicksort of distinct values. The pivot is the larger of two, so neither part is empty. */
function sortList(values: Int32Array, first: number, end: number, seed: number): void {
  let from = first;
  let to = end;
  while (to - from > INSERTION_SORT) {
    const sampled = from + ((hashPair(from, to, seed) >>> 1) % (to - from - 1));
    const middle = splitAt(values, from, to, Math.max(values[sampled], values[sampled + 1]));
    if (middle - from < to - middle) {
      sortList(values, from, middle, seed);
      from = middle;
    } else {
      sortList(values, middle, to, seed);
      to = middle;
    }
  }
  insertionSort(values, from, to);
}

export function sortUpLists(lists: UpLists, first: number, last: number, seed: number): void {
  const { upStart, up } = lists;
  for (let vertex = first; vertex < last; vertex++) sortList(up, upStart[vertex], upStart[vertex + 1], seed);
}

/** Writes each row's edge id, or -1, as its `Edge`. */
export function locateEdges(lists: UpLists, ranks: Ranks, rows: Int32Array, words: number): void {
  const { upStart, up } = lists;
  for (let from = 0; from < words; from += BATCH_WORDS) {
    const batch = Math.min(BATCH_WORDS, words - from);
    rankRows(ranks, rows, from, batch, ranked);
    for (let at = 0; at < batch; at += Row.Words) {
      const listed = ~(ranked[at + Row.Lower] >> 31);
      const source = ranked[at + Row.Upper] & listed;
      ranked[at + Row.Upper] = upStart[source];
      ranked[at + Row.Edge] = upStart[source - listed];
    }
    let sum = 0;
    for (let at = 0; at < batch; at += Row.Words)
      sum |= up[Math.max(0, ranked[at + Row.Upper] + ranked[at + Row.Edge] - 1) >> 1];
    keep(sum);
    for (let at = 0; at < batch; at += Row.Words) {
      const target = ranked[at + Row.Lower];
      rows[from + at + Row.Edge] =
        lowerBound(up, target, ranked[at + Row.Upper], ranked[at + Row.Edge]) | (target >> 31);
    }
  }
}
