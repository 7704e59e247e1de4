// The innermost groups that hold each vertex. The edges are walked in preorder of their groups, so a vertex's group is
// innermost unless its next group lies inside it.

import { Detail } from "../saved/records.js";

export interface Innermost {
  /** See `Hierarchy` and its `Side`. */
  preorder: Int32Array;
  start: Int32Array;
  edges: Int32Array;
  ownEdges: Int32Array;
  ends: Int32Array;
  /** By vertex: the group of its latest edge, or -1. */
  latest: Int32Array;
  /** By vertex and by group: first the pairs that each has, and then the places of its next ones. */
  byVertex: Int32Array;
  byGroup: Int32Array;
  /** 0 while the pairs are only counted. */
  filling: number;
  details: Int32Array;
  members: Int32Array;
  /** The place in `preorder` that the walk has come to. */
  rank: number;
}

function notePair(job: Innermost, vertex: number, group: number): void {
  const detail = job.byVertex[vertex]++;
  const member = job.byGroup[group]++;
  if (job.filling === 0) return;
  job.details[detail] = group;
  job.members[member] = vertex;
}

export function walkEnds(job: Innermost, from: number, to: number): void {
  const { preorder, start, edges, ownEdges, ends, latest } = job;
  for (let at = from; at < to; at++) {
    if (at === start[preorder[job.rank]] + ownEdges[preorder[job.rank]]) job.rank++;
    const group = preorder[job.rank];
    const before = latest[ends[at]];
    latest[ends[at]] = group;
    if (before >= 0 && before !== group && at >= start[before] + edges[before])
      notePair(job, ends[at], before);
  }
}

/** After the walk, each vertex's latest group is innermost too. */
export function endWalk(job: Innermost, from: number, to: number): void {
  const { latest } = job;
  for (let vertex = from; vertex < to; vertex++)
    if (latest[vertex] >= 0) notePair(job, vertex, latest[vertex]);
}

/** Turns the counts into the places of the vertices' first groups; returns the words so far. */
export function placeDetails(byVertex: Int32Array, before: number, from: number, to: number): number {
  let words = before;
  for (let vertex = from; vertex < to; vertex++) {
    const pairs = byVertex[vertex];
    if (pairs > 0) words += Detail.Groups;
    byVertex[vertex] = words;
    words += pairs;
  }
  return words;
}

export function addSupports(
  starts: Int32Array,
  sums: Int32Array,
  details: Int32Array,
  from: number,
  to: number,
): void {
  for (let vertex = from; vertex < to; vertex++) {
    if (starts[vertex] === starts[vertex + 1]) continue;
    details[starts[vertex] + Detail.Supports] = sums[2 * vertex];
    details[starts[vertex] + Detail.Supports + 1] = sums[2 * vertex + 1];
  }
}
