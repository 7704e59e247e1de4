// What the page is drawn from. It is embedded as JSON, and is no stored format: only its own page reads it.

export interface Member {
  label: string;
  /** In a group: the highest bitruss number among its edges there. */
  level?: number;
  /** Its edges in the group or the ring. */
  degree: number;
}

export interface ShownSide {
  size: number;
  /** The first of them, the strongest first; this is also the order of the matrix. */
  members: Member[];
  /** Where each row or column of the matrix starts in that order, and `size` at the end. */
  bins: number[];
}

/** What groups and rings have in common. */
export interface Shown {
  /** A ring's is its rank. */
  id: number;
  edges: number;
  sides: ShownSide[];
  /** Row by row, a character for each cell: see `Shade`. */
  cells: string;
}

export interface ShownGroup extends Shown {
  /** The nearest group around it that is shown, or -1. */
  parent: number;
  /** Groups between it and that one which are not shown. */
  skipped: number;
  level: number;
  /** The highest level inside it. */
  peak: number;
}

export interface ShownRing extends Shown {
  score: number;
  expected: number;
}

export interface PageData {
  title: string;
  figures: { label: string; value: string }[];
  /** The names of the two columns. */
  sideNames: string[];
  /** [from, to, edges] for ranges of bitruss numbers from 1 up. */
  histogram: [number, number, number][];
  edgesAtZero: number;
  maxBitruss: number;
  minK: number;
  /** Absent if they were not looked for. */
  rings?: ShownRing[];
  groups: ShownGroup[];
  /** Those that are not shown included. */
  groupCount: number;
  leftOut: string[];
  /** For commands that the page suggests: the input and the flags that it was read with, as a shell takes them. */
  source: string;
}

/**
 * Shades run from 0 to `Most`: in a group, on a log scale from its own bitruss number to the highest inside it; in a
 * ring, by the share of a cell's pairs that are edges.
 */
export const enum Shade {
  Most = 24,
  Empty = 32,
  /** An edge of the graph that is not in the group. It is known only for a cell of two single vertices. */
  Outside = 33,
  FirstCharacter = 35,
}

/** Text as one word of a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w.,:/@+=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
