import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { decomposed } from "../../build/pipelines/shared/decomposed.js";
import { load } from "../../build/pipelines/shared/load.js";
import { engineBytes } from "../../build/src/bitruss/engine.js";
import { countSupports, extractToCount } from "../../build/src/butterfly/count.js";
import { tighten } from "../../build/src/butterfly/tighten.js";
import { freeCandidate, select } from "../../build/src/graph/candidate/candidate.js";
import { startRun } from "../../build/src/runtime/run.js";
import { grid, property, seeded, tuned } from "../support/graphs.js";

function skewed(seed) {
  const random = seeded(seed);
  return grid(1500, 500, (u, v) => random() < 1 / (2 + v) + (u % 3) / 150);
}

/** A onDisk graph; if `squeezed`, with no more room than the engine asks for. */
async function onDisk(pairs, threads, squeezed) {
  const run = startRun(tuned({ spillBytes: 0, tightBytes: 1e12, chunkEdges: 256 }, { threads }));
  onTestFinished(() => run.close());
  const loaded = await load(run, pairs, {}, { bytes: () => 0 });
  if (squeezed) run.memory.bytes(run.memory.largest - engineBytes(loaded.graph, true));
  return { run, loaded };
}

test.each([1, 3])("%i threads count into lent bounds as into arrays of their own", async (threads) => {
  const results = [];
  for (const squeezed of [false, true]) {
    const { run, loaded } = await onDisk(skewed(1), threads, squeezed);
    const bounds = loaded.bounds;
    for (let edge = 0; edge < bounds.length; edge++) bounds[edge] = edge % 64;
    const selection = await select(run, loaded.graph, bounds, 2);
    const candidate = await extractToCount(run, selection);
    const { supports } = await countSupports(run, selection, candidate, 4 * selection.edges);
    freeCandidate(run, candidate);
    const totals = await tighten(run, selection, supports);
    expect(supports.lent).toBe(squeezed);
    results.push({ totals, bounds: bounds.slice() });
  }
  expect(results[0].totals.butterflies).toBeGreaterThan(0n);
  expect(results[1]).toEqual(results[0]);
});

test("the least that the engine asks for is enough", () =>
  property(3, fc.nat(), fc.constantFrom(1, 2), async (seed, threads) => {
    const numbers = [];
    for (const squeezed of [false, true]) {
      const { run, loaded } = await onDisk(skewed(seed), threads, squeezed);
      await (await decomposed(run, loaded, {})).finish();
      numbers.push(loaded.bounds.slice());
    }
    expect(numbers[1]).toEqual(numbers[0]);
  }));
