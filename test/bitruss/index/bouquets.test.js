// One iteration on its own. In a whole run the counting passes leave bounds so tight that they can hide a wrong peel.
import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../../build/pipelines/shared/load.js";
import { buildIndex } from "../../../build/src/bitruss/index/build-index.js";
import { peelRest, peelWords, trim } from "../../../build/src/bitruss/peel/lazy/peel.js";
import { countGraph } from "../../../build/src/butterfly/tighten.js";
import { select } from "../../../build/src/graph/candidate/candidate.js";
import { startRun } from "../../../build/src/runtime/run.js";
import { placeClaims } from "../../../build/src/verify/claims.js";
import { graphs, grid, property, seeded, tuned } from "../../support/graphs.js";
import { decomposeByDefinition } from "../../support/oracle.js";

/** Checks the levels from `epsilon` to below `closedFrom`, given only those above. Returns the index's blooms. */
async function checkIteration(edges, epsilon, closedFrom, bouquetWork, wasmBytes) {
  const run = startRun(tuned({ wasmBytes, hubCells: 0 }));
  try {
    const {
      list,
      graph,
      given,
      bounds: numbers,
    } = await load(run, edges, {}, { bytes: () => 0, numbers: true });
    if (given) await placeClaims(run, list.spill, given, numbers, -1);
    const bounds = run.memory.ints(numbers.length);
    const totals = await countGraph(run, graph, bounds);
    bounds.set(numbers.map((number) => Math.max(number, closedFrom - 1)));
    const { index } = await buildIndex(run, {
      selection: await select(run, graph, bounds, epsilon, closedFrom),
      shape: { smallBloom: 3, delta: 0.5, foldConstants: true, bouquetWork },
      thresholds: [epsilon],
      totals,
      reserve: 1e7,
      workspaceWords: peelWords,
      share: [0, 1],
    });
    const job = { index, bounds, epsilon };
    const { removed } = await run.team.run(trim, job);
    await run.team.run(peelRest, { ...job, removed, top: closedFrom - 1 });
    expect([...bounds]).toEqual([...numbers].map((number) => Math.max(number, epsilon - 1)));
    return index.bloomCount;
  } finally {
    await run.close();
  }
}

const WASM_BYTES = [0, 2 ** 32];

test("an iteration with bouquets finds the numbers of the definition", async () => {
  let tied = 0;
  await property(60, graphs, fc.nat(), fc.constantFrom(...WASM_BYTES), async (pairs, pick, wasmBytes) => {
    const edges = decomposeByDefinition(pairs);
    const closedFrom = Math.max(0, ...edges.map((edge) => edge.bitruss));
    fc.pre(closedFrom > 1 && edges.some((edge) => edge.support > 0 && edge.bitruss < closedFrom));
    const check = (work) => checkIteration(edges, 1 + (pick % (closedFrom - 1)), closedFrom, work, wasmBytes);
    tied += (await check(0)) - (await check(1e9));
  });
  expect(tied).toBeGreaterThan(0);
});

test.each(WASM_BYTES)("so does one whose stems have several words (wasm of %i bytes)", async (wasmBytes) => {
  const random = seeded(4);
  const core = grid(100, 7, (_, v) => random() < (v === 0 ? 0.3 : 0.95));
  const weaker = grid(6, 7, (u, v) => v === 0 || (u + v) % 6 < 2).map(([u, v]) => [100 + u, v]);
  // By these the core's rows rank highest, and end the blooms. Column 0 is next, so that its bits are in all words.
  const pendants = [
    ...grid(100, 130).map(([u, v]) => [u, 7 + 130 * u + v]),
    ...grid(80, 1).map(([u]) => [200 + u, 0]),
  ];
  const edges = [
    ...decomposeByDefinition([...core, ...weaker]),
    ...pendants.map(([u, v]) => ({ u, v, bitruss: 0 })),
  ];
  const [loose, tied] = [0, 1e9].map((work) => () => checkIteration(edges, 1, 110, work, wasmBytes));
  expect((await loose()) - (await tied())).toBeGreaterThan(6 * 64);
});
