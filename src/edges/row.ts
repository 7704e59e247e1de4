// An edge in the spill. A reader gives its ends as codes (see labels.ts), which become vertex ids.

export const enum Row {
  Upper = 0,
  Lower = 1,
  /** The number that the input gave the edge, if any, until the graph is built; then the edge's id, or -1. */
  Edge = 2,
  Words = 3,
}

/** Digits up to which an integer label is its own code. */
export const CODE_DIGITS = 9;
