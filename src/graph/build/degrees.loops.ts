import { Row } from "../../edges/row.js";

export interface Ranks {
  /** By vertex id, the upper side first; -1 for a vertex of degree 1 or 0. */
  rank: Int32Array;
  upperCount: number;
}

export function tallyValues(
  counts: Int32Array,
  values: Int32Array,
  from: number,
  to: number,
  step: number,
): void {
  for (let at = from; at < to; at += step) counts[values[at]]++;
}

export function greatest(values: Int32Array, from: number, to: number): number {
  let most = 0;
  for (let at = from; at < to; at++) if (values[at] > most) most = values[at];
  return most;
}

/** Turns the counts of vertices by degree into each degree's first rank; returns how many get one. */
export function placeDegrees(next: Int32Array, maxDegree: number): number {
  let ranked = 0;
  for (let degree = maxDegree; degree > 1; degree--) {
    ranked += next[degree];
    next[degree] = ranked - next[degree];
  }
  next[0] = -1;
  next[1] = -1;
  return ranked;
}

export function takeRanks(degree: Int32Array, next: Int32Array, from: number, to: number): void {
  for (let vertex = from; vertex < to; vertex++) {
    const value = degree[vertex];
    degree[vertex] = next[value];
    next[value] += (1 - value) >>> 31;
  }
}

/** Writes the ends of some rows as ranks: `Upper` the lower-priority end, `Lower` the other, or -1 if left out. */
export function rankRows(
  ranks: Ranks,
  rows: Int32Array,
  from: number,
  words: number,
  ranked: Int32Array,
): void {
  const { rank, upperCount } = ranks;
  for (let at = 0; at < words; at += Row.Words) {
    const a = rank[rows[from + at + Row.Upper]];
    const b = rank[upperCount + rows[from + at + Row.Lower]];
    const excess = (a - b) & ((a - b) >> 31);
    ranked[at + Row.Upper] = a - excess;
    ranked[at + Row.Lower] = b + excess;
  }
}

/** Sets the bits of the ranks of some vertices. */
export function markRanks(rank: Int32Array, bits: Int32Array, from: number, to: number): void {
  for (let vertex = from; vertex < to; vertex++)
    if (rank[vertex] >= 0) bits[rank[vertex] >> 5] |= 1 << rank[vertex];
}
