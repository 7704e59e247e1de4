// A saved graph's vertices and groups as rows, which the commands and `open` share.

import type { Count } from "../../src/butterfly/per-vertex.js";
import { butterfliesAt } from "../../src/butterfly/per-vertex.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import type { SavedGraph } from "../../src/saved/graph.js";
import { Group } from "../../src/saved/records.js";
import type { Cell } from "../../src/write/table.js";
import { groupRow } from "../tables/groups.js";

/** In a column that has both sides, an id is a number only if all are. */
export function allNumeric({ contents }: SavedGraph): { numeric: boolean } {
  return { numeric: contents.sides.every(({ numeric }) => numeric) };
}

export function savedVertex(
  graph: SavedGraph,
  side: number,
  vertex: number,
): [side: "upper" | "lower", id: number | string] {
  return [SIDES[side], graph.label(side, vertex, allNumeric(graph).numeric)];
}

/** Its degree, its butterflies and its highest number. */
export function vertexFigures(
  graph: SavedGraph,
  side: number,
  vertex: number,
  minK = 0,
): [number, Count, number] {
  const { supports, innermost } = graph.details(side, vertex);
  const highest =
    innermost.length > 0
      ? graph.ofGroup(
          innermost.reduce((a, b) => Math.max(a, b)),
          Group.Level,
        )
      : 0;
  return [graph.degree(side, vertex), butterfliesAt(supports, 0), highest >= minK ? highest : 0];
}

/** The ids count from the group `first`, and the groups before it are no parents. */
export function groupCells(graph: SavedGraph, group: number, first = 0): Cell[] {
  const [level, parent, edges] = [Group.Level, Group.Parent, Group.Edges].map((field) =>
    graph.ofGroup(group, field),
  );
  const sizes = [0, 1].map((side) => graph.ofGroup(group, Group.Sizes, side));
  return groupRow(group - first, parent - first, level, sizes, edges);
}
