import { Row } from "../edges/row.js";

interface Filling {
  upperCount: number;
  start: Int32Array;
  to: Int32Array;
}

/** Adds each row's other end to the list of its end in `column`. */
export function listEnds(lists: Filling, rows: Int32Array, words: number, column: number): void {
  const { upperCount, start, to } = lists;
  const ownOffset = column * upperCount;
  for (let at = 0; at < words; at += Row.Words) {
    const place = start[rows[at + column] + ownOffset + 1]++;
    to[place] = rows[at + Row.Upper + Row.Lower - column] + upperCount - ownOffset;
  }
}
