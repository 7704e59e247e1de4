import { expect, onTestFinished, test } from "vitest";
import { load } from "../../../build/pipelines/shared/load.js";
import { extract, select } from "../../../build/src/graph/candidate/candidate.js";
import { startRun } from "../../../build/src/runtime/run.js";

test("stars alone give an empty candidate, whatever its memory held before", async () => {
  const run = startRun({ threads: 1, memory: "1G" });
  onTestFinished(() => run.close());
  const stars = [0, 1, 2, 3, 4, 5].map((leaf) => [leaf >> 1, leaf]);
  const { graph, bounds: numbers } = await load(run, stars, {}, { bytes: () => 0 });
  expect(graph).toMatchObject({ vertices: 3, edges: 0 });
  run.memory.free(run.memory.ints(2 ** 18, "high").fill(12345));
  const { upStart } = await extract(run, await select(run, graph, numbers, 0));
  expect([...upStart]).toEqual([0, 0, 0, 0]);
});
