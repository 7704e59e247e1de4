// The search for rings, which `rings` and `report` share: decompose each rung of the ladder, take its best groups as
// seeds, and refine those on the whole graph.

import { engineBytes } from "../../src/bitruss/engine.js";
import { findGroups } from "../../src/community/find-groups.js";
import { freeHierarchy, type Hierarchy } from "../../src/community/hierarchy.js";
import { type EdgeList, SIDES } from "../../src/edges/edge-sink.js";
import type { Spill } from "../../src/edges/spill.js";
import { copyRows, freeSpill, narrowRows } from "../../src/edges/subset.js";
import { buildGraph } from "../../src/graph/build/build.js";
import { findSideDegrees } from "../../src/graph/build/degrees.js";
import type { Ingested } from "../../src/read/ingest.js";
import type { Log, Scales } from "../../src/rings/events.js";
import { freeEvents, listEvents } from "../../src/rings/events.js";
import type { LockstepSearch } from "../../src/rings/find-lockstep.js";
import { findLockstep, scorerFor } from "../../src/rings/find-lockstep.js";
import { findRings } from "../../src/rings/find-rings.js";
import type { FoundRing, RingList } from "../../src/rings/ring.js";
import { distinctRings } from "../../src/rings/ring.js";
import { type Sizes, sizesOf } from "../../src/rings/score.js";
import type { SeedSource } from "../../src/rings/seeds.js";
import { keepHighest, LOWEST_LEVEL, ladderOf, seedsOf } from "../../src/rings/seeds.js";
import { parseWindow, slotGraph, ticksIn, widthsFor } from "../../src/rings/windows.js";
import { ListStore, type StoredList } from "../../src/runtime/list-store.js";
import type { Run } from "../../src/runtime/run.js";
import { decomposed } from "./decomposed.js";
import type { Checks } from "./options.js";
import { COLUMN, text, wholeNumber } from "./options.js";

export interface SearchOptions {
  /** The column of the rows' times. Rings are then groups that acted on the same items at about the same time. */
  time?: string | number;
  /** How close that is, such as `"7d"`. Default: several widths are tried. */
  window?: string;
  /** The column of the rows' ratings. Rings are then groups that rated alike. */
  rating?: string | number;
  /** Only rings with at least this score. */
  minScore?: number;
  /** Only rings with at least this many upper vertices. Default: 3. */
  minAccounts?: number;
}

export const SEARCH_CHECKS: Checks<SearchOptions> = {
  time: COLUMN,
  window: text("a number and s, m, h or d, such as 7d", parseWindow),
  rating: COLUMN,
  minScore: ["a number from 0", (score) => typeof score === "number" && score >= 0],
  minAccounts: wholeNumber(2),
};

/** Of the phase. */
const SEEDING_SHARE = 0.9;
const FEWEST_ACCOUNTS = 3;
const LADDER = { rungs: Number.POSITIVE_INFINITY, fewestSeeds: 32 };
/** A grid has already cut the popular items up, so its graph needs few rungs, and its groups are small. */
const GRID_LADDER = { rungs: 2, fewestSeeds: 300 };

async function groupsOf(run: Run, list: EdgeList, whole: Sizes): Promise<Hierarchy> {
  run.meter.enter("graph");
  const built = await buildGraph(run, list, { needs: engineBytes, further: () => 0 });
  const { graph, numbers, finish } = await decomposed(run, { list, ...built }, { minK: LOWEST_LEVEL });
  await finish();
  run.meter.enter("group");
  return findGroups(run, list, graph, numbers, await run.team.here(keepHighest(numbers, whole)));
}

/** Decomposes the rungs of a graph's ladder, and gives their best seeds first. Leaves the list, and the budget, as they were. */
async function findSeeds(run: Run, store: ListStore, source: SeedSource): Promise<StoredList[][]> {
  const { list, degrees, whole } = source;
  const seeds: { place: number; members: StoredList[] }[] = [];
  let spill: Spill | undefined;
  for (const [rung, limit] of (await ladderOf(run, source)).entries()) {
    const unexplained = (upper: number, lower: number): boolean =>
      degrees[0][upper] * degrees[1][lower] <= limit;
    if (spill) await narrowRows(run, spill, unexplained);
    else spill = await copyRows(run, list.spill, unexplained);
    const part = { ...list, spill };
    const [from, to] = [rung, rung + 1].map((done) => 1 - 2 ** -done);
    const hierarchy = await run.meter.within(from, to, () => groupsOf(run, part, whole));
    for (const [place, members] of (await seedsOf(run, hierarchy, store, source)).entries())
      seeds.push({ place, members });
    freeHierarchy(run, hierarchy);
    if (hierarchy.count === 0) break;
  }
  if (spill) freeSpill(run, spill);
  return seeds.sort((a, b) => a.place - b.place).map(({ members }) => members);
}

async function degreesOf(run: Run, list: EdgeList): Promise<Int32Array[]> {
  const degrees = SIDES.map((side) => run.memory.ints(list[side].codes.length, "high"));
  await findSideDegrees(run, list, degrees);
  return degrees;
}

async function searchEdges(run: Run, list: EdgeList, store: ListStore): Promise<FoundRing[]> {
  const degrees = await degreesOf(run, list);
  const source = { list, degrees, whole: sizesOf(list), ...LADDER };
  const seeds = await run.meter.within(0, SEEDING_SHARE, () => findSeeds(run, store, source));
  run.memory.free(...degrees);
  return run.meter.within(SEEDING_SHARE, 1, () => findRings(run, list, store, seeds));
}

/**
 * Each width has two grids, with cells twice as wide, and the second's lines halve the first's cells. So any window lies
 * whole in a cell of one of them. They are searched apart: in one graph, a single shared event would be a butterfly.
 */
async function searchEvents(
  run: Run,
  log: Log,
  store: ListStore,
  window?: string,
): Promise<[FoundRing[], Scales]> {
  const { memory, team, meter } = run;
  const events = await team.here(listEvents(run, log));
  const { clock, scale } = events;
  const whole = { ...sizesOf(log.list), edges: events.count };
  const search: LockstepSearch = {
    log,
    events,
    whole,
    store,
    score: await team.here(scorerFor(events)),
    found: new Map(),
  };
  const widths = !clock ? [0] : window ? [parseWindow(window) as number] : widthsFor(clock);
  const grids = widths.flatMap((width) => (clock ? [0, 1] : [0]).map((half) => ({ width, half })));
  for (const [at, { width, half }] of grids.entries()) {
    const ticks = ticksIn(events, width);
    const { list, degrees } = await team.here(
      slotGraph(run, events, log.list, Math.max(1, 2 * ticks), half * ticks),
    );
    const source = {
      list,
      degrees,
      whole: { ...sizesOf(list), edges: events.count },
      ...(clock ? GRID_LADDER : LADDER),
    };
    const seeds = await meter.within(at / grids.length, (at + 1) / grids.length, () =>
      findSeeds(run, store, source),
    );
    freeSpill(run, list.spill);
    memory.free(...degrees);
    await findLockstep(run, search, { window: width, seeds, firstEvents: list.lower.codes });
    memory.free(list.lower.codes);
  }
  freeEvents(memory, events);
  return [[...search.found.values()], { clock, scale }];
}

export async function searchRings(run: Run, loaded: Ingested, options: SearchOptions): Promise<RingList> {
  const { list, rows = list.spill, times, ratings } = loaded;
  const { minScore = 0, minAccounts = FEWEST_ACCOUNTS } = options;
  run.meter.enter("rings");
  const [store, log] = [new ListStore(run), { list, rows, times, ratings }];
  const [candidates, scales] =
    times || ratings
      ? await searchEvents(run, log, store, options.window)
      : [await searchEdges(run, list, store), {}];
  const wanted = candidates.filter(({ score, upper }) => score >= minScore && upper >= minAccounts);
  const rings = await distinctRings(run, store, sizesOf(list), wanted, times !== undefined);
  return { rings, store, log, scales, degrees: await degreesOf(run, list) };
}
