// The layout of a candidate that is peeled by a table (see peel.loops.ts). The vertices of one side are its columns,
// and those of the other its rows. An edge has an entry in its row and a slot in its column.

export interface Table {
  /** The number of columns. */
  width: number;
  /** For each two columns, the rows that they share; 1 for a column and itself. */
  shared: Int32Array;

  /** The rows, side by side. Each is the number of its living edges, and then their columns. An entry has 16 bits. */
  entries: Int32Array;
  /** By entry: the edge's slot, and what twins may still take from it before its alarm must be set earlier. */
  slotOf: Int32Array;
  reserve: Int32Array;

  /** By column, and one more: its first shelf of slots. */
  firstShelf: Int32Array;
  /** By column: all that its cells have lost. */
  clock: Int32Array;
  /** By slot: the sum of its column's clock and the level at which the edge must be looked at again. */
  alarm: Int32Array;
  /** At most the earliest alarm of each block, each shelf and each column. */
  blockAlarm: Int32Array;
  shelfAlarm: Int32Array;
  columnAlarm: Int32Array;
  /** By slot: a `Slot`, and the edge's id in the graph, or -1 if it has none that waits for its level. */
  slots: Int32Array;
  origin: Int32Array;

  /** A ring of the edges whose alarms have rung, each a `Rung`; and beside it their new alarms, or NEVER if they go. */
  rung: Int32Array;
  verdicts: Int32Array;
  /** The `Tally` of those. */
  claimed: Int32Array;
}

export const enum Slot {
  /** Once the edge has gone, the complement of its level. */
  Row = 0,
  Entry = 1,
  Words = 2,
}

/** A block is sixteen slots, and a shelf sixteen blocks. */
export const enum Block {
  Shift = 4,
  Slots = 1 << Shift,
  ShelfShift = 2 * Shift,
  ShelfSlots = 1 << ShelfShift,
}

export const enum Rung {
  Slot = 0,
  Column = 1,
  Words = 2,
  /** Of the ring: a power of 2, with room for the largest batch and one shelf. */
  Places = 2048,
}

/** Counts of edges, which wrap around. Different threads write them, so each has a cache line. */
export const enum Tally {
  Listed = 0,
  Level = 1,
  Claimed = 16,
  Judged = 32,
  /** The threads that are helping. */
  Helpers = 48,
  Words = 64,
}

/** The alarm of a slot with no edge. */
export const NEVER = 0x7fffffff;
