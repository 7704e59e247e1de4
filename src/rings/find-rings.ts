// Rings by their edges alone: blocks of the graph that are far denser than their members' degrees explain. Seeds come from
// decomposing (seeds.ts); each is refined (refine.ts) and scored (score.ts).

import { type EdgeList, vertexCount } from "../edges/edge-sink.js";
import { degreeOf, listNeighbours, neighboursBytes } from "../graph/neighbours.js";
import type { ListStore, StoredList } from "../runtime/list-store.js";
import type { Run } from "../runtime/run.js";
import { Refiner } from "./refine.js";
import type { FoundRing } from "./ring.js";
import { keyOf } from "./ring.js";
import { fittedEdges, fitWeights } from "./saturation.js";
import { scoreOf, sizesOf } from "./score.js";

/** Refining stops after so many passes over the edges, or reads in a small graph. Later seeds are judged as they stand. */
const REFINING = { passes: 100, reads: 2e8 };

/** The seeds come with the most promising first. The rings may overlap. Leaves the list, and the budget, as they were. */
export async function findRings(
  run: Run,
  list: EdgeList,
  store: ListStore,
  seeds: StoredList[][],
): Promise<FoundRing[]> {
  const { memory, team, meter } = run;
  const whole = sizesOf(list);
  if (seeds.length === 0) return [];
  memory.require(neighboursBytes(list) + 12 * vertexCount(list), "refining rings");
  const graph = await listNeighbours(run, list);
  const refiner = new Refiner(run, graph, whole);
  const weights = await team.here(
    fitWeights(whole, (side, vertex) => degreeOf(graph, vertex + side * whole.upper)),
  );
  function* degreesOf(members: Int32Array): Generator<number> {
    for (const vertex of members) yield degreeOf(graph, vertex);
  }
  async function storeEdges(side: number): Promise<StoredList> {
    const counts = memory.ints(refiner.members[side].sort().length);
    await team.here(
      refiner.edgesOf(side, (place, edges) => {
        counts[place] = edges;
      }),
    );
    const stored = store.put(counts);
    memory.free(counts);
    return stored;
  }
  const allowed = Math.max(REFINING.reads, REFINING.passes * whole.edges);
  const rings = new Map<string, FoundRing>();
  for (const [index, seed] of seeds.entries()) {
    meter.track(index / seeds.length, index / seeds.length);
    // A seed that dissolves when it is refined may stand as it is.
    for (const way of refiner.work < allowed ? [refiner.refine, refiner.measure] : [refiner.measure]) {
      refiner.load(seed.map((members) => store.read(members)));
      const block = await team.here(way.call(refiner));
      const score = scoreOf(block, whole);
      if (score <= 0) continue;
      if (scoreOf({ ...block, expected: fittedEdges(weights, refiner.members.map(degreesOf)) }, whole) <= 0)
        continue;
      const key = keyOf(block, refiner.members);
      if (rings.has(key)) break;
      const memberEdges = [await storeEdges(0), await storeEdges(1)];
      rings.set(key, {
        ...block,
        score,
        memberEdges,
        members: refiner.unload().map((ids) => store.put(ids)),
      });
      break;
    }
  }
  refiner.close();
  memory.free(graph.start, graph.to);
  return [...rings.values()];
}
