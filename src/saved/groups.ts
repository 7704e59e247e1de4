// Questions about a saved graph's groups. Their ids go by level, so parents come first.

import type { GroupChoice } from "../edges/choice.js";
import { distinctIds } from "../edges/choice.js";
import type { SavedGraph } from "./graph.js";
import { Group, SavedRow } from "./records.js";

/** What an id takes in a `Set` or a `Map`. */
const ENTRY_BYTES = 40;

/** The first group of at least this level. */
export function firstGroupFrom(graph: SavedGraph, level: number): number {
  let from = 0;
  for (let to = graph.groups; from < to; ) {
    const middle = (from + to) >>> 1;
    if (graph.ofGroup(middle, Group.Level) < level) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** From `first` on: the innermost groups of these vertices, and all those around them. */
export function groupsHolding(
  graph: SavedGraph,
  side: number,
  vertices: Iterable<number>,
  first: number,
): Set<number> {
  const groups = new Set<number>();
  for (const vertex of vertices) {
    for (const innermost of graph.details(side, vertex).innermost)
      for (
        let group = innermost;
        group >= first && !groups.has(group);
        group = graph.ofGroup(group, Group.Parent)
      )
        groups.add(group);
    graph.reserve(ENTRY_BYTES * groups.size);
  }
  return groups;
}

function* counting(from: number, to: number, descending: boolean): Generator<number> {
  for (let at = from; at < to; at++) yield descending ? from + to - 1 - at : at;
}

/** `highest` comes with the highest level first. */
function topOf(graph: SavedGraph, highest: Iterable<number>, top: number): number[] {
  const found: { id: number; level: number; edges: number }[] = [];
  for (const id of highest) {
    const level = graph.ofGroup(id, Group.Level);
    if (found.length >= top && level < found[top - 1].level) break;
    graph.reserve(2 * ENTRY_BYTES * found.push({ id, level, edges: graph.ofGroup(id, Group.Edges) }));
  }
  found.sort((a, b) => b.level - a.level || b.edges - a.edges || a.id - b.id);
  return found.slice(0, top).map(({ id }) => id);
}

/** As `chooseGroups` does for a graph in memory. The groups before `lowest` do not count. */
export function chooseSavedGroups(
  graph: SavedGraph,
  { asked, id, level, top }: GroupChoice,
  lowest = 0,
): Iterable<number> {
  const first = Math.max(lowest, firstGroupFrom(graph, level ?? 0));
  const [own, others] = asked.flatMap((vertices, side) =>
    vertices ? [groupsHolding(graph, side, vertices, first)] : [],
  );
  const holding =
    own && [...own].filter((group) => others?.has(group) ?? true).sort((a, b) => (top ? b - a : a - b));
  const outer = holding && new Set(holding.map((group) => graph.ofGroup(group, Group.Parent)));
  const isInnermost = (group: number): boolean =>
    outer ? !outer.has(group) : graph.ofGroup(group, Group.Edges) === graph.ofGroup(group, Group.OwnEdges);
  function* chosen(): Generator<number> {
    for (const group of holding ??
      counting(Math.max(first, id ?? 0), id === undefined ? graph.groups : id + 1, !!top)) {
      if (group !== (id ?? group)) continue;
      if (level ? graph.ofGroup(group, Group.Parent) < first : !top || id !== undefined || isInnermost(group))
        yield group;
    }
  }
  return top ? topOf(graph, chosen(), top) : chosen();
}

/** In order of first appearance. */
export function savedMembers(graph: SavedGraph, group: number, side: number): Int32Array {
  const [from, to] = [Group.MembersFrom, Group.MembersTo].map((field) => graph.ofGroup(group, field, side));
  return distinctIds(graph.pages.copy(graph.contents.sides[side].members, from, graph.ints(to - from)));
}

/** In input order, each with the innermost of the groups that holds it. */
export function* rowsOfGroups(
  graph: SavedGraph,
  groups: Iterable<number>,
): Generator<[row: number, group: number]> {
  const innermostOf = new Map([[-1, -1]]);
  for (const group of groups) graph.reserve(ENTRY_BYTES * innermostOf.set(group, group).size);
  const chosen = [...innermostOf.keys()].slice(1);
  function around(group: number): number {
    const path: number[] = [];
    let known = group;
    for (; !innermostOf.has(known); known = graph.ofGroup(known, Group.Parent)) path.push(known);
    for (const each of path) innermostOf.set(each, innermostOf.get(known) as number);
    return innermostOf.get(known) as number;
  }
  const outermost = chosen.filter((group) => around(graph.ofGroup(group, Group.Parent)) < 0);
  const rows = graph.ints(outermost.reduce((sum, group) => sum + graph.ofGroup(group, Group.Edges), 0));
  let filled = 0;
  for (const group of outermost) {
    const part = rows.subarray(filled, filled + graph.ofGroup(group, Group.Edges));
    filled += graph.pages.copy(graph.contents.groupRows, graph.ofGroup(group, Group.FirstRow), part).length;
  }
  for (const row of rows.sort()) yield [row, around(graph.ofRow(row, SavedRow.Group))];
}
