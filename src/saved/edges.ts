// Questions about a saved graph's edges. An edge is known by its row, which is its place in the input's order.

import type { Asked } from "../edges/choice.js";
import { hasId } from "../edges/choice.js";
import type { SavedGraph } from "./graph.js";
import { Neighbour } from "./records.js";

/** -1 if there is no such edge. It reads the shorter of the two lists. */
export function rowBetween(graph: SavedGraph, upper: number, lower: number): number {
  const ends = [upper, lower];
  const side = Number(graph.degree(1, lower) < graph.degree(0, upper));
  for (const list of graph.neighbours(side, ends[side]))
    for (let at = 0; at < list.length; at += Neighbour.Words)
      if (list[at + Neighbour.Vertex] === ends[1 - side]) return list[at + Neighbour.Row];
  return -1;
}

/** In order: the edges at the vertices of one side, or between those of both. */
export function* rowsAt(graph: SavedGraph, asked: Asked): Generator<number> {
  const volumes = asked.map(
    (vertices, side) =>
      vertices?.reduce((sum, vertex) => sum + graph.degree(side, vertex), 0) ?? Number.POSITIVE_INFINITY,
  );
  const side = Number(volumes[1] < volumes[0]);
  const [own = [], others] = [asked[side], asked[1 - side]];
  function* listed(): Generator<number> {
    for (const vertex of own)
      for (const list of graph.neighbours(side, vertex))
        for (let at = 0; at < list.length; at += Neighbour.Words)
          if (!others || hasId(others, list[at + Neighbour.Vertex])) yield list[at + Neighbour.Row];
  }
  if (own.length === 1) return yield* listed();
  const rows = graph.ints(volumes[side]);
  let count = 0;
  for (const row of listed()) rows[count++] = row;
  yield* rows.subarray(0, count).sort();
}
