import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { decompose } from "../../../build/pipelines/index.js";
import { startRun } from "../../../build/src/runtime/run.js";
import { FIGURE_1, tuned } from "../../support/graphs.js";
import { scratchDirectory } from "../../support/running.js";
import { mark, misbehave } from "../../support/tasks.mjs";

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

test("work is cut into a multiple of the threads that have no task", async () => {
  const run = startRun(tuned({}, { threads: 6 }));
  onTestFinished(() => run.close());
  run.team.hire(1);
  const array = run.memory.zeros(1);
  while (run.team.idleWorkers < 5) await sleep(10);
  const parts = [];
  const tasks = Array.from({ length: 6 }, () => {
    parts.push(run.team.parts);
    return run.team.run(mark, { array });
  });
  await Promise.all(tasks);
  expect(parts).toEqual([6, 5, 4, 6, 6, 6]);
});

test("a small graph starts no thread", async () => {
  expect((await decompose(FIGURE_1, { threads: 8 }).summary()).threads).toBe(1);
});

test("a large file starts them by its size, however few its rows", async () => {
  const path = join(scratchDirectory(), "long.tsv");
  writeFileSync(path, FIGURE_1.map(([u, v]) => `${"u".repeat(2000)}${u}\t${v}\n`).join(""));
  const options = tuned({ threadWork: 1000 }, { threads: 2 });
  expect((await decompose(path, options).summary()).threads).toBe(2);
  expect((await decompose(FIGURE_1, options).summary()).threads).toBe(1);
});
