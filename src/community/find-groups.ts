// The groups of a decomposed graph: the k-wings of Sariyüce and Pinar, for every k.

import type { EdgeList } from "../edges/edge-sink.js";
import { candidateBytes, extract, freeCandidate, select } from "../graph/candidate/candidate.js";
import type { Graph, GraphSize } from "../graph/graph.js";
import { freeLists } from "../graph/list-file.js";
import type { Run } from "../runtime/run.js";
import { inRanges } from "../runtime/threads/task.js";
import { connectBlooms, connectingBytes } from "./connect-blooms.js";
import { buildHierarchy, type Hierarchy } from "./hierarchy.js";
import { NO_GROUP, nameGroups } from "./name-groups.js";

const BYTES_PER_GROUP = 56;

/** The least that finding groups needs beside the graph, whose own up-lists it frees. */
export function groupingBytes(graph: GraphSize, onDisk: boolean): number {
  const { vertices, edges, ends, maxDegree } = graph;
  const freed = 4 * vertices + (onDisk ? 0 : 4 * edges);
  return (
    candidateBytes(graph) + Math.max(4 * ends, 4 * edges + connectingBytes(edges, ends, maxDegree) - freed)
  );
}

/** What the groups themselves take at most. They are most, one for every four edges, in disjoint butterflies. */
export function hierarchyBytes({ edges }: GraphSize): number {
  return (BYTES_PER_GROUP * edges) / 4;
}

/** Frees the graph and its `numbers`. Groups below `lowest`, which is at least 1, are not looked for. */
export async function findGroups(
  run: Run,
  list: EdgeList,
  graph: Graph,
  numbers: Int32Array,
  lowest: number,
): Promise<Hierarchy> {
  const { memory, team, meter } = run;
  meter.track(0, 0);
  const candidate = await extract(run, await select(run, graph, numbers, lowest));
  freeLists(run, graph);
  const levels = memory.ints(candidate.edges, "high");
  let at = 0;
  await team.here(
    inRanges(0, numbers.length, (from, to) => {
      for (let edge = from; edge < to; edge++) if (numbers[edge] >= lowest) levels[at++] = numbers[edge];
    }),
  );
  const forest = await connectBlooms(run, candidate, levels);
  freeCandidate(run, candidate);

  const groupOf = memory.ints(candidate.edges);
  const named = await team.here(nameGroups(memory, forest, levels, groupOf));
  memory.free(forest, levels);
  const groupOfEdge = memory.ints(numbers.length, "high");
  at = 0;
  await team.here(
    inRanges(0, numbers.length, (from, to) => {
      for (let edge = from; edge < to; edge++)
        groupOfEdge[edge] = numbers[edge] >= lowest ? groupOf[at++] : NO_GROUP;
    }),
  );
  memory.free(groupOf, numbers);
  return buildHierarchy(run, list, groupOfEdge, named);
}
