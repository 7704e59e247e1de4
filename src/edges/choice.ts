// What a question is about, on a saved graph or on any other.

import { lowerBound } from "../runtime/lower-bound.js";

/** By side: vertex ids in order, each once. Absent if the side was not asked about. */
export type Asked = (Int32Array | undefined)[];

/** A group is chosen if it meets all that is given. */
export interface GroupChoice {
  /** A group must hold one of the vertices of each side. */
  asked: Asked;
  id?: number;
  /** Only the groups of this bitruss: each has at least this level, and the one around it a lower one. */
  level?: number;
  /** Only this many innermost groups, the highest level first. */
  top?: number;
}

/** Sorts in place, and returns the front that has each id once. */
export function distinctIds(ids: Int32Array): Int32Array {
  let kept = 0;
  for (const id of ids.sort()) if (kept === 0 || id !== ids[kept - 1]) ids[kept++] = id;
  return ids.subarray(0, kept);
}

/** Of ids that are in order. */
export function hasId(ids: Int32Array, id: number): boolean {
  return ids[lowerBound(ids, id, 0, ids.length)] === id;
}
