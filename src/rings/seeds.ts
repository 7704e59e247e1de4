// Where the search for rings starts. A log's highest bitruss is its popular core, and camouflage ties a ring into
// that. So only the edges that chance does not explain are decomposed: those whose expected weight,
// d(u)·d(v)/m, is at most θ. No one θ suits every ring, so it goes down a ladder, and each rung gives its best groups.

import { countLevels } from "../butterfly/histogram.js";
import { listMembers } from "../community/choose-groups.js";
import { type Hierarchy, sumVertices } from "../community/hierarchy.js";
import { NO_GROUP } from "../community/name-groups.js";
import type { EdgeList } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { passOver, scanRows } from "../edges/spill.js";
import { UNBOUNDED } from "../graph/candidate/candidate.js";
import type { ListStore, StoredList } from "../runtime/list-store.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import { promiseOf, type Sizes } from "./score.js";

/** θ falls from 1 by this factor. */
const RUNG = Math.sqrt(10);
const RUNGS = 20;
/** A rung is passed over unless it has at most this share of the edges of the last one that was taken. */
const RUNG_SHARE = 0.8;
/** The first, the dearest, is passed over if the second has this share of its edges. Only a ring as large as the rest needs it. */
const SECOND_SHARE = 0.7;
/** Butterflies that share no edge with another say nothing. */
export const LOWEST_LEVEL = 2;
/** Of a rung. */
const MOST_SEEDS = 10_000;
/** Groups take more memory than numbers do, so a rung groups only its highest edges: this share of the graph's. */
const GROUPED = { share: 1 / 3, least: 1 << 18 };

/** A graph to take seeds from. */
export interface SeedSource {
  list: EdgeList;
  /** By side, and of the whole log, of which the list may be a part. */
  degrees: Int32Array[];
  whole: Sizes;
  /** The most rungs to take. */
  rungs: number;
  /** A group that does not score may still grow into a ring. A rung gives this many seeds, if it has the groups. */
  fewestSeeds: number;
}

/** The rungs to take, as bounds on d(u)·d(v). */
export async function ladderOf(
  run: Run,
  { list, degrees: [upper, lower], whole, rungs }: SeedSource,
): Promise<number[]> {
  const limits = Array.from({ length: RUNGS }, (_, rung) => whole.edges / RUNG ** rung);
  const edges = limits.map(() => 0);
  await run.team.here(
    scanRows(passOver(run, list.spill), (rows) => {
      for (let at = 0; at < rows.length; at += Row.Words) {
        const product = upper[rows[at + Row.Upper]] * lower[rows[at + Row.Lower]];
        for (let rung = 0; rung < RUNGS && product <= limits[rung]; rung++) edges[rung]++;
      }
    }),
  );
  let last = Number.POSITIVE_INFINITY;
  return limits
    .filter((_, rung) => {
      if (edges[rung] === 0 || edges[rung] > RUNG_SHARE * last) return false;
      if (rung === 0 && edges[1] > SECOND_SHARE * edges[0]) return false;
      last = edges[rung];
      return true;
    })
    .slice(0, rungs);
}

/** Sets all but the highest numbers to 0; returns the lowest level that is left. */
export function* keepHighest(numbers: Int32Array, whole: Sizes): Steps<number> {
  let room = Math.max(GROUPED.least, Math.floor(GROUPED.share * whole.edges));
  const { levels, edges } = yield* countLevels(numbers, LOWEST_LEVEL, UNBOUNDED);
  for (let at = levels.length - 1; at >= 0; at--) {
    if (edges[at] <= room) {
      room -= edges[at];
      continue;
    }
    const level = levels[at];
    yield* inRanges(0, numbers.length, (from, to) => {
      for (let edge = from; edge < to; edge++) if (numbers[edge] === level && room-- <= 0) numbers[edge] = 0;
    });
    return level;
  }
  return LOWEST_LEVEL;
}

/** The best groups of which none is inside another. */
async function bestGroups(
  run: Run,
  hierarchy: Hierarchy,
  { degrees, whole, fewestSeeds }: SeedSource,
): Promise<number[]> {
  const { memory, team } = run;
  const { sides, edges, parent, ...rest } = hierarchy;
  const tree = { edges, parent, ...rest };
  const volumes = sides.map(() => memory.ints(hierarchy.count));
  await Promise.all(
    sides.map((side, at) => team.run(sumVertices, { tree, side, weights: degrees[at], sums: volumes[at] })),
  );
  const score = (group: number): number => {
    const expected = (volumes[0][group] * volumes[1][group]) / whole.edges;
    return promiseOf(
      { upper: sides[0].sizes[group], lower: sides[1].sizes[group], edges: edges[group], expected },
      whole,
    );
  };
  // By group: the best one inside it, itself included; and 1 if it is taken, or lies in one that is.
  const inside = memory.ints(hierarchy.count).fill(NO_GROUP);
  const covered = memory.bytes(hierarchy.count);
  const beats = (group: number, other: number): boolean => other === NO_GROUP || score(group) > score(other);
  let best: number[] = [];
  await team.here(
    inRanges(0, hierarchy.count, (from, to) => {
      for (let group = hierarchy.count - 1 - from; group >= hierarchy.count - to; group--) {
        if (beats(group, inside[group])) inside[group] = group;
        if (parent[group] !== NO_GROUP && beats(inside[group], inside[parent[group]]))
          inside[parent[group]] = inside[group];
      }
    }),
  );
  await team.here(
    inRanges(0, hierarchy.count, (from, to) => {
      for (let group = from; group < to; group++) {
        const taken = parent[group] !== NO_GROUP && covered[parent[group]] === 1;
        covered[group] = Number(taken || inside[group] === group);
        if (!taken && inside[group] === group && Number.isFinite(score(group))) best.push(group);
      }
      best = best
        .map((group) => [group, score(group)])
        .sort((a, b) => b[1] - a[1])
        .filter(([, own], place) => place < (own > 0 ? MOST_SEEDS : fewestSeeds))
        .map(([group]) => group);
    }),
  );
  memory.free(inside, covered, ...volumes);
  return best;
}

/** Each seed as its vertex ids by side. */
export async function seedsOf(
  run: Run,
  hierarchy: Hierarchy,
  store: ListStore,
  source: SeedSource,
): Promise<StoredList[][]> {
  const seeds: StoredList[][] = [];
  for (const group of await bestGroups(run, hierarchy, source)) {
    const lists = hierarchy.sides.map((side) => listMembers(run, hierarchy, side, group));
    seeds.push(lists.map((vertices) => store.put(vertices)));
    run.memory.free(...lists);
    await run.team.breathe();
  }
  return seeds;
}
