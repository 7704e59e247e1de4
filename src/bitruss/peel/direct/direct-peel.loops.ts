// Removes edges one by one, finding the butterflies of each in its neighbourhood. No hub's list is walked for an edge
// whose other end has few neighbours: an edge at the hub is then searched for instead.

import { type Candidate, downPlace } from "../../../graph/candidate/candidate.loops.js";
import { Entry } from "../../../graph/candidate/entry.js";
import { lowerBound } from "../../../runtime/lower-bound.js";
import type { Real } from "../../../runtime/wasm/intrinsics.js";

/** A removed edge's support is the complement of its level; a closed edge's is too high to ever reach one. */
export interface Removing {
  /** Its down-lists are those of an `Adjacency`. */
  graph: Candidate;
  downEdges: Int32Array;
  /** 0 if `downEdges` is empty. */
  hasDownEdges: number;
  marks: Int32Array;
  support: Int32Array;
  stack: Int32Array;
  stackLength: number;
  /** Edges at the level that are still to be removed; more than the stack holds call for a recount. */
  waiting: number;
  level: number;
  removed: number;
  /** Entries of lists that were read. */
  steps: Real;
  updates: Real;
}

/** What it costs to search for an edge, in steps. */
const SEARCH_STEPS = 12;
const STRETCH_STEPS = 1 << 17;

function push(removing: Removing, edge: number): void {
  if (removing.waiting < removing.stackLength) removing.stack[removing.waiting] = edge;
  removing.waiting++;
}

/** Stacks those of some edges that are at the level; returns the least support of a living one, `before` at most. */
export function stackWeak(removing: Removing, from: number, to: number, before: number): number {
  const { support, level } = removing;
  let least = before;
  for (let edge = from; edge < to; edge++) {
    if (support[edge] < 0) continue;
    if (support[edge] < least) least = support[edge];
    if (support[edge] <= level) push(removing, edge);
  }
  return least;
}

/** A vertex's neighbours are numbered from 0: first its up-list, and then its down-list. */
function degreeAt(graph: Candidate, vertex: number): number {
  return (
    graph.upStart[vertex + 1] -
    graph.upStart[vertex] +
    downPlace(graph, vertex + 1) -
    downPlace(graph, vertex)
  );
}

/** @inline */
function neighbourAt(graph: Candidate, vertex: number, at: number): number {
  const beyond = graph.upStart[vertex] + at - graph.upStart[vertex + 1];
  return beyond < 0
    ? graph.up[graph.upStart[vertex] + at] >>> Entry.Shift
    : graph.down[graph.downStart[vertex] + beyond];
}

/** -1 if there is none. */
function edgeBetween(graph: Candidate, a: number, b: number): number {
  const { upStart, up } = graph;
  const to = Math.min(a, b);
  const end = upStart[Math.max(a, b) + 1];
  let edge = upStart[Math.max(a, b)];
  if (edge === end) return -1;
  for (let count = end - edge; count > 1; count -= count >> 1)
    edge += (count >> 1) & (((up[edge + (count >> 1)] >>> Entry.Shift) - to - 1) >> 31);
  return up[edge] >>> Entry.Shift === to ? edge : -1;
}

/** @inline */
function edgeAt(removing: Removing, vertex: number, at: number): number {
  const { graph } = removing;
  const beyond = graph.upStart[vertex] + at - graph.upStart[vertex + 1];
  if (beyond < 0) return graph.upStart[vertex] + at;
  const place = graph.downStart[vertex] + beyond;
  return removing.hasDownEdges === 0
    ? edgeBetween(graph, vertex, graph.down[place])
    : removing.downEdges[place];
}

function lose(removing: Removing, edge: number): void {
  if (--removing.support[edge] === removing.level) push(removing, edge);
}

/** The other three edges of a butterfly, if they are all there. */
function loseButterfly(removing: Removing, first: number, second: number, third: number): void {
  if ((second | third) < 0 || (removing.support[second] | removing.support[third]) < 0) return;
  lose(removing, first);
  lose(removing, second);
  lose(removing, third);
  removing.updates += 3;
}

/** For the edges (u, v) and `vw`: the butterflies with each x that u and w share. */
function closeWedge(removing: Removing, u: number, w: number, vw: number, marked: boolean): void {
  const { graph, marks } = removing;
  const degree = degreeAt(graph, w);
  if (marked && degree / SEARCH_STEPS <= degreeAt(graph, u)) {
    removing.steps += degree;
    for (let at = 0; at < degree; at++) {
      const mark = marks[neighbourAt(graph, w, at)];
      if (mark !== 0) loseButterfly(removing, vw, edgeAt(removing, w, at), mark - 1);
    }
    return;
  }
  const fewer = degree < degreeAt(graph, u) ? w : u;
  const count = degreeAt(graph, fewer);
  for (let at = 0; at < count; at++) {
    const own = edgeAt(removing, fewer, at);
    if (removing.support[own] >= 0)
      loseButterfly(removing, vw, own, edgeBetween(graph, u ^ w ^ fewer, neighbourAt(graph, fewer, at)));
  }
  const steps: Real = count;
  removing.steps += SEARCH_STEPS * steps;
}

function removeEdge(removing: Removing, edge: number): void {
  const { graph, support, marks } = removing;
  // The end that stores the edge is the one of lower degree in the whole graph.
  const v = lowerBound(graph.upStart, edge + 1, 0, graph.vertices + 1) - 1;
  const u = graph.up[edge] >>> Entry.Shift;
  const ofU = degreeAt(graph, u);
  const ofV = degreeAt(graph, v);
  support[edge] = ~removing.level;
  let searches: Real = 0;
  for (let at = 0; at < ofV; at++)
    if (neighbourAt(graph, v, at) !== u)
      searches += Math.min(ofU, degreeAt(graph, neighbourAt(graph, v, at)));
  const marked = searches * SEARCH_STEPS > 4.0 * ofU;
  for (let at = 0; marked && at < ofU; at++) {
    const ux = edgeAt(removing, u, at);
    if (support[ux] >= 0) marks[neighbourAt(graph, u, at)] = ux + 1;
  }
  for (let at = 0; at < ofV; at++) {
    const vw = edgeAt(removing, v, at);
    if (support[vw] >= 0) closeWedge(removing, u, neighbourAt(graph, v, at), vw, marked);
  }
  for (let at = 0; marked && at < ofU; at++) marks[neighbourAt(graph, u, at)] = 0;
  removing.steps += 32 + ofV + (marked ? ofU : 0);
}

/** Removes stacked edges for a while. */
export function removeStacked(removing: Removing): void {
  for (const until = removing.steps + STRETCH_STEPS; removing.steps < until; removing.removed++) {
    if (removing.waiting === 0 || removing.waiting > removing.stackLength) return;
    removeEdge(removing, removing.stack[--removing.waiting]);
  }
}
