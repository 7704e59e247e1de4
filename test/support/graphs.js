// Graphs and engine settings for the property tests.

import fc from "fast-check";
import { TUNING } from "../../build/src/runtime/tuning.js";

export const FIGURE_1 = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
  [2, 0],
  [2, 1],
  [2, 2],
  [2, 3],
  [3, 1],
  [3, 2],
  [3, 4],
];
export const FIGURE_1_NUMBERS = [2, 2, 2, 2, 2, 2, 1, 0, 1, 1, 0];

export function seeded(seed) {
  let state = (seed >>> 0) % 2147483646 || 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  next();
  return next;
}

export function grid(rows, columns, has = () => true) {
  const pairs = [];
  for (let u = 0; u < rows; u++) for (let v = 0; v < columns; v++) if (has(u, v)) pairs.push([u, v]);
  return pairs;
}

export function shuffled(items, random) {
  return items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

const SHAPES = {
  random: (a, b, p, random) => grid(a, b, () => random() < p),
  skewed: (a, b, p, random) => grid(2 * a, 2 * b, (u, v) => random() < (12 * p) / ((u + 1) ** 0.7 * (v + 1))),
  nested: (a, b, p, random) => grid(a, b, (u, v) => u / a + v / b < 1 + p / 2 && random() < 0.95),
  blocks: (a, b, p, random) =>
    grid(a + 6, b + 6, (u, v) => random() < (u % 3 === v % 3 ? 0.5 + p / 2 : 0.05)),
  band: (a, b, p, random) =>
    grid(3 * a, 3 * a, (u, v) => v >= u && v - u <= 2 + (b % 4) && random() < 0.9 + p),
};

/** Shuffled, with some rows repeated. */
export const graphs = fc
  .record({
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    a: fc.integer({ min: 2, max: 16 }),
    b: fc.integer({ min: 2, max: 16 }),
    percent: fc.integer({ min: 10, max: 90 }),
    seed: fc.nat(),
  })
  .map(({ shape, a, b, percent, seed }) => {
    const random = seeded(seed);
    const pairs = SHAPES[shape](a + (seed % 5), b + (seed % 3), percent / 100, random);
    return shuffled([...pairs, ...pairs.filter(() => random() < 0.2)], random);
  });

/** Thresholds low enough for small graphs to spill, take many iterations, and have levels that do not fit. */
export const tunings = fc.record({
  chunkRows: fc.constantFrom(1, 5, 64),
  spillBytes: fc.constantFrom(0, 600, 1e6),
  tableSlots: fc.constantFrom(20, 1e6),
  tightBytes: fc.constantFrom(0, 1e12),
  chunkEdges: fc.constantFrom(1, 7, 2048),
  supportArrays: fc.constantFrom(1, 2, 8),
  supportBytes: fc.constantFrom(0, 1e12),
  hubCells: fc.constantFrom(0, 0.05, 0.25, 100),
  fanCells: fc.constantFrom(0, 0.1, 0.5, 2, 100),
  fanGain: fc.constantFrom(0, 0, 2, 1e9),
  bouquetWork: fc.constantFrom(0, 8, 1e9, 1e9),
  smallBloom: fc.constantFrom(0, 1, 3, 32),
  delta: fc.constantFrom(0, 0.125, 0.5, 0.99),
  hotShare: fc.constantFrom(0, 0.25, 0.5, 1),
  iterationBytes: fc.constantFrom(1, 4000, 1e9),
  indexBytes: fc.constantFrom(1, 1500, 6000, 1e9),
  // Loops run as JavaScript, or compiled for either kind of memory, or some in each way.
  wideBytes: fc.constantFrom(0, 2 ** 34, 2 ** 34),
  wasmBytes: fc.constantFrom(0, 2 ** 20 + 2 ** 14, 2 ** 32, 2 ** 32),
  tableCost: fc.constantFrom(0, 0.1, 1e9, 1e9, 1e9),
  tableBytes: fc.constantFrom(120_000, 1e9),
  tableShards: fc.constantFrom(1, 2, 4),
  tableHead: fc.constantFrom(0, 2, 50),
  tablePatience: fc.constantFrom(0.02, 0.2, 1e9, 1e9),
  directPasses: fc.constantFrom(0, 3, 64),
});

export function tuned(tuning, options = {}) {
  return {
    threads: 1,
    memory: "1G",
    ...options,
    [TUNING]: { threadWork: 0, hubTableEdges: 0, tableCost: 1e9, ...tuning },
  };
}

/** Of a property's cases, unless BITRUSS_RUNS says otherwise. CI runs them all. */
const QUICK_SHARE = 1 / 5;

/** Seeded, so that a run can be repeated. BITRUSS_RUNS multiplies the cases and BITRUSS_SEED changes them. */
export function property(runs, ...args) {
  const numRuns = Math.ceil(runs * Number(process.env.BITRUSS_RUNS ?? QUICK_SHARE));
  return fc.assert(fc.asyncProperty(...args), { numRuns, seed: Number(process.env.BITRUSS_SEED ?? 2020) });
}
