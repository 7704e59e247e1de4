import { Entry } from "./entry.js";

const BATCH_EDGES = 1024;
const pointing = new Int32Array(BATCH_EDGES + 1);

/** Puts those of the next edges that belong in a down-list into `pointing`; returns how many. */
function gatherDown(up: Int32Array, hubs: number, from: number, to: number): number {
  let count = 0;
  for (let edge = from, end = Math.min(to, from + BATCH_EDGES); edge < end; edge++) {
    const entry = up[edge];
    pointing[count] = edge;
    count += ((hubs - 1 - (entry >>> Entry.Shift)) >>> 31) & ~entry & Entry.First;
  }
  return count;
}

export function countDown(up: Int32Array, hubs: number, from: number, to: number, cursors: Int32Array): void {
  for (let first = from; first < to; first += BATCH_EDGES) {
    const count = gatherDown(up, hubs, first, to);
    for (let i = 0; i < count; i++) cursors[up[pointing[i]] >>> Entry.Shift]++;
  }
}

export function fillDown(
  up: Int32Array,
  hubs: number,
  from: number,
  to: number,
  cursors: Int32Array,
  down: Int32Array,
): void {
  for (let first = from; first < to; first += BATCH_EDGES) {
    const count = gatherDown(up, hubs, first, to);
    for (let i = 0; i < count; i++) down[cursors[up[pointing[i]] >>> Entry.Shift]++] = pointing[i];
  }
}
