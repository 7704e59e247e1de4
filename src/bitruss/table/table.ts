// The layout of a candidate that is peeled by a table (see peel.loops.ts). The vertices of one side are its columns,
// and those of the other its rows. An edge has an entry in its row and a slot in its column.

export interface Table {
  /** The number of columns. */
  width: number;
  /** For each two columns, the rows that they share; 1 for a column and itself. */
  shared: Int32Array;

  /** The rows, side by side. Each is a word that says where it ends, and then the columns of its living edges. */
  entries: Int32Array;
  /** By entry: the edge's slot, and what twins may still take from it before its alarm must be set earlier. */
  slotOf: Int32Array;
  reserve: Int32Array;

  /** By column, and one more: its first block of slots. */
  firstBlock: Int32Array;
  /** By column: all that its cells have lost. */
  clock: Int32Array;
  /** By slot: the sum of its column's clock and the level at which the edge must be looked at again. */
  alarm: Int32Array;
  /** At most the earliest alarm of each block, and of each column. */
  blockAlarm: Int32Array;
  columnAlarm: Int32Array;
  /** By slot: a `Slot`, and the edge's id in the graph. */
  slots: Int32Array;
  origin: Int32Array;
  /** Room for a list of the columns. */
  living: Int32Array;
}

export const enum Slot {
  Row = 0,
  Entry = 1,
  Words = 2,
}

export const enum Block {
  Shift = 4,
  Slots = 1 << Shift,
}

/** The alarm of a slot with no edge. */
export const NEVER = 0x7fffffff;
