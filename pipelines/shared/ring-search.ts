// The search for rings, which `rings` and `report` share: decompose each rung of the ladder, take its best groups as
// seeds, and refine those on the whole graph.

import { engineBytes } from "../../src/bitruss/engine.js";
import { findGroups } from "../../src/community/find-groups.js";
import { freeHierarchy, type Hierarchy } from "../../src/community/hierarchy.js";
import { type EdgeList, vertexCount } from "../../src/edges/edge-sink.js";
import type { Spill } from "../../src/edges/spill.js";
import { copyRows, freeSpill, narrowRows } from "../../src/edges/subset.js";
import { buildGraph } from "../../src/graph/build/build.js";
import { findDegrees } from "../../src/graph/build/degrees.js";
import { type FoundRing, findRings } from "../../src/rings/find-rings.js";
import type { MemberStore, StoredList } from "../../src/rings/member-store.js";
import { type Sizes, sizesOf } from "../../src/rings/score.js";
import { keepHighest, LOWEST_LEVEL, ladderOf, seedsOf } from "../../src/rings/seeds.js";
import type { Run } from "../../src/runtime/run.js";
import { decomposed } from "./decomposed.js";

/** For a list of up to this many rings the search is the same, so that a shorter one is the start of a longer. */
const SEEDS_PER_RUNG = 32;
/** Of the phase. */
const SEEDING_SHARE = 0.9;

async function groupsOf(run: Run, list: EdgeList, whole: Sizes): Promise<Hierarchy> {
  run.meter.enter("graph");
  const built = await buildGraph(run, list, { needs: engineBytes, further: () => 0 });
  const { graph, numbers, finish } = await decomposed(run, { list, ...built }, { minK: LOWEST_LEVEL });
  await finish();
  run.meter.enter("group");
  return findGroups(run, list, graph, numbers, await run.team.here(keepHighest(numbers, whole)));
}

/** The best `top`, the best first. Leaves the list, and the budget, as they were. */
export async function searchRings(
  run: Run,
  list: EdgeList,
  store: MemberStore,
  top: number,
): Promise<FoundRing[]> {
  const { memory, meter } = run;
  meter.enter("rings");
  const whole = sizesOf(list);
  const both = memory.ints(vertexCount(list), "high");
  await findDegrees(run, list, both);
  const degrees = [both.subarray(0, whole.upper), both.subarray(whole.upper)];
  const seeds: StoredList[][] = [];
  let spill: Spill | undefined;
  for (const [rung, limit] of (await ladderOf(run, list, degrees)).entries()) {
    const unexplained = (upper: number, lower: number): boolean =>
      degrees[0][upper] * degrees[1][lower] <= limit;
    if (spill) await narrowRows(run, spill, unexplained);
    else spill = await copyRows(run, list.spill, unexplained);
    const part = { ...list, spill };
    const [from, to] = [rung, rung + 1].map((done) => SEEDING_SHARE * (1 - 2 ** -done));
    const hierarchy = await meter.within(from, to, () => groupsOf(run, part, whole));
    seeds.push(...(await seedsOf(run, hierarchy, store, degrees, whole, Math.max(SEEDS_PER_RUNG, top))));
    freeHierarchy(run, hierarchy);
    if (hierarchy.count === 0) break;
  }
  if (spill) freeSpill(run, spill);
  memory.free(both);
  return meter.within(SEEDING_SHARE, 1, () => findRings(run, list, store, seeds, top));
}
