import type { SliceLists, UpLists } from "../up-lists.js";
import { Entry } from "./entry.js";

const FAR_ENTRIES = 11;

export interface Thresholds {
  bounds: Int32Array;
  epsilon: number;
  /** Edges with a bound of at least this are closed; the others are open. */
  closedFrom: number;
}

export interface Candidate extends UpLists {
  vertices: number;
  edges: number;
  maxDegree: number;
  /** No vertex from this rank on is in an up-list, so none is the end of a wedge. */
  ends: number;
  /** The vertices before this rank have their wedges taken from the up-lists alone, and so have no down-lists. */
  hubs: number;
  /** For each of the ends, the edges that point up at it, except the first of an up-list, which starts no wedge. */
  downStart: Int32Array;
  down: Int32Array;
}

/** The vertices from `first` to `last`, whose up-lists have the candidate's edges from `from` to `to`. */
export interface Slice {
  first: number;
  last: number;
  from: number;
  to: number;
}

/** Where a vertex's down-list begins, and that of the vertex before it ends. */
export function downPlace(candidate: Candidate, vertex: number): number {
  return candidate.downStart[Math.min(vertex, candidate.ends)];
}

export function countAtLeast(bounds: Int32Array, from: number, to: number, least: number): number {
  let count = 0;
  for (let edge = from; edge < to; edge++) count += (least - 1 - bounds[edge]) >>> 31;
  return count;
}

/** Returns the highest rank in the copied up-lists, plus one. */
export function copyLists(graph: SliceLists, thresholds: Thresholds, slice: Slice, copy: UpLists): number {
  const { bounds, epsilon, closedFrom } = thresholds;
  const { first, last, to } = slice;
  const { upStart, up } = copy;
  const wholeStart = graph.upStart;
  const whole = graph.up;
  const { offset } = graph;
  let at = slice.from;
  let ends = 0;
  for (let vertex = first, edge = wholeStart[first]; vertex < last; vertex++) {
    const start = at;
    upStart[vertex] = start;
    // Every edge is written, and only those that belong move `at` on: no branch depends on a bound.
    for (const end = wholeStart[vertex + 1]; edge < end && at < to; edge++) {
      const bound = bounds[edge];
      const open = ((bound - closedFrom) >> 31) & Entry.Open;
      const far = ((start + FAR_ENTRIES - at) >> 31) & Entry.Far;
      up[at] = (whole[edge - offset] << Entry.Shift) | far | open | ((at - start - 1) >>> 31);
      at += (epsilon - 1 - bound) >>> 31;
    }
    if (at > start) ends = Math.max(ends, (up[at - 1] >>> Entry.Shift) + 1);
  }
  return ends;
}

/** Fills a range of `origin` with the open edges from `first` on. */
export function listOpen(
  thresholds: Thresholds,
  first: number,
  origin: Int32Array,
  from: number,
  to: number,
): void {
  const { bounds, epsilon, closedFrom } = thresholds;
  for (let at = from, edge = first; at < to; edge++) {
    origin[at] = edge;
    at += ((epsilon - 1 - bounds[edge]) & (bounds[edge] - closedFrom)) >>> 31;
  }
}
