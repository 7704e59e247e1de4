// BiT-BS (Algorithm 1): no index. The butterflies of each removed edge are found by walking its neighbourhood.

import type { Problem } from "../bitruss/problem.js";
import { adjacencyBytes, makeAdjacency } from "../graph/candidate/adjacency.js";
import { candidateBytes, extract, freeCandidate, select } from "../graph/candidate/candidate.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { Buckets, bucketBytes } from "./buckets.js";
import { ButterflyFinder } from "./butterfly-finder.js";

export async function* bitBs(run: Run, { graph, bounds, whole, effort }: Problem): AsyncGenerator<number> {
  const { memory, team, meter } = run;
  const { edges, vertices } = graph;
  const later = bucketBytes(edges, whole.maxSupport) + 4 * edges;
  const bytes = candidateBytes(graph) + adjacencyBytes(vertices) + later;
  memory.require(bytes, "bit-bs", "raise --memory, or use --algorithm auto");
  const candidate = await extract(run, await select(run, graph, bounds, 0));
  const adjacency = await team.here(makeAdjacency(memory, candidate, later));
  // Line 1, the counting, has left the supports in `bounds`. An edge's support stops changing when it is assigned.
  const buckets = new Buckets(memory, bounds, whole.maxSupport);
  const present = memory.zeros(edges);
  const finder = new ButterflyFinder(adjacency, present, (other) => buckets.lower(other, 1)); // lines 6-8
  let assigned = 0;
  meter.track(0, 1, () => assigned / edges);
  function* peel(): Steps<void> {
    yield* buckets.fill(0);
    for (; buckets.advance(); assigned++) {
      const edge = buckets.take(); // lines 2-3
      present[edge] = -1; // line 9
      finder.around(edge); // lines 4-5
      yield;
    }
  }
  await team.here(peel());
  Object.assign(effort, { iterations: 1, supportUpdates: buckets.updates });
  buckets.free();
  freeCandidate(run, candidate);
  memory.free(present, adjacency.marks, adjacency.down);
  yield 0;
}
