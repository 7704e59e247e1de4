// Picks the groups that the page shows. A hierarchy can have millions of groups, in chains thousands deep, so it
// takes the densest innermost groups and the largest outermost ones, and thins the chains between them.

import { chooseGroups } from "../community/choose-groups.js";
import type { Hierarchy } from "../community/hierarchy.js";
import { NO_GROUP } from "../community/name-groups.js";
import type { Run } from "../runtime/run.js";

const INNERMOST = 60;
const LARGEST = 20;
const MOST_GROUPS = 200;
const MOST_DEPTH = 14;

interface Outlined {
  id: number;
  parent: number;
  skipped: number;
}

/** Keeps a group if it is one of `musts`, or differs enough from the last one kept around it. */
function thin(
  { count, parent, level, edges }: Hierarchy,
  onPath: Int32Array,
  musts: Set<number>,
  step: number,
): Outlined[] {
  const kept: Outlined[] = [];
  /** For each group on a path: the nearest kept group at or around it, and the groups passed since. */
  const nearest = new Map<number, [number, number]>();
  for (let id = 0; id < count; id++) {
    if (!onPath[id]) continue;
    const [around, skipped] = nearest.get(parent[id]) ?? [NO_GROUP, 0];
    const keep =
      around === NO_GROUP ||
      musts.has(id) ||
      (edges[around] / edges[id]) * Math.sqrt(level[id] / level[around]) >= step;
    nearest.set(id, keep ? [id, 0] : [around, skipped + 1]);
    if (keep) kept.push({ id, parent: around, skipped });
  }
  return kept;
}

function depthOf(groups: Outlined[]): number {
  const depths = new Map<number, number>();
  for (const { id, parent } of groups) depths.set(id, (depths.get(parent) ?? 0) + 1);
  return [...depths.values()].reduce((most, depth) => Math.max(most, depth), 0);
}

/** Parents come first. */
export function outline(run: Run, hierarchy: Hierarchy): Outlined[] {
  const { count, parent, edges } = hierarchy;
  const innermost = chooseGroups(run, hierarchy, { asked: [], top: INNERMOST });
  let largest: number[] = [];
  for (let id = 0; id < count; id++) {
    if (parent[id] !== NO_GROUP || (largest.length === LARGEST && edges[id] <= edges[largest[LARGEST - 1]]))
      continue;
    largest = [...largest, id].sort((a, b) => edges[b] - edges[a]).slice(0, LARGEST);
  }
  const musts = new Set([...innermost, ...largest]);
  const onPath = run.memory.zeros(count);
  for (const must of musts)
    for (let id = must; id !== NO_GROUP && !onPath[id]; id = parent[id]) onPath[id] = 1;
  let groups = thin(hierarchy, onPath, musts, 1);
  for (let step = 1.05; groups.length > MOST_GROUPS || depthOf(groups) > MOST_DEPTH; step **= 1.15) {
    groups = thin(hierarchy, onPath, musts, step);
  }
  run.memory.free(innermost, onPath);
  return groups;
}
