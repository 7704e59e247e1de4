import type { Slice, Thresholds } from "../../graph/candidate/candidate.loops.js";
import type { SliceLists } from "../../graph/up-lists.js";
import { halfAt, type Real, setHalf } from "../../runtime/wasm/intrinsics.js";
import { setAlarm, supportOf } from "./alarms.loops.js";
import { Block, NEVER, Slot, type Table } from "./table.js";

export interface Side {
  /** Those that have an edge. */
  vertices: number;
  /** The sum of the squares of their degrees. */
  squares: Real;
  /** Those that they would take as columns. */
  shelves: number;
}

/** A candidate's vertices, by rank. */
export interface Vertices {
  /** See `Graph`. */
  sides: Int32Array;
  /** At first the degrees. Then where a row begins, or the complement of a column's number. */
  places: Int32Array;
  /** The columns, and the words of `entries`, that have been placed. */
  columns: number;
  words: number;
}

export function tallyDegrees(
  graph: SliceLists,
  thresholds: Thresholds,
  slice: Slice,
  degrees: Int32Array,
): void {
  const { upStart, up, offset } = graph;
  const { bounds, epsilon } = thresholds;
  for (let vertex = slice.first; vertex < slice.last; vertex++) {
    for (let edge = upStart[vertex], end = upStart[vertex + 1]; edge < end; edge++) {
      if (bounds[edge] < epsilon) continue;
      degrees[vertex]++;
      degrees[up[edge - offset]]++;
    }
  }
}

export function measureSide(vertices: Vertices, side: number, totals: Side, from: number, to: number): void {
  const { sides, places } = vertices;
  for (let rank = from; rank < to; rank++) {
    if (places[rank] === 0 || ((sides[rank >> 5] >> rank) & 1) !== side) continue;
    const degree: Real = places[rank];
    totals.vertices++;
    totals.shelves += (places[rank] + Block.ShelfSlots - 1) >> Block.ShelfShift;
    totals.squares += degree * degree;
  }
}

/** Until the edges are placed, a column's clock is its next free slot. */
export function placeVertices(
  vertices: Vertices,
  columnSide: number,
  table: Table,
  from: number,
  to: number,
): void {
  const { sides, places } = vertices;
  const { entries, firstShelf, clock } = table;
  for (let rank = from; rank < to; rank++) {
    const degree = places[rank];
    if (degree === 0) continue;
    if (((sides[rank >> 5] >> rank) & 1) === columnSide) {
      const column = vertices.columns++;
      places[rank] = ~column;
      clock[column] = firstShelf[column] << Block.ShelfShift;
      firstShelf[column + 1] = firstShelf[column] + ((degree + Block.ShelfSlots - 1) >> Block.ShelfShift);
    } else {
      places[rank] = vertices.words;
      setHalf(entries, vertices.words, 0);
      vertices.words += degree + 1;
    }
  }
}

export function placeEdges(
  graph: SliceLists,
  thresholds: Thresholds,
  slice: Slice,
  places: Int32Array,
  table: Table,
): void {
  const { upStart, up, offset } = graph;
  const { bounds, epsilon } = thresholds;
  const { entries, slotOf, slots, origin, clock } = table;
  for (let vertex = slice.first; vertex < slice.last; vertex++) {
    for (let edge = upStart[vertex], end = upStart[vertex + 1]; edge < end; edge++) {
      if (bounds[edge] < epsilon) continue;
      const other = places[up[edge - offset]];
      const row = Math.max(places[vertex], other);
      const column = ~Math.min(places[vertex], other);
      const entry = row + 1 + halfAt(entries, row);
      const slot = clock[column]++;
      setHalf(entries, row, entry - row);
      setHalf(entries, entry, column);
      slotOf[entry] = slot;
      slots[Slot.Words * slot + Slot.Row] = row;
      slots[Slot.Words * slot + Slot.Entry] = entry;
      origin[slot] = edge;
    }
  }
}

/** Counts a column's cells, and sets its first alarms while those are in cache. */
export function fillColumn(table: Table, column: number, level: number): void {
  const { width, shared, entries, slots, firstShelf, clock, alarm, blockAlarm, shelfAlarm } = table;
  const cells = column * width;
  const first = firstShelf[column] << Block.ShelfShift;
  const last = firstShelf[column + 1] << Block.ShelfShift;
  const end = clock[column];
  for (let other = 0; other < width; other++) shared[cells + other] = 0;
  for (let slot = first; slot < end; slot++) {
    const row = slots[Slot.Words * slot + Slot.Row];
    for (let entry = row + halfAt(entries, row); entry > row; entry--)
      shared[cells + halfAt(entries, entry)]++;
  }
  shared[cells + column] = 1;
  for (let shelf = firstShelf[column]; shelf < firstShelf[column + 1]; shelf++) shelfAlarm[shelf] = NEVER;
  for (let block = first >> Block.Shift; block < last >> Block.Shift; block++) blockAlarm[block] = NEVER;
  for (let slot = end; slot < last; slot++) {
    alarm[slot] = NEVER;
    table.origin[slot] = -1;
  }
  table.columnAlarm[column] = NEVER;
  clock[column] = 0;
  for (let slot = first; slot < end; slot++) {
    const support = supportOf(table, column, slots[Slot.Words * slot + Slot.Row]);
    setAlarm(table, column, slot, slots[Slot.Words * slot + Slot.Entry], support, level);
  }
}
