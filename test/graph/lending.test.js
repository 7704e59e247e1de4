import { expect, onTestFinished, test } from "vitest";
import { load } from "../../build/pipelines/load.js";
import { makeAdjacency } from "../../build/src/graph/adjacency.js";
import { candidateBytes, extract, freeCandidate, select } from "../../build/src/graph/candidate.js";
import { startRun } from "../../build/src/runtime/run.js";
import { grid, tuned } from "../support/graphs.js";

const TIGHT = { spillBytes: 0, tightBytes: 1e12 };

/** K(300, 300), whose up-lists are saved and read back in several parts. */
async function extracted(tuning) {
  const run = startRun(tuned(tuning));
  onTestFinished(() => run.close());
  const { graph, numbers } = await load(run, grid(300, 300), {}, { bytes: () => 0 });
  const [up, before] = [graph.up.slice(), run.memory.available];
  const candidate = await extract(run, await select(run, graph, numbers.fill(0), 0));
  return { run, graph, up, candidate, taken: before - run.memory.available };
}

test("under a tight budget a candidate's up-lists take none of it", async () => {
  const [roomy, tight] = [await extracted({ spillBytes: 0 }), await extracted(TIGHT)];
  expect(tight.candidate.up).toEqual(roomy.candidate.up);
  expect(tight.candidate.down).toEqual(roomy.candidate.down);
  expect(roomy.taken - tight.taken).toBeGreaterThanOrEqual(roomy.candidate.up.byteLength);
  expect(candidateBytes(roomy.graph) - candidateBytes(tight.graph)).toBe(4 * 300 * 300);
});

test.each([false, true])("the up-lists come back whole (with an adjacency: %s)", async (adjacency) => {
  const { run, graph, up, candidate } = await extracted(TIGHT);
  if (adjacency) await run.team.here(makeAdjacency(run.memory, candidate));
  expect(graph.up).not.toEqual(up);
  await freeCandidate(run, graph, candidate);
  expect(graph.up).toEqual(up);
});

test("a run whose rows stay in memory opens no file for them", async () => {
  const { graph } = await extracted({ tightBytes: 1e12 });
  expect(graph.saved).toBeUndefined();
});
