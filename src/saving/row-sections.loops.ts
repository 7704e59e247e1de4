import { Row } from "../edges/row.js";
import { Neighbour, SavedRow } from "../saved/records.js";

interface Grouping {
  groupOfEdge: Int32Array;
  /** By group: the place of its next own edge in `groupRows`. */
  next: Int32Array;
  groupRows: Int32Array;
}

export function saveRows(
  grouping: Grouping,
  rows: Int32Array,
  count: number,
  first: number,
  out: Int32Array,
): void {
  const { groupOfEdge, next, groupRows } = grouping;
  for (let row = 0; row < count; row++) {
    const edge = rows[Row.Words * row + Row.Edge];
    out[SavedRow.Words * row + SavedRow.Upper] = rows[Row.Words * row + Row.Upper];
    out[SavedRow.Words * row + SavedRow.Lower] = rows[Row.Words * row + Row.Lower];
    out[SavedRow.Words * row + SavedRow.Group] = edge < 0 ? -1 : groupOfEdge[edge];
  }
  for (let row = 0; row < count; row++) {
    const group = out[SavedRow.Words * row + SavedRow.Group];
    if (group >= 0) groupRows[next[group]++] = first + row;
  }
}

/** Of all of a side's lists, the neighbours from `from` to `to`. */
export interface ListPart {
  side: number;
  /** By vertex: the place of its next neighbour. */
  next: Int32Array;
  from: number;
  to: number;
  lists: Int32Array;
}

export function saveNeighbours(part: ListPart, rows: Int32Array, count: number, first: number): void {
  const { side, next, from, to, lists } = part;
  for (let row = 0; row < count; row++) {
    const place = next[rows[Row.Words * row + side]]++;
    if (place < from || place >= to) continue;
    lists[Neighbour.Words * (place - from) + Neighbour.Vertex] = rows[Row.Words * row + 1 - side];
    lists[Neighbour.Words * (place - from) + Neighbour.Row] = first + row;
  }
}
