// Measures a candidate's two sides, and lays it out as a table.

import { type Selection, sliceOf } from "../../graph/candidate/candidate.js";
import type { Slice } from "../../graph/candidate/candidate.loops.js";
import { borrowLists } from "../../graph/list-file.js";
import type { SliceLists } from "../../graph/up-lists.js";
import type { Run } from "../../runtime/run.js";
import {
  claimChunks,
  clear,
  defineTask,
  inRanges,
  type Share,
  type Steps,
} from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import {
  fillColumn,
  measureSide,
  placeEdges,
  placeVertices,
  type Side,
  tallyDegrees,
  type Vertices,
} from "./build-table.loops.js";
import { Block, Rung, Slot, type Table, Tally } from "./table.js";

export interface TableShape {
  edges: number;
  /** The columns are the side with fewer vertices. */
  columnSide: number;
  columns: Side;
  rows: Side;
}

const loops = compiled({ tallyDegrees, measureSide, placeVertices, placeEdges, fillColumn });

/** `part` is as in `borrowLists`. */
function* inSlices(
  selection: Selection,
  part: number,
  work: (lists: SliceLists, slice: Slice) => void,
): Steps<void> {
  for (let at = 0; at + 1 < selection.graph.slices.length; at++) {
    const slice = sliceOf(selection, at);
    if (slice.from < slice.to) work(borrowLists(selection.graph, at, part), slice);
    yield;
  }
}

interface VertexJob {
  selection: Selection;
  part: number;
  /** See `Vertices`. */
  places: Int32Array;
}

function verticesOf({ selection, places }: VertexJob): Vertices {
  return { sides: selection.graph.sides, places, columns: 0, words: 0 };
}

const measureSides = defineTask(import.meta.url, function* measureSides(job: VertexJob): Steps<TableShape> {
  const { selection, part, places } = job;
  const vertices = verticesOf(job);
  yield* clear(places);
  yield* inSlices(selection, part, (lists, slice) => loops.tallyDegrees(lists, selection, slice, places));
  const sides = [0, 1].map(() => ({ vertices: 0, squares: 0, shelves: 0 }));
  for (const [side, totals] of sides.entries())
    yield* inRanges(0, places.length, (from, to) => loops.measureSide(vertices, side, totals, from, to));
  const columnSide = Number(sides[1].vertices < sides[0].vertices);
  return { edges: selection.edges, columnSide, columns: sides[columnSide], rows: sides[1 - columnSide] };
});

export async function measureTable({ memory, team }: Run, selection: Selection): Promise<TableShape> {
  const places = memory.ints(selection.graph.vertices, "high");
  const shape = await team.here(measureSides.steps({ selection, part: 0, places }));
  memory.free(places);
  return shape;
}

/** The least, in `lengthsOf`. */
export const TABLE_BYTES_PER_EDGE = 26;

function lengthsOf({ edges, columns, rows }: TableShape): Record<Exclude<keyof Table, "width">, number> {
  const width = columns.vertices;
  const words = edges + rows.vertices;
  const { shelves } = columns;
  const slots = Block.ShelfSlots * shelves;
  return {
    shared: width * width,
    entries: Math.ceil(words / 2),
    slotOf: words,
    reserve: words,
    firstShelf: width + 1,
    clock: width,
    alarm: slots,
    blockAlarm: slots / Block.Slots,
    shelfAlarm: shelves,
    columnAlarm: width,
    slots: Slot.Words * slots,
    origin: slots,
    rung: Rung.Words * Rung.Places,
    verdicts: Rung.Places,
    claimed: Tally.Words,
  };
}

/** Each array begins a cache line. */
const padded = (words: number): number => Block.Slots * Math.ceil(words / Block.Slots);

export function tableBytes(shape: TableShape): number {
  return 4 * Object.values(lengthsOf(shape)).reduce((words, length) => words + padded(length), 0);
}

const layOutTable = defineTask(
  import.meta.url,
  function* layOutTable(job: VertexJob & { table: Table; columnSide: number }): Steps<void> {
    const { selection, part, places, table, columnSide } = job;
    const vertices = verticesOf(job);
    table.firstShelf[0] = 0;
    table.claimed.fill(0);
    yield* inRanges(0, places.length, (from, to) =>
      loops.placeVertices(vertices, columnSide, table, from, to),
    );
    yield* inSlices(selection, part, (lists, slice) =>
      loops.placeEdges(lists, selection, slice, places, table),
    );
  },
);

const fillColumns = defineTask(
  import.meta.url,
  function fillColumns(job: Share & { table: Table; level: number }): Steps<void> {
    return claimChunks(job, (column) => loops.fillColumn(job.table, column, job.level));
  },
);

interface BuiltTable {
  table: Table;
  shape: TableShape;
  /** It holds the table's arrays, and is for the caller to free. */
  block: Int32Array;
}

/**
 * All but the cells and the alarms, which `fillTable` adds. Takes 4 bytes more for each of the graph's vertices while it
 * works. Tables that are built at once differ in `part`.
 */
export async function buildTable(
  { memory, team }: Run,
  selection: Selection,
  part: number,
): Promise<BuiltTable> {
  const job = { selection, part, places: memory.ints(selection.graph.vertices, "high") };
  const shape = await team.run(measureSides, job);
  const block = memory.ints(tableBytes(shape) / 4);
  let taken = 0;
  const arrays = Object.entries(lengthsOf(shape)).map(([name, length]) => {
    const array = block.subarray(taken, taken + length);
    taken += padded(length);
    return [name, array];
  });
  const table: Table = { width: shape.columns.vertices, ...Object.fromEntries(arrays) };
  await team.run(layOutTable, { ...job, table, columnSide: shape.columnSide });
  memory.free(job.places);
  return { table, shape, block };
}

/** For a peel that begins at `level`. It reads no bounds, so other peels may be under way. */
export function fillTable({ team }: Run, table: Table, level: number): Promise<unknown> {
  return team.spread(fillColumns, { table, level }, table.width);
}
