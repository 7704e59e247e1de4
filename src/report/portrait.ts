// One group as the page shows it: its first members, and its adjacency matrix in a bounded number of cells.
// Its edges are walked from the highest level down, so vertices come in the order of their own highest levels.

import type { Hierarchy } from "../community/hierarchy.js";
import type { Names } from "../edges/labels/labels.js";
import { Row } from "../edges/row.js";
import { type Pass, scanRows } from "../edges/spill.js";
import { lowerBound } from "../runtime/lower-bound.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import { type Member, Shade, type ShownGroup } from "./data.js";

const MATRIX = 72;
/** Each of these may bring a long label, which is garbage until the next pause. */
const STEP_EDGES = 128;

export interface Labelling {
  labels: ((vertex: number) => number | string)[];
  names: Names;
  /** Members to list for a side of a group, and characters to keep of a label. */
  members: number;
  characters: number;
}

/** Single vertices while they fit; else bins that widen towards the weak end, so that the core stays visible. */
export function binsOf(size: number): number[] {
  if (size <= MATRIX) return Array.from({ length: size + 1 }, (_, i) => i);
  const power = Math.max(1, Math.log(size) / Math.log(MATRIX));
  return Array.from(
    { length: MATRIX + 1 },
    (_, i) => i + Math.round((size - MATRIX) * (i / MATRIX) ** power),
  );
}

function shortened(label: string, characters: number): string {
  if (label.length <= characters) return label;
  // A copy, since a slice would keep the whole label alive.
  return Buffer.from(`${label.slice(0, characters).replace(/\p{Surrogate}$/u, "")}…`).toString();
}

export function shortMember(
  { labels, names, characters }: Labelling,
  side: number,
  vertex: number,
): Pick<Member, "label" | "name"> {
  const name = names[side]?.(vertex);
  return {
    label: shortened(String(labels[side](vertex)), characters),
    name: name ? shortened(name, characters) : undefined,
  };
}

/** The groups inside `id`, itself included, the highest level first. */
function inside({ preorder, start, edges }: Hierarchy, id: number): Int32Array {
  const first = preorder.indexOf(id);
  let end = first;
  while (end < preorder.length && start[preorder[end]] < start[id] + edges[id]) end++;
  return preorder.slice(first, end).sort().reverse();
}

export interface Portrait {
  shown: Omit<ShownGroup, "parent" | "skipped" | "cells">;
  cells: Buffer;
  /** By side: the vertices that have a row or a column to themselves, each with that. */
  singles: [vertex: number, bin: number][][];
}

/** The sides' marks must all be -1, and are again afterwards. */
export function* portrait(hierarchy: Hierarchy, id: number, labelling: Labelling): Steps<Portrait> {
  const { level, start, ownEdges, edges } = hierarchy;
  const groups = inside(hierarchy, id);
  const peak = level[groups[0]];
  const sides = hierarchy.sides.map(({ sizes }) => ({
    size: sizes[id],
    members: [] as Member[],
    bins: binsOf(sizes[id]),
  }));
  const bins = sides.map((side) => Int32Array.from(side.bins));
  const seen = [0, 0];
  const singles: Portrait["singles"] = [[], []];
  const binOf = (side: number, at: number, k: number): number => {
    const { ends, marks } = hierarchy.sides[side];
    const { members } = sides[side];
    const vertex = ends[at];
    const isNew = marks[vertex] < 0;
    if (isNew) {
      marks[vertex] = seen[side]++;
      if (members.length < labelling.members) {
        members.push({
          ...shortMember(labelling, side, vertex),
          level: k,
          degree: 0,
        });
      }
    }
    if (marks[vertex] < members.length) members[marks[vertex]].degree++;
    const bin = lowerBound(bins[side], marks[vertex] + 1, 0, bins[side].length) - 1;
    if (isNew && bins[side][bin + 1] - bins[side][bin] === 1) singles[side].push([vertex, bin]);
    return bin;
  };
  const width = bins[1].length - 1;
  const cells = Buffer.alloc((bins[0].length - 1) * width, Shade.Empty);
  for (const group of groups) {
    const k = level[group];
    const shade =
      peak === level[id] ? Shade.Most : (Shade.Most * Math.log(k / level[id])) / Math.log(peak / level[id]);
    const character = Shade.FirstCharacter + Math.round(shade);
    yield* inRanges(
      start[group],
      start[group] + ownEdges[group],
      (from, to) => {
        for (let at = from; at < to; at++) {
          const cell = binOf(0, at, k) * width + binOf(1, at, k);
          if (cells[cell] < character) cells[cell] = character;
        }
      },
      STEP_EDGES,
    );
  }
  for (const { ends, marks } of hierarchy.sides) {
    yield* inRanges(start[id], start[id] + edges[id], (from, to) => {
      for (let at = from; at < to; at++) marks[ends[at]] = -1;
    });
  }
  return { shown: { id, level: level[id], peak, edges: edges[id], sides }, cells, singles };
}

/** Marks the empty cells whose two vertices have an edge all the same, in one pass over the graph. */
export function markOutsideEdges(pass: Pass, portraits: Portrait[]): Steps<void> {
  const [upper, lower] = [0, 1].map((side) => {
    const places = new Map<number, Map<Portrait, number>>();
    for (const each of portraits)
      for (const [vertex, bin] of each.singles[side])
        places.set(vertex, (places.get(vertex) ?? new Map()).set(each, bin));
    return places;
  });
  return scanRows(pass, (rows) => {
    for (let at = 0; at < rows.length; at += Row.Words) {
      const inRows = upper.get(rows[at + Row.Upper]);
      const inColumns = inRows && lower.get(rows[at + Row.Lower]);
      for (const [each, row] of inColumns ? inRows : []) {
        const cell = row * (each.shown.sides[1].bins.length - 1) + (inColumns?.get(each) ?? Number.NaN);
        if (each.cells[cell] === Shade.Empty) each.cells[cell] = Shade.Outside;
      }
    }
  });
}
