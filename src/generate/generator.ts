// Seeded bipartite graphs: both ends of each row are drawn from a power law, and dense groups can be planted
// among them. Rows may repeat, as in real logs.

import { mix } from "../edges/hash.js";
import { parseWindow } from "../rings/windows.js";

interface Plant {
  upper: number;
  lower: number;
  /** The chance of each of the group's edges. Default: 1. */
  density?: number;
  /** Such as `"6h"`. The group is then one in time: it acts on ordinary lower vertices, on each within a window of its own. */
  window?: string;
}

export interface GraphRecipe {
  /** Rows drawn at random, before the planted ones. */
  edges: number;
  /** Vertices to draw from; their ids are 1 to this. Planted groups get the ids that follow. */
  upper: number;
  lower: number;
  /** The vertex of rank i is drawn with weight (i + 10)^−skew; 0 is uniform. */
  upperSkew: number;
  lowerSkew: number;
  plant: readonly Plant[];
  /** Edges from each planted upper vertex to ordinary lower ones, drawn by popularity. */
  camouflage: number;
  /** If given, each row has a time within this many days from the start of 2025, in Unix seconds. */
  days?: number;
  seed: number;
}

const FLATTENING = 10;
const FIRST_SECOND = Date.UTC(2025, 0) / 1000;
const BATCH_ROWS = 1 << 13;

function randomSource(seed: number): () => number {
  const key = mix(seed ^ 0x5bd1e995);
  let counter = 0;
  return () => {
    counter = (counter + 0x61c88647) | 0;
    return ((mix(mix(counter) ^ key) >>> 0) + 0.5) / 2 ** 32;
  };
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** Draws by inverting the integral of the weight, then strides through the ids so that they do not go by degree. */
function powerLaw(count: number, skew: number, random: () => number): () => number {
  const integral = (x: number): number => (skew === 1 ? Math.log(x) : x ** (1 - skew));
  const inverse = (y: number): number => (skew === 1 ? Math.exp(y) : y ** (1 / (1 - skew)));
  const [from, to] = [integral(FLATTENING), integral(FLATTENING + count)];
  let stride = 1_000_003;
  while (greatestDivisor(stride, count) > 1) stride++;
  return () => {
    const rank = Math.floor(inverse(from + (to - from) * random()) - FLATTENING);
    return 1 + ((Math.min(count - 1, Math.max(0, rank)) * stride) % count);
  };
}

/** Different vertices, the popular ones most likely. */
function targetsOf(count: number, draw: () => number, all: number): number[] {
  const targets = new Set<number>();
  while (targets.size < count) {
    let target = draw();
    while (targets.has(target)) target = 1 + (target % all);
    targets.add(target);
  }
  return [...targets];
}

function* rowsOf(recipe: GraphRecipe): Generator<number[]> {
  // Times are drawn apart, so that they do not change the graph.
  const [random, clock] = [randomSource(recipe.seed), randomSource(~recipe.seed)];
  const upper = powerLaw(recipe.upper, recipe.upperSkew, random);
  const lower = powerLaw(recipe.lower, recipe.lowerSkew, random);
  const span = 86_400 * (recipe.days ?? 0);
  const row = (u: number, v: number, from = 0, length = span): number[] =>
    span > 0 ? [u, v, FIRST_SECOND + Math.floor(from + length * clock())] : [u, v];
  for (let drawn = 0; drawn < recipe.edges; drawn++) yield row(upper(), lower());
  let [lastUpper, lastLower] = [recipe.upper, recipe.lower];
  for (const group of recipe.plant) {
    const length = Math.min(span, parseWindow(group.window ?? "") ?? span);
    const targets = group.window ? targetsOf(group.lower, lower, recipe.lower) : undefined;
    const opens = targets?.map(() => (span - length) * clock());
    for (let u = lastUpper + 1; u <= lastUpper + group.upper; u++) {
      for (let at = 0; at < group.lower; at++)
        if (random() < (group.density ?? 1))
          yield row(u, targets?.[at] ?? lastLower + 1 + at, opens?.[at], length);
      for (let cover = 0; cover < recipe.camouflage; cover++) yield row(u, lower());
    }
    lastUpper += group.upper;
    if (!targets) lastLower += group.lower;
  }
}

export function* generateRows(recipe: GraphRecipe): Generator<number[][]> {
  let batch: number[][] = [];
  for (const row of rowsOf(recipe)) {
    if (batch.push(row) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
