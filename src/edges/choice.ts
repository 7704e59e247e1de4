// What a question is about, on a saved graph or on any other.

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

/** In ids that are in order: the place of this one, or -1. */
export function placeOfId(ids: Int32Array, id: number): number {
  for (let from = 0, to = ids.length; from < to; ) {
    const middle = (from + to) >>> 1;
    if (ids[middle] === id) return middle;
    if (ids[middle] < id) from = middle + 1;
    else to = middle;
  }
  return -1;
}
