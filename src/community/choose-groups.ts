// Narrows the hierarchy to the groups that were asked for, and lists a group's members.

import type { GroupChoice } from "../edges/choice.js";
import { hasId } from "../edges/choice.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import type { Hierarchy, Side } from "./hierarchy.js";
import { NO_GROUP } from "./name-groups.js";

/** Group ids, in an array of the budget. */
export function chooseGroups(
  { memory }: Run,
  hierarchy: Hierarchy,
  { asked, id, level: wantedLevel, top }: GroupChoice,
): Int32Array {
  const { count, parent, level, start, ownEdges, edges, sides } = hierarchy;
  // A bit for each side whose condition a group meets, and a third for having a chosen group inside it.
  const [BOTH, OUTER] = [3, 4];
  const flags = memory.zeros(count);
  const meets = (side: number, group: number): boolean =>
    !asked[side] ||
    sides[side].ends
      .subarray(start[group], start[group] + ownEdges[group])
      .some((end) => hasId(asked[side] as Int32Array, end));
  for (let group = count - 1; group >= 0; group--) {
    for (let side = 0; side < 2; side++) if (meets(side, group)) flags[group] |= 1 << side;
    if (parent[group] !== NO_GROUP)
      flags[parent[group]] |= flags[group] | (flags[group] === BOTH ? OUTER : 0);
  }
  let chosen = 0;
  for (let group = 0; group < count; group++) {
    const fits = wantedLevel
      ? level[group] >= wantedLevel && (parent[group] === NO_GROUP || level[parent[group]] < wantedLevel)
      : top === undefined || id !== undefined || flags[group] === BOTH;
    if ((flags[group] & BOTH) === BOTH && fits && group === (id ?? group)) flags[chosen++] = group;
  }
  if (top === undefined) return memory.shrink(flags, chosen);

  // Ids already go by level, so only the levels that reach the top need sorting.
  let first = Math.max(0, chosen - top);
  while (first > 0 && level[flags[first - 1]] === level[flags[first]]) first--;
  flags.copyWithin(0, first, chosen);
  flags.subarray(0, chosen - first).sort((a, b) => level[b] - level[a] || edges[b] - edges[a] || a - b);
  return memory.shrink(flags, Math.min(top, chosen));
}

/**
 * By the graph's edge id: the bitruss number of each edge of a chosen group, else 0, and its innermost chosen group.
 * The second array is the hierarchy's `groupOfEdge`, overwritten.
 */
export function* edgesOfGroups(
  { memory }: Run,
  { count, parent, level, groupOfEdge }: Hierarchy,
  chosen: Int32Array,
): Steps<Int32Array[]> {
  const innermost = memory.ints(count).fill(NO_GROUP);
  for (const group of chosen) innermost[group] = group;
  for (let group = 0; group < count; group++)
    if (innermost[group] === NO_GROUP && parent[group] !== NO_GROUP)
      innermost[group] = innermost[parent[group]];
  const numbers = memory.ints(groupOfEdge.length);
  yield* inRanges(0, numbers.length, (from, to) => {
    for (let edge = from; edge < to; edge++) {
      const own = groupOfEdge[edge];
      groupOfEdge[edge] = own === NO_GROUP ? NO_GROUP : innermost[own];
      numbers[edge] = groupOfEdge[edge] === NO_GROUP ? 0 : level[own];
    }
  });
  memory.free(innermost);
  return [numbers, groupOfEdge];
}

/** The vertices of a group on one side, in order of first appearance. Once for each group and side; the caller frees them. */
export function listMembers(
  { memory }: Run,
  { start, edges }: Hierarchy,
  side: Side,
  group: number,
): Int32Array {
  const { ends, marks } = side;
  const members = memory.ints(side.sizes[group]);
  // The marks have so far held places in the layout, and -1.
  const stamp = -2 - group;
  for (let at = start[group], found = 0; found < members.length && at < start[group] + edges[group]; at++) {
    if (marks[ends[at]] !== stamp) members[found++] = ends[at];
    marks[ends[at]] = stamp;
  }
  return members.sort();
}

export function* membersOf(run: Run, hierarchy: Hierarchy, side: Side, group: number): Generator<number> {
  const members = listMembers(run, hierarchy, side, group);
  yield* members;
  run.memory.free(members);
}
