import { Row } from "../row.js";

export const SCATTERED = -1;

/** Ids are in order of first appearance, so a clustered column never falls. Returns its last id, or SCATTERED. */
export function follow(rows: Int32Array, words: number, column: number, before: number): number {
  let last = before;
  for (let at = column; at < words; at += Row.Words) {
    if (rows[at] < last) return SCATTERED;
    last = rows[at];
  }
  return last;
}

/** Moves the first row of each pair to the front; returns their words. */
export function keepFirsts(rows: Int32Array, words: number, clustered: number, seenWith: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < words; at += Row.Words) {
    const vertex = rows[at + clustered] + 1;
    const other = rows[at + Row.Upper + Row.Lower - clustered];
    if (seenWith[other] === vertex) continue;
    seenWith[other] = vertex;
    rows[kept + Row.Upper] = rows[at + Row.Upper];
    rows[kept + Row.Lower] = rows[at + Row.Lower];
    rows[kept + Row.Edge] = rows[at + Row.Edge];
    kept += Row.Words;
  }
  return kept;
}
