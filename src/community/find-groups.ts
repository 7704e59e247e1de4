// The groups of a decomposed graph: the k-wings of Sariyüce and Pinar, for every k.

import type { GraphSize } from "../graph/build.js";
import { candidateBytes, extract, freeCandidate, select } from "../graph/candidate.js";
import type { Graph } from "../graph/graph.js";
import { withoutLending } from "../graph/lending.js";
import { inRanges } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import type { EdgeList } from "../spill/edge-sink.js";
import { connectBlooms, connectingBytes } from "./connect-blooms.js";
import { buildHierarchy, type Hierarchy } from "./hierarchy.js";
import { NO_GROUP, nameGroups } from "./name-groups.js";

/** The least that finding groups needs beside the graph, whose own up-lists it frees. */
export function groupingBytes(graph: GraphSize): number {
  const { vertices, edges, maxDegree } = graph;
  return candidateBytes(withoutLending(graph)) + connectingBytes(edges, vertices, maxDegree) - 4 * vertices;
}

/** Frees the graph, and overwrites `numbers`. Groups below `lowest`, which is at least 1, are not looked for. */
export async function findGroups(
  run: Run,
  list: EdgeList,
  decomposed: Graph,
  numbers: Int32Array,
  lowest: number,
): Promise<Hierarchy> {
  const { memory, team, meter } = run;
  const graph = withoutLending(decomposed);
  meter.enter("group");
  meter.track(0, 0);
  const candidate = await extract(run, await select(run, graph, numbers, lowest));
  // The graph's up-lists are done with; their array takes the numbers of the candidate's edges.
  const levels = graph.up.subarray(0, candidate.edges);
  let at = 0;
  await team.here(
    inRanges(0, numbers.length, (from, to) => {
      for (let edge = from; edge < to; edge++) if (numbers[edge] >= lowest) levels[at++] = numbers[edge];
    }),
  );
  memory.free(graph.upStart);
  const forest = await connectBlooms(run, candidate, levels);
  await freeCandidate(run, graph, candidate);

  const groupOf = memory.ints(candidate.edges);
  const named = await team.here(nameGroups(memory, forest, levels, groupOf));
  at = 0;
  await team.here(
    inRanges(0, numbers.length, (from, to) => {
      for (let edge = from; edge < to; edge++)
        numbers[edge] = numbers[edge] >= lowest ? groupOf[at++] : NO_GROUP;
    }),
  );
  memory.free(forest, groupOf, graph.up);
  const hierarchy = await buildHierarchy(run, list, numbers, named);
  memory.free(numbers);
  return hierarchy;
}
