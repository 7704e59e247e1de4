// Rings: blocks of the graph that are far denser than their members' degrees explain. Seeds come from decomposing
// (seeds.ts); each is refined (refine.ts) and scored (score.ts); and of those that mostly overlap, the best stays.

import { type EdgeList, vertexCount } from "../edges/edge-sink.js";
import { listNeighbours, neighboursBytes } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import type { MemberStore, StoredList } from "./member-store.js";
import { Refiner } from "./refine.js";
import { fittedEdges, fitWeights } from "./saturation.js";
import { type Block, scoreOf, sizesOf } from "./score.js";

export interface FoundRing extends Block {
  score: number;
  /** By side: vertex ids in order, and the edges that each has in the ring. */
  members: StoredList[];
  memberEdges: StoredList[];
}

/** The best `top`, the best first. Leaves the list, and the budget, as they were. */
export async function findRings(
  run: Run,
  list: EdgeList,
  store: MemberStore,
  seeds: StoredList[][],
  top: number,
): Promise<FoundRing[]> {
  const { memory, team, meter } = run;
  const whole = sizesOf(list);
  if (seeds.length === 0) return [];
  memory.require(neighboursBytes(list) + 12 * vertexCount(list), "refining rings");
  const graph = await listNeighbours(run, list);
  const refiner = new Refiner(run, graph, whole);
  const blocks: Omit<FoundRing, "memberEdges">[] = [];
  const weights = await team.here(fitWeights(graph));
  for (const [index, seed] of seeds.entries()) {
    meter.track(index / seeds.length, index / seeds.length);
    // A seed that dissolves when it is refined may stand as it is.
    for (const way of [refiner.refine, refiner.measure]) {
      refiner.load(seed.map((members) => store.read(members)));
      const block = await team.here(way.call(refiner));
      const score = scoreOf(block, whole);
      if (
        score <= 0 ||
        scoreOf({ ...block, expected: fittedEdges(graph, weights, refiner.members) }, whole) <= 0
      )
        continue;
      blocks.push({ ...block, score, members: refiner.unload().map((ids) => store.put(ids)) });
      break;
    }
  }

  const rings: FoundRing[] = [];
  for (const block of blocks.sort((a, b) => b.score - a.score)) {
    if (rings.length === top) break;
    await team.breathe();
    refiner.load(block.members.map((members) => store.read(members)));
    const better = rings.map((ring) =>
      ring.members.map((members) => ({ length: members.length, ids: store.read(members) })),
    );
    if (refiner.overlaps(better)) continue;
    const memberEdges: StoredList[] = [];
    for (const [side, { length }] of block.members.entries()) {
      const counts = memory.ints(length);
      await team.here(
        refiner.edgesOf(side, (place, edges) => {
          counts[place] = edges;
        }),
      );
      memberEdges.push(store.put(counts));
      memory.free(counts);
    }
    rings.push({ ...block, memberEdges });
  }
  refiner.close();
  memory.free(graph.start, graph.to);
  return rings;
}
