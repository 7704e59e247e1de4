// The forest of groups, with their sizes and members. Ids go by level, and within a level by where a group's own
// edges first appear in the input, so parents come first. The edges are laid out in preorder of their groups,
// which makes all the edges inside any group one range.

import type { EdgeList } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { passOver, scanRows } from "../edges/spill.js";
import type { Run } from "../runtime/run.js";
import { defineTask, inRanges, type Steps } from "../runtime/threads/task.js";
import { type Named, NO_GROUP, sortByKey } from "./name-groups.js";

export interface Side {
  /** The vertex of each edge, in the layout's order. */
  ends: Int32Array;
  /** By group: its distinct vertices. */
  sizes: Int32Array;
  /** A word for each vertex of the side, for any use. */
  marks: Int32Array;
}

/** The arrays are by group id. */
export interface Hierarchy extends Named {
  count: number;
  /** A group's edges are `edges` from `start` on, and its own, at its very level, come first. */
  start: Int32Array;
  edges: Int32Array;
  ownEdges: Int32Array;
  /** The groups in the layout's order. */
  preorder: Int32Array;
  /** By the graph's edge id: the group at the edge's own level, or NO_GROUP. */
  groupOfEdge: Int32Array;
  sides: [upper: Side, lower: Side];
}

/** Visits the rows, with each one's group, or NO_GROUP, in the place of its edge. */
function scanGroups(
  run: Run,
  list: EdgeList,
  groupOf: Int32Array,
  visit: (rows: Int32Array) => void,
): Promise<void> {
  const pass = passOver(run, list.spill);
  const copy = new Int32Array(Row.Words * pass.chunkRows);
  return run.team.here(
    scanRows(pass, (borrowed) => {
      const rows = copy.subarray(0, borrowed.length);
      rows.set(borrowed);
      for (let at = Row.Edge; at < rows.length; at += Row.Words) {
        rows[at] = groupOf[rows[at] & ~(rows[at] >> 31)] | (rows[at] >> 31);
      }
      visit(rows);
    }),
  );
}

interface SumJob {
  tree: Omit<Hierarchy, "sides">;
  side: Side;
  /** By vertex; 1 for each if absent. */
  weights?: Int32Array;
  sums: Int32Array;
}

/**
 * Sums the weights of each group's vertices. A vertex counts for each of its edges, less once in the smallest group
 * around two that follow each other. Sums may wrap around on the way, but not in the end.
 */
export const sumVertices = defineTask(
  import.meta.url,
  function* sumVertices({ tree, side, weights, sums }: SumJob): Steps<void> {
    const { parent, start, ownEdges, preorder } = tree;
    const { ends, marks: lastSeen } = side;
    lastSeen.fill(-1);
    // The groups around the current one, outermost first, and their starts.
    const around: number[] = [];
    const starts: number[] = [];
    for (const group of preorder) {
      while (around.length > 0 && around[around.length - 1] !== parent[group]) {
        around.pop();
        starts.pop();
      }
      around.push(group);
      starts.push(start[group]);
      sums[group] = 0;
      yield* inRanges(start[group], start[group] + ownEdges[group], (from, to) => {
        for (let at = from; at < to; at++) {
          const weight = weights ? weights[ends[at]] : 1;
          const seen = lastSeen[ends[at]];
          lastSeen[ends[at]] = at;
          sums[group] += weight;
          if (seen < starts[0]) continue;
          let depth = 0;
          for (let count = starts.length; count > 1; count -= count >> 1) {
            depth += (count >> 1) & ((starts[depth + (count >> 1)] - seen - 1) >> 31);
          }
          sums[around[depth]] -= weight;
        }
      });
    }
    for (let group = tree.count - 1; group >= 0; group--) {
      if (parent[group] !== NO_GROUP) sums[parent[group]] += sums[group];
    }
  },
);

/** Gives the groups their ids, and counts their own edges. `idOf` is by the name that a group had. */
async function numberGroups(
  run: Run,
  list: EdgeList,
  groupOf: Int32Array,
  named: Named,
): Promise<Named & { idOf: Int32Array; ownEdges: Int32Array }> {
  const { memory } = run;
  const count = named.level.length;
  const [edges, appeared, keys] = [0, 0, 0].map(() => memory.zeros(count));
  let seen = 0;
  await scanGroups(run, list, groupOf, (rows) => {
    for (let at = Row.Edge; at < rows.length; at += Row.Words) {
      if (rows[at] !== NO_GROUP && edges[rows[at]]++ === 0) appeared[seen++] = rows[at];
    }
  });
  for (let i = 0; i < count; i++) keys[i] = named.level[appeared[i]];
  const order = await run.team.here(sortByKey(memory, keys));
  const idOf = keys;
  const [level, parent, ownEdges] = [0, 0, 0].map(() => memory.ints(count));
  for (let id = 0; id < count; id++) {
    const group = appeared[order[id]];
    idOf[group] = id;
    level[id] = named.level[group];
    parent[id] = named.parent[group] === NO_GROUP ? NO_GROUP : idOf[named.parent[group]];
    ownEdges[id] = edges[group];
  }
  memory.free(edges, appeared, order, named.level, named.parent);
  return { level, parent, ownEdges, idOf };
}

/** `groupOf` is by the graph's edge id, and becomes the hierarchy's. */
export async function buildHierarchy(
  run: Run,
  list: EdgeList,
  groupOf: Int32Array,
  named: Named,
): Promise<Hierarchy> {
  const { memory, team } = run;
  const count = named.level.length;
  const { level, parent, ownEdges, idOf } = await numberGroups(run, list, groupOf, named);
  const [start, edges, next] = [0, 0, 0].map(() => memory.ints(count));
  edges.set(ownEdges);
  for (let group = count - 1; group >= 0; group--)
    if (parent[group] !== NO_GROUP) edges[parent[group]] += edges[group];
  let total = 0;
  for (let group = 0; group < count; group++) {
    start[group] = parent[group] === NO_GROUP ? total : next[parent[group]];
    if (parent[group] === NO_GROUP) total += edges[group];
    else next[parent[group]] += edges[group];
    next[group] = start[group] + ownEdges[group];
  }
  const preorder = await team.here(sortByKey(memory, start));

  const [upper, lower] = [list.upper, list.lower].map(
    ({ codes }): Side => ({
      ends: memory.ints(total),
      sizes: memory.ints(count),
      marks: memory.ints(codes.length),
    }),
  );
  next.set(start);
  await team.here(
    inRanges(0, groupOf.length, (from, to) => {
      for (let edge = from; edge < to; edge++)
        if (groupOf[edge] !== NO_GROUP) groupOf[edge] = idOf[groupOf[edge]];
    }),
  );
  run.meter.track(0.8, 0.8);
  await scanGroups(run, list, groupOf, (rows) => {
    for (let at = 0; at < rows.length; at += Row.Words) {
      if (rows[at + Row.Edge] === NO_GROUP) continue;
      const place = next[rows[at + Row.Edge]]++;
      upper.ends[place] = rows[at + Row.Upper];
      lower.ends[place] = rows[at + Row.Lower];
    }
  });
  memory.free(next, idOf);
  const tree = { count, level, parent, start, edges, ownEdges, preorder, groupOfEdge: groupOf };
  run.meter.track(0.9, 0.9);
  await Promise.all([upper, lower].map((side) => team.run(sumVertices, { tree, side, sums: side.sizes })));
  return { ...tree, sides: [upper, lower] };
}

export function freeHierarchy({ memory }: Run, { count: _, sides, ...arrays }: Hierarchy): void {
  memory.free(...Object.values(arrays), ...sides.flatMap((side) => Object.values(side)));
}
