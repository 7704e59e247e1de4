// An edge in the spill. A reader gives its ends as codes (see labels.ts), which become vertex ids.

export const enum Row {
  Upper = 0,
  Lower = 1,
  /** Once a graph is built: the edge's id there, or -1. */
  Edge = 2,
  /** Only in the sink's batch: the number that the input gives the row. */
  Given = Edge,
  Words = 3,
}

/** Digits up to which an integer label is its own code. */
export const CODE_DIGITS = 9;
