// What the page is drawn from. It is embedded as JSON, and is no stored format: only its own page reads it.

export interface Member {
  label: string;
  /** The highest bitruss number among its edges in the group, and how many of those it has. */
  level: number;
  degree: number;
}

export interface ShownSide {
  size: number;
  /** The first of them, the highest level first; this is also the order of the matrix. */
  members: Member[];
  /** Where each row or column of the matrix starts in that order, and `size` at the end. */
  bins: number[];
}

export interface ShownGroup {
  id: number;
  /** The nearest group around it that is shown, or -1. */
  parent: number;
  /** Groups between it and that one which are not shown. */
  skipped: number;
  level: number;
  /** The highest level inside it. */
  peak: number;
  edges: number;
  sides: ShownSide[];
  /** Row by row, a character for each cell: 35 + the shade of its highest bitruss number, or a space if empty. */
  cells: string;
}

export interface PageData {
  title: string;
  figures: { label: string; value: string }[];
  /** [from, to, edges] for ranges of bitruss numbers from 1 up. */
  histogram: [number, number, number][];
  edgesAtZero: number;
  maxBitruss: number;
  groups: ShownGroup[];
  leftOut: string[];
}

/** Shades run from 0 to this, on a log scale of the levels from a group's own to the highest inside it. */
export const enum Shade {
  Most = 24,
  FirstCharacter = 35,
}
