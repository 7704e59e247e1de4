// The records of a saved graph, as the places of their words. See format.ts.

export const enum SavedRow {
  Upper = 0,
  Lower = 1,
  /** The group at the edge's own level, which is its number; or -1, for the number 0. */
  Group = 2,
  Words = 3,
}

/** In a vertex's list. */
export const enum Neighbour {
  Vertex = 0,
  Row = 1,
  Words = 2,
}

/** Of a vertex that is in some butterfly. */
export const enum Detail {
  /** Two words: the sum of its edges' supports, as per-vertex.ts has it. */
  Supports = 0,
  /** From here on: the innermost groups that hold it. */
  Groups = 2,
}

export const enum Group {
  Level = 0,
  Parent = 1,
  /** A word for each side: its distinct vertices. */
  Sizes = 2,
  Edges = 4,
  OwnEdges = 5,
  /** Where its edges begin in `groupRows`. */
  FirstRow = 6,
  /** A word for each side: where its vertices begin and end in `members`. */
  MembersFrom = 7,
  MembersTo = 9,
  Words = 11,
}
