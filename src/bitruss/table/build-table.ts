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
  leaveOutClosed,
  listEntries,
  measureSide,
  placeEdges,
  placeVertices,
  type Side,
  tallyDegrees,
  type Vertices,
} from "./build-table.loops.js";
import {
  Block,
  Board,
  columnAt,
  Gone,
  headEndOf,
  NEVER,
  Shard,
  shardAt,
  type Table,
  Watch,
} from "./table.js";

export interface TableShape {
  edges: number;
  openEdges: number;
  /** The columns are the side with fewer vertices. */
  columnSide: number;
  columns: Side;
  rows: Side;
}

const loops = compiled({
  tallyDegrees,
  measureSide,
  placeVertices,
  leaveOutClosed,
  placeEdges,
  listEntries,
  fillColumn,
});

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
  const sides = [0, 1].map(() => ({ vertices: 0, squares: 0, words: 0 }));
  for (const [side, totals] of sides.entries())
    yield* inRanges(0, places.length, (from, to) => loops.measureSide(vertices, side, totals, from, to));
  const columnSide = Number(sides[1].vertices < sides[0].vertices);
  const { edges, openEdges } = selection;
  return { edges, openEdges, columnSide, columns: sides[columnSide], rows: sides[1 - columnSide] };
});

export async function measureTable({ memory, team }: Run, selection: Selection): Promise<TableShape> {
  const places = memory.ints(selection.graph.vertices, "high");
  const shape = await team.here(measureSides.steps({ selection, part: 0, places }));
  memory.free(places);
  return shape;
}

/** In `lengthsOf`. */
export function leastTableBytes({ edges, openEdges }: Selection): number {
  return 12 * edges + 16 * openEdges;
}

/** These keep every watch in 16 bits, and supports and clocks below `BOUNDLESS`. */
export const MOST_OF_TABLE = { columns: 32_000, bytes: 5 * 2 ** 30 };

type Sizes = Pick<Table, "width" | "shards" | "places" | "rowWords" | "shelves">;

/** Each array begins a cache line, and so does each shard's part of one. */
const padded = (words: number): number => Block.Slots * Math.ceil(words / Block.Slots);

function sizesOf({ openEdges, columns, rows }: TableShape, shards: number): Sizes {
  const width = columns.vertices + 1;
  return {
    width,
    shards,
    places: padded(width / shards),
    rowWords: padded(rows.words),
    shelves: Math.floor(openEdges / Block.ShelfSlots) + width,
  };
}

function lengthsOf(
  shape: TableShape,
  shards: number,
): Record<Exclude<keyof Table, keyof Sizes | "leastHead">, number> {
  const { width, places, rowWords, shelves } = sizesOf(shape, shards);
  const entries = padded(shape.edges) + Block.Slots * shards;
  return {
    slots: (Math.floor(shape.openEdges / Block.Slots) + width) * 2 ** Block.WordShift,
    cells: shards * places * width,
    headEnd: shards * places,
    rows: shards * rowWords,
    watchOf: entries / 2,
    slotOf: entries,
    reserve: entries + Block.Slots,
    firstEntry: shards + 1,
    lastClosed: shards * places,
    firstBlock: shards * places + 1,
    firstShelf: shards * places + 1,
    clock: 2 * shards * places,
    watchAlarm: 2 * shards * places,
    shelfAlarm: 2 * shelves,
    blockAlarm: 2 * Block.Slots * shelves,
    blockOffset: 2 * shards * places,
    log: Gone.Words * Gone.Places,
    board: shardAt(shards),
  };
}

export function tableBytes(shape: TableShape, shards = 1): number {
  return 4 * Object.values(lengthsOf(shape, shards)).reduce((words, length) => words + padded(length), 0);
}

/** Places the vertices, and clears what the shards add to. */
const layOutTable = defineTask(
  import.meta.url,
  function* layOutTable(job: VertexJob & { table: Table; columnSide: number }): Steps<void> {
    const { selection, part, places, table, columnSide } = job;
    const { firstEntry, firstBlock, firstShelf, blockOffset, headEnd, board } = table;
    const vertices = verticesOf(job);
    for (const array of [firstEntry, firstBlock, firstShelf, table.clock, board]) array.fill(0);
    table.lastClosed.fill(-1);
    for (const array of [table.watchAlarm, table.shelfAlarm, table.blockAlarm]) array.fill(NEVER);
    yield* inRanges(0, places.length, (from, to) =>
      loops.placeVertices(vertices, columnSide, table, from, to),
    );
    if (selection.openEdges < selection.edges)
      yield* inSlices(selection, part, (lists, slice) =>
        loops.leaveOutClosed(lists, selection, slice, places, table),
      );
    for (let place = 0; place < headEnd.length; place++) {
      firstShelf[place + 1] = firstShelf[place] + Math.ceil(firstBlock[place + 1] / Block.ShelfSlots);
      firstBlock[place + 1] = firstBlock[place] + Math.ceil(firstBlock[place + 1] / Block.Slots);
      for (const kind of [Watch.Head, Watch.Whole])
        blockOffset[2 * place + kind] =
          Block.Slots * (kind * table.shelves + firstShelf[place]) - firstBlock[place];
      headEnd[place] = headEndOf(table, columnAt(table, place));
    }
    board[Board.Level] = selection.epsilon - 1;
    for (let shard = 0; shard < table.shards; shard++) {
      firstEntry[shard + 1] = firstEntry[shard] + padded(firstEntry[shard + 1]);
      board[shardAt(shard) + Shard.Watch] = 2 * shard * table.places;
      board[shardAt(shard) + Shard.End] = 2 * (shard + 1) * table.places;
      board[shardAt(shard) + Shard.Keeper] = shard;
      for (const word of [Shard.Shelf, Shard.Least, Shard.RoundLeast]) board[shardAt(shard) + word] = -1;
    }
  },
);

const layOutShard = defineTask(
  import.meta.url,
  function* layOutShard(job: VertexJob & { table: Table; shard: number; words: number }): Steps<void> {
    const { selection, part, places, table, shard, words } = job;
    const row = shard * table.rowWords;
    yield* clear(table.rows.subarray(row, row + words));
    yield* inSlices(selection, part, (lists, slice) =>
      loops.placeEdges(lists, selection, slice, places, table, shard),
    );
    const listing = { shard, row, entry: table.firstEntry[shard] };
    yield* inRanges(row, row + words, (_, to) => loops.listEntries(table, listing, to));
  },
);

const fillColumns = defineTask(
  import.meta.url,
  function fillColumns(job: Share & { table: Table }): Steps<void> {
    return claimChunks(job, (column) =>
      loops.fillColumn(job.table, column + 1, job.table.board[Board.Level]),
    );
  },
);

interface BuiltTable {
  table: Table;
  /** It holds the table's arrays, and is for the caller to free. */
  block: Int32Array;
}

/**
 * All but the cells and the alarms, which `fillTable` adds. Takes 4 bytes more for each of the graph's vertices while it
 * works. Tables that are built at once differ in `range`.
 */
export async function buildTable(
  { memory, team, tuning }: Run,
  selection: Selection,
  range: number,
  shards: number,
): Promise<BuiltTable> {
  const job = { selection, part: range * shards, places: memory.ints(selection.graph.vertices, "high") };
  const shape = await team.run(measureSides, job);
  const block = memory.ints(tableBytes(shape, shards) / 4);
  let taken = 0;
  const arrays = Object.entries(lengthsOf(shape, shards)).map(([name, length]) => {
    const array = block.subarray(taken, taken + length);
    taken += padded(length);
    return [name, array];
  });
  const table: Table = {
    ...sizesOf(shape, shards),
    leastHead: tuning.tableHead,
    ...Object.fromEntries(arrays),
  };
  await team.run(layOutTable, { ...job, table, columnSide: shape.columnSide });
  await Promise.all(
    Array.from({ length: shards }, (_, shard) =>
      team.run(layOutShard, { ...job, part: job.part + shard, table, shard, words: shape.rows.words }),
    ),
  );
  memory.free(job.places);
  return { table, block };
}

/** It reads no bounds, so other peels may be under way. */
export function fillTable({ team }: Run, table: Table): Promise<unknown> {
  return team.spread(fillColumns, { table }, table.width - 1);
}
