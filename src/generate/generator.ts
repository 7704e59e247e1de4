// Seeded bipartite graphs: both ends of each row are drawn from a power law, and dense groups can be planted
// among them. Rows may repeat, as in real logs.

import { mix } from "../edges/hash.js";

interface Plant {
  upper: number;
  lower: number;
  /** The chance of each of the group's edges. Default: 1. */
  density?: number;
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
  seed: number;
}

const FLATTENING = 10;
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

function* pairs(recipe: GraphRecipe): Generator<[number, number]> {
  const random = randomSource(recipe.seed);
  const upper = powerLaw(recipe.upper, recipe.upperSkew, random);
  const lower = powerLaw(recipe.lower, recipe.lowerSkew, random);
  for (let row = 0; row < recipe.edges; row++) yield [upper(), lower()];
  let [lastUpper, lastLower] = [recipe.upper, recipe.lower];
  for (const group of recipe.plant) {
    for (let u = lastUpper + 1; u <= lastUpper + group.upper; u++) {
      for (let v = lastLower + 1; v <= lastLower + group.lower; v++)
        if (random() < (group.density ?? 1)) yield [u, v];
      for (let cover = 0; cover < recipe.camouflage; cover++) yield [u, lower()];
    }
    lastUpper += group.upper;
    lastLower += group.lower;
  }
}

export function* generateRows(recipe: GraphRecipe): Generator<[number, number][]> {
  let batch: [number, number][] = [];
  for (const pair of pairs(recipe)) {
    if (batch.push(pair) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
