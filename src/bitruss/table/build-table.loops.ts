import type { Slice, Thresholds } from "../../graph/candidate/candidate.loops.js";
import type { SliceLists } from "../../graph/up-lists.js";
import { addAtHalves, halfAt, keep, type Real, setHalf } from "../../runtime/wasm/intrinsics.js";
import { noteBlock, supportOf, watchEdge } from "./alarms.loops.js";
import {
  Block,
  BOUNDLESS,
  columnAt,
  FIRST_ENTRY,
  NEVER,
  placeOf,
  Row,
  Slot,
  slotAt,
  type Table,
  Watch,
} from "./table.js";

export interface Side {
  /** Those that have an edge. */
  vertices: number;
  /** The sum of the squares of their degrees. */
  squares: Real;
  /** Those that they would take as rows. */
  words: Real;
}

function wordsOfRow(length: number): number {
  return (Row.Columns >> 1) + 2 * ((length + 3) >> 2);
}

/** A candidate's vertices, by rank. */
export interface Vertices {
  /** See `Graph`. */
  sides: Int32Array;
  /** At first the degrees. Then where a row begins, or the complement of a column's number. */
  places: Int32Array;
  /** The columns, and the words of `rows`, that have been placed. */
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
    totals.words += wordsOfRow(places[rank]);
    totals.squares += degree * degree;
  }
}

/** Notes the edges of each column and of each shard, in the word after its own in `firstBlock` and `firstEntry`. */
export function placeVertices(
  vertices: Vertices,
  columnSide: number,
  table: Table,
  from: number,
  to: number,
): void {
  const { sides, places } = vertices;
  for (let rank = from; rank < to; rank++) {
    const degree = places[rank];
    if (degree === 0) continue;
    if (((sides[rank >> 5] >> rank) & 1) === columnSide) {
      const column = ++vertices.columns;
      places[rank] = ~column;
      table.firstBlock[placeOf(table, column) + 1] = degree;
      table.firstEntry[(column % table.shards) + 1] += degree;
    } else {
      places[rank] = vertices.words;
      vertices.words += wordsOfRow(degree);
    }
  }
}

/** Takes the closed edges off the columns' counts. */
export function leaveOutClosed(
  graph: SliceLists,
  thresholds: Thresholds,
  slice: Slice,
  places: Int32Array,
  table: Table,
): void {
  const { upStart, up, offset } = graph;
  const { bounds, closedFrom } = thresholds;
  for (let vertex = slice.first; vertex < slice.last; vertex++)
    for (let edge = upStart[vertex], end = upStart[vertex + 1]; edge < end; edge++)
      if (bounds[edge] >= closedFrom)
        table.firstBlock[placeOf(table, ~Math.min(places[vertex], places[up[edge - offset]])) + 1]--;
}

/** Until a row's entries are listed, this marks its closed edges in the shard, and `Row.Entries` counts them. */
const CLOSED = 1 << 15;

/** Until a column is filled, its two clocks count the slots that have an origin, and those that have an entry. */
function nextSlot(table: Table, watch: number): number {
  return slotAt((table.firstBlock[watch >> 1] << Block.Shift) + table.clock[watch]++);
}

/** Writes a shard's rows and its slots' origins. The up-lists give both a row's columns and a column's rows in order. */
export function placeEdges(
  graph: SliceLists,
  thresholds: Thresholds,
  slice: Slice,
  places: Int32Array,
  table: Table,
  shard: number,
): void {
  const { upStart, up, offset } = graph;
  const { bounds, epsilon, closedFrom } = thresholds;
  const { rows, slots } = table;
  for (let vertex = slice.first; vertex < slice.last; vertex++) {
    for (let edge = upStart[vertex], end = upStart[vertex + 1]; edge < end; edge++) {
      if (bounds[edge] < epsilon) continue;
      const other = places[up[edge - offset]];
      const first = 2 * (shard * table.rowWords + Math.max(places[vertex], other));
      const column = ~Math.min(places[vertex], other);
      const length = halfAt(rows, first + Row.Length);
      setHalf(rows, first + Row.Length, length + 1);
      setHalf(rows, first + Row.Columns + length, column);
      if (column % table.shards !== shard) continue;
      if (bounds[edge] >= closedFrom) {
        setHalf(rows, first + Row.Columns + length, column | CLOSED);
        setHalf(rows, first + Row.Entries, halfAt(rows, first + Row.Entries) + 1);
      } else slots[nextSlot(table, 2 * placeOf(table, column)) + Slot.Origin] = edge;
    }
  }
}

/** Where a shard has come to in listing its entries. */
interface Listing {
  shard: number;
  row: number;
  entry: number;
}

/** `at` is the edge's half in `rows`. */
function listClosed(table: Table, row: number, at: number, entry: number): void {
  const column = halfAt(table.rows, at) ^ CLOSED;
  const place = placeOf(table, column);
  setHalf(table.rows, at, column);
  setHalf(table.watchOf, entry, 2 * place);
  table.reserve[entry] = row;
  table.slotOf[entry] = table.lastClosed[place];
  table.lastClosed[place] = entry;
}

/** Gives entries to the edges of the next rows, which begin before the word `to`. */
export function listEntries(table: Table, listing: Listing, to: number): void {
  const { rows, slots, watchOf, slotOf } = table;
  let { row, entry } = listing;
  for (; row < to; row += wordsOfRow(halfAt(rows, 2 * row + Row.Length))) {
    const first = 2 * row + Row.Columns;
    rows[row + FIRST_ENTRY] = entry;
    let closed = entry;
    entry += halfAt(rows, 2 * row + Row.Entries);
    for (let at = first; at < first + halfAt(rows, 2 * row + Row.Length); at++) {
      const column = halfAt(rows, at);
      if (column >= CLOSED) listClosed(table, row, at, closed++);
      if (column >= CLOSED || column % table.shards !== listing.shard) continue;
      const watch = 2 * placeOf(table, column);
      const slot = nextSlot(table, watch + Watch.Whole);
      slots[slot + Slot.Row] = row;
      slots[slot + Slot.Entry] = entry;
      setHalf(watchOf, entry, watch);
      slotOf[entry++] = slot;
    }
    setHalf(rows, 2 * row + Row.Entries, entry - rows[row + FIRST_ENTRY]);
  }
  listing.row = row;
  listing.entry = entry;
}

function prefetchRows(table: Table, from: number, to: number): void {
  const { rows, slots, reserve } = table;
  let sum = 0;
  for (let index = from; index < to; index++)
    sum |= rows[slots[slotAt(index) + Slot.Row]] | reserve[slots[slotAt(index) + Slot.Entry]];
  keep(sum);
}

/** @inline */
function countRow(table: Table, place: number, row: number): void {
  const { rows } = table;
  const first = 2 * row + Row.Columns;
  addAtHalves(table.cells, place * table.width, rows, first, first + halfAt(rows, 2 * row + Row.Length), 1);
}

function countCells(table: Table, place: number, from: number, to: number): void {
  const { width, cells, slots, slotOf, reserve } = table;
  const own = place * width;
  for (let other = 0; other < width; other++) cells[own + other] = -1;
  for (let index = from; index < to; index++) {
    if ((index & (Block.Slots - 1)) === 0) prefetchRows(table, index, Math.min(to, index + Block.Slots));
    countRow(table, place, slots[slotAt(index) + Slot.Row]);
  }
  for (let entry = table.lastClosed[place]; entry >= 0; entry = slotOf[entry]) {
    countRow(table, place, reserve[entry]);
    reserve[entry] = BOUNDLESS;
  }
  cells[own] = 0;
  cells[own + columnAt(table, place)] = 0;
}

/** Counts a column's cells, and sets its first alarms while those are in cache. The tiers must hold no alarm of it. */
export function fillColumn(table: Table, column: number, level: number): void {
  const { slots, firstBlock, clock } = table;
  const place = placeOf(table, column);
  const watch = 2 * place;
  const first = firstBlock[place] << Block.Shift;
  const last = firstBlock[place + 1] << Block.Shift;
  const end = first + clock[watch];
  countCells(table, place, first, end);
  clock[watch + Watch.Head] = 0;
  clock[watch + Watch.Whole] = 1 << Watch.ClockShift;
  for (let index = first; index < end; index++) {
    if ((index & (Block.Slots - 1)) === 0) prefetchRows(table, index, Math.min(end, index + Block.Slots));
    const slot = slotAt(index);
    watchEdge(table, watch, slot, supportOf(table, place, slots[slot + Slot.Row]), level);
  }
  for (let index = end; index < last; index++) {
    slots[slotAt(index) + Slot.Alarm] = NEVER;
    slots[slotAt(index) + Slot.Origin] = -1;
  }
  for (let index = first; index < end; index += Block.Slots)
    for (let kind = 0; kind <= Watch.Whole; kind++)
      noteBlock(table, watch + kind, slotAt(index), clock[watch + kind] - 1);
}
