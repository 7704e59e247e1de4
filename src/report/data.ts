// What the page is drawn from. It is embedded as JSON, and is no stored format: only its own page reads it.

import { mix } from "../edges/hash.js";

export interface Member {
  label: string;
  name?: string;
  /** In a group: the highest bitruss number among its edges there. */
  level?: number;
  /** Its edges in the group or the ring. */
  degree: number;
  /** In a ring: its edges in the whole graph, and the first of its rows, those in the ring first. */
  total?: number;
  acts?: Act[];
  /** Its rows in the log. */
  rows?: number;
}

/** However large the page, a side lists this many members, if it has them. */
export const ALWAYS_LISTED = 20;

export function memberText({ label, name }: Pick<Member, "label" | "name">): string {
  return name === undefined ? label : `${label} (${name})`;
}

/** A row of the log: its other end, as the place of a member that is always listed, or else as text; and its time in seconds. */
export type Act = [other: number | string, inside: 0 | 1, time?: number | null, rating?: number | null];

export interface ShownSide {
  size: number;
  /** The first of them, the strongest first; this is also the order of the matrix. */
  members: Member[];
  /** Where each row or column of the matrix starts in that order, and `size` at the end. */
  bins: number[];
}

export function isCut({ size, members }: ShownSide): boolean {
  return members.length < size || members.some(({ label }) => label.endsWith("…"));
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
  /** Its accounts that have no edge outside it. */
  devoted: number;
  when?: { window: number; from: number; to: number };
  /** Means: the ring's, and that of the other rows of its items, if there are any. `ways` counts its low, middle and high ones. */
  ratings?: { own: number; others?: number; ways: number[]; scale: [number, number] };
  /** The rows of its items, in equal steps of seconds. */
  timeline?: { from: number; step: number; own: number[]; others: number[] };
}

/** A ring's whole list of members, for the download. */
export interface Roster {
  score: number;
  sides: [id: string, edges: number, degree: number, name?: string][][];
}

/** Which rings and shown groups hold each vertex of a side, by `signOf` its id. */
export interface Directory {
  /** Vertices with the same holders: their signs, one after the other, in Base64. Rings go by rank. */
  entries: { rings: number[]; groups: number[]; signs: string }[];
  /** It has every vertex of the log, or else of every ring and shown group, or of every ring, or not even those. */
  has: "log" | "groups" | "rings" | "some";
}

export const SIGN_BYTES = 5;

/** A 40-bit hash. An id that is not there is taken for one that is, once in five million searches at the most. */
export function signOf(label: string): number[] {
  let [low, high] = [0x811c9dc5, label.length];
  for (let at = 0; at < label.length; at++) {
    low = mix(low ^ label.charCodeAt(at));
    high = mix(high + low);
  }
  return [low, low >> 8, low >> 16, low >> 24, high].map((byte) => byte & 255);
}

export interface PageData {
  title: string;
  figures: { label: string; value: string }[];
  /** The names of the two columns. */
  sideNames: string[];
  /** What their vertices are called, in the plural. */
  nouns: string[];
  /** [from, to, edges] for ranges of bitruss numbers from 1 up. */
  histogram: [number, number, number][];
  edgesAtZero: number;
  maxBitruss: number;
  minK: number;
  /** Absent if they were not looked for. */
  rings?: ShownRing[];
  /** Those that are not shown included. */
  ringCount: number;
  /** Of the first rings, as many as fit. */
  rosters: Roster[];
  /** By side. */
  directories: Directory[];
  /** Some rows of the input were left out. */
  filtered: boolean;
  groups: ShownGroup[];
  /** Those that are not shown included. */
  groupCount: number;
  leftOut: string[];
  /** For commands that the page suggests: the input and the flags that it was read with, as a shell takes them. */
  source: string;
  /** The same for `rings`. */
  ringSource: string;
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
