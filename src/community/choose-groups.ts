// Narrows the hierarchy to the groups that were asked for, and lists a group's members.

import type { Run } from "../runtime/run.js";
import type { Hierarchy, Side } from "./hierarchy.js";
import { NO_GROUP } from "./name-groups.js";

export interface Choice {
  /** By side: a vertex that a group must hold. */
  vertices: [number | undefined, number | undefined];
  /** Only this many innermost groups, the highest level first. */
  top?: number;
}

/** Group ids, in an array of the budget. */
export function chooseGroups({ memory }: Run, hierarchy: Hierarchy, { vertices, top }: Choice): Int32Array {
  const { count, parent, level, start, ownEdges, edges, sides } = hierarchy;
  // A bit for each side whose condition a group meets, and a third for having a chosen group inside it.
  const [BOTH, OUTER] = [3, 4];
  const flags = memory.zeros(count);
  for (let group = count - 1; group >= 0; group--) {
    for (let side = 0; side < 2; side++) {
      const vertex = vertices[side];
      const own =
        vertex !== undefined && sides[side].ends.subarray(start[group], start[group] + ownEdges[group]);
      if (own === false || own.includes(vertex as number)) flags[group] |= 1 << side;
    }
    if (parent[group] !== NO_GROUP)
      flags[parent[group]] |= flags[group] | (flags[group] === BOTH ? OUTER : 0);
  }
  let chosen = 0;
  for (let group = 0; group < count; group++) {
    if ((top === undefined ? flags[group] & BOTH : flags[group]) === BOTH) flags[chosen++] = group;
  }
  if (top === undefined) return memory.shrink(flags, chosen);
  // Ids already go by level, so only the levels that reach the top need sorting.
  let first = Math.max(0, chosen - top);
  while (first > 0 && level[flags[first - 1]] === level[flags[first]]) first--;
  flags.copyWithin(0, first, chosen);
  flags.subarray(0, chosen - first).sort((a, b) => level[b] - level[a] || edges[b] - edges[a] || a - b);
  return memory.shrink(flags, Math.min(top, chosen));
}

/** The vertices of a group on one side, in order of first appearance. Once for each group and side. */
export function* membersOf(
  { memory }: Run,
  { start, edges }: Hierarchy,
  side: Side,
  group: number,
): Generator<number> {
  const { ends, marks } = side;
  const members = memory.ints(side.sizes[group]);
  // The marks have so far held places in the layout, and -1.
  const stamp = -2 - group;
  for (let at = start[group], found = 0; found < members.length && at < start[group] + edges[group]; at++) {
    if (marks[ends[at]] !== stamp) members[found++] = ends[at];
    marks[ends[at]] = stamp;
  }
  yield* members.sort();
  memory.free(members);
}
