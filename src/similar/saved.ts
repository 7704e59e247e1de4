// The most similar vertices of one vertex of a saved graph. It reads the lists of that vertex's neighbours, and no others.

import { mix } from "../edges/hash.js";
import type { Steps } from "../runtime/threads/task.js";
import { inRanges } from "../runtime/threads/task.js";
import type { SavedGraph } from "../saved/graph.js";
import { Neighbour } from "../saved/records.js";
import { Match, noteLevel, offer, sortBest } from "./best.loops.js";
import type { Ranking, Similar } from "./ranking.js";
import { similarAt } from "./ranking.js";

/** Counts by vertex, in room for those that can be met. A slot is a vertex plus 1, and its count. */
class Tally {
  readonly slots: Int32Array;

  constructor(graph: SavedGraph, most: number) {
    this.slots = graph.ints(2 * 2 ** Math.ceil(Math.log2(1.5 * most + 2)));
  }

  /** The place of a vertex's count. */
  placeOf(vertex: number): number {
    const { slots } = this;
    let slot = (2 * mix(vertex)) & (slots.length - 1);
    while (slots[slot] !== vertex + 1 && slots[slot] !== 0) slot = (slot + 2) & (slots.length - 1);
    slots[slot] = vertex + 1;
    return slot + 1;
  }
}

export function* savedSimilar(
  graph: SavedGraph,
  side: number,
  vertex: number,
  ranking: Ranking,
): Steps<Similar[]> {
  /** Visits each path's far end, with the rows of its two edges. */
  function* eachPath(visit: (other: number, ownRow: number, otherRow: number) => void): Steps<void> {
    for (const own of graph.neighbours(side, vertex))
      for (let middle = 0; middle < own.length; middle += Neighbour.Words)
        for (const list of graph.neighbours(1 - side, own[middle + Neighbour.Vertex])) {
          for (let at = 0; at < list.length; at += Neighbour.Words)
            visit(list[at + Neighbour.Vertex], own[middle + Neighbour.Row], list[at + Neighbour.Row]);
          yield;
        }
  }
  let paths = 0;
  for (const own of graph.neighbours(side, vertex)) {
    for (let at = 0; at < own.length; at += Neighbour.Words)
      paths += graph.degree(1 - side, own[at + Neighbour.Vertex]);
    yield;
  }
  const most = Math.min(paths, graph.contents.sides[side].vertices);
  const tally = new Tally(graph, most);
  const met = graph.ints(most);
  let count = 0;
  yield* eachPath((other) => {
    if (tally.slots[tally.placeOf(other)]++ === 0 && other !== vertex) met[count++] = other;
  });

  const top = Math.min(ranking.top, count);
  const matches = graph.ints(Match.Words * top);
  const best = { ...ranking, top, matches, degree: graph.degree(side, vertex), start: 0, count: 0, floor: 0 };
  // In order, so that their degrees are read page by page.
  met.subarray(0, count).sort();
  yield* inRanges(
    0,
    count,
    (from, to) => {
      for (const other of met.subarray(from, to))
        offer(best, other, tally.slots[tally.placeOf(other)], graph.degree(side, other));
    },
    4096,
  );
  sortBest(best);
  // From here on a match's count is the complement of its place.
  for (let at = 0; at < Match.Words * best.count; at += Match.Words)
    if (matches[at + Match.Shared] > 1) tally.slots[tally.placeOf(matches[at + Match.Other])] = ~at;
  yield* eachPath((other, ownRow, otherRow) => {
    const place = ~tally.slots[tally.placeOf(other)];
    if (place >= 0) noteLevel(matches, place, Math.min(graph.numberOf(ownRow), graph.numberOf(otherRow)));
  });
  return Array.from({ length: best.count }, (_, at) =>
    similarAt(ranking.measure, best.degree, matches, 0, at + 1),
  );
}
