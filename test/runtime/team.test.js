import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { decompose } from "../../build/pipelines/index.js";
import { startRun } from "../../build/src/runtime/run.js";
import { FIGURE_1, tuned } from "../support/graphs.js";
import { mark, misbehave } from "../support/kernels.mjs";

test.each([
  ["exit", /a worker thread died \(exit status 3\)/],
  ["throw", /a worker thread failed: out of order/],
])("a worker that does %s ends the run with a clear error", async (how, message) => {
  const run = startRun(tuned({}, { threads: 2 }));
  onTestFinished(() => run.close());
  run.team.hire(1);
  async function untilAWorkerTakesIt() {
    for (;;) await run.team.run(misbehave, { how }).then(() => sleep(10));
  }
  await expect(untilAWorkerTakesIt()).rejects.toMatchObject({
    code: "WORKER",
    message: expect.stringMatching(message),
  });
});

test("a worker sees the same array when it lies past 4 GiB of the budget", async () => {
  const run = startRun(tuned({}, { threads: 2, memory: "6G" }));
  onTestFinished(() => run.close());
  run.team.hire(1);
  const array = run.memory.zeros(2 ** 21, "high");
  while (!(await run.team.run(mark, { array }))) await sleep(10);
  expect(array[0]).toBe(1);
});

test("a small graph starts no thread", async () => {
  expect((await decompose(FIGURE_1, { threads: 8 }).summary()).threads).toBe(1);
});
