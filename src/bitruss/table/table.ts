// The layout of a candidate that is peeled by a table (see peel.loops.ts). The vertices of one side are its columns,
// numbered from 1 in the order of their ranks, and those of the other its rows.
//
// The columns are dealt out in turn to some shards, and a column's place is its position when those lie side by side.
// Nothing that a shard writes is read by another, except for the board and the log.

export interface Table {
  /** The number of columns, and 1 for the column 0, which has no edges. */
  width: number;
  shards: number;
  /** Places in each shard. */
  places: number;
  /** By a column's place and another's number: the rows that they share, less 1. It is 0 for itself and for column 0. */
  cells: Int32Array;
  /** A column's head has at least this many columns. By place: the last of them. */
  leastHead: number;
  headEnd: Int32Array;

  /** A copy for each shard, of `rowWords`: every `Row`, side by side. */
  rows: Int32Array;
  rowWords: number;

  /**
   * An edge has an entry in its column's shard, beside the others of its row there, the closed ones first. By entry: its
   * watch, in 16 bits; its slot; and what twins may still take from it before its alarm must be set earlier.
   */
  watchOf: Int32Array;
  slotOf: Int32Array;
  reserve: Int32Array;
  /** By shard, and one more. */
  firstEntry: Int32Array;
  /**
   * By place: the entry of the column's last closed edge, or -1. Until the column is filled, such an entry has the one
   * before it as its slot, and its row as its reserve.
   */
  lastClosed: Int32Array;

  /** An open edge has a `Slot` in its column. By place, and one more: the column's first block of those, and its first shelf. */
  firstBlock: Int32Array;
  firstShelf: Int32Array;
  shelves: number;
  slots: Int32Array;

  /** By watch: all that its cells have lost. */
  clock: Int32Array;
  /** At most the earliest alarm of each watch; and of each shelf and each block, for one kind of watch after the other. */
  watchAlarm: Int32Array;
  shelfAlarm: Int32Array;
  blockAlarm: Int32Array;
  /** By watch: from the number of one of its blocks to that block's place in `blockAlarm`, where shelves are whole. */
  blockOffset: Int32Array;

  /** A ring of the edges that have gone, each a `Gone`. */
  log: Int32Array;
  /** The `Board`, and then each `Shard`. */
  board: Int32Array;
}

/** A column has two watches, at twice its place. One follows the cells of its head, and the other all of them. */
export const enum Watch {
  Head = 0,
  Whole = 1,
  /** The clock of a `Whole` begins at 1 shifted by this, so an alarm shows which kind it is set on. */
  ClockShift = 30,
}

/** In 16-bit halves, from twice the row's first word. */
export const enum Row {
  Length = 0,
  /** How many of its living edges are in the shard. */
  Entries = 1,
  /** The columns of its living edges, in rising order, and then zeros up to a multiple of four. */
  Columns = 4,
}

/** The word of a row that holds its first entry. */
export const FIRST_ENTRY = 1;

/** A block keeps each field of its sixteen slots in one cache line. */
export const enum Slot {
  /** The sum of its watch's clock and the level at which the edge must be looked at again. */
  Alarm = 0,
  /** Once the edge has gone, the complement of its level. */
  Row = 16,
  Entry = 32,
  /** The edge's id in the graph, or -1 if it has none that waits for its level. */
  Origin = 48,
}

/** A block is sixteen slots, and a shelf sixteen blocks. */
export const enum Block {
  Shift = 4,
  Slots = 1 << Shift,
  WordShift = Shift + 2,
  ShelfShift = 2 * Shift,
  ShelfSlots = 1 << ShelfShift,
}

/** Where the fields of the table's slot of this number begin. */
export function slotAt(index: number): number {
  return ((index >> Block.Shift) << Block.WordShift) | (index & (Block.Slots - 1));
}

export function placeOf(table: Table, column: number): number {
  return (column % table.shards) * table.places + ((column / table.shards) | 0);
}

export function columnAt(table: Table, place: number): number {
  return (place % table.places) * table.shards + ((place / table.places) | 0);
}

/** A head has a sixteenth more than the columns up to its own, and `leastHead` besides. */
export function headEndOf(table: Table, column: number): number {
  return column + (column >> 4) + table.leastHead;
}

/** The first place in a shard whose head has the column. */
export function firstWithInHead(table: Table, shard: number, column: number): number {
  const { shards } = table;
  const least = ((16 * Math.max(0, column - table.leastHead) + 16) / 17) | 0;
  return shard * table.places + (((least - shard + shards - 1) / shards) | 0);
}

export const enum Gone {
  /** Within any copy of the rows. */
  Row = 0,
  Place = 1,
  Slot = 2,
  Words = 3,
  /** Of the ring: a power of 2. */
  Places = 4096,
}

/** What different threads write is on different cache lines. */
export const enum Board {
  Level = 0,
  /** The level may not rise above this. */
  Last = 1,
  /** Edges in the log, ever. */
  Written = 2,
  /** 1 while a thread writes to the log. */
  Writing = 16,
  Words = 32,
}

export const enum Shard {
  /** How many of the log's edges it has taken out of its rows and cells. */
  Applied = 0,
  /** Without those, none of its edges has less support than this. */
  Least = 1,
  /** 1 while a thread works on it; and the home of the last that did. */
  Locked = 16,
  Keeper = 17,
  /** Its round: see `TablePeel`. */
  Watch = 32,
  Shelf = 33,
  End = 34,
  RoundLeast = 35,
  Words = 48,
}

export function shardAt(shard: number): number {
  return Board.Words + Shard.Words * shard;
}

/** The alarm of a slot with no edge. */
export const NEVER = 0x7fffffff;
/** No support comes near this, nor does all that a column's cells can lose. */
export const BOUNDLESS = 1 << 29;
