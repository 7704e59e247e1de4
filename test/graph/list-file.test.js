import { expect, onTestFinished, test } from "vitest";
import { load } from "../../build/pipelines/shared/load.js";
import { extract, select } from "../../build/src/graph/candidate/candidate.js";
import { freeLists } from "../../build/src/graph/list-file.js";
import { startRun } from "../../build/src/runtime/run.js";
import { WRITING_BYTES } from "../../build/src/write/edge-table.js";
import { grid, tuned } from "../support/graphs.js";

const ROOMY = { spillBytes: 0, tightBytes: 0, chunkEdges: 64 };
const TIGHT = { ...ROOMY, tightBytes: 1e12 };
/** Its up-lists differ from each other, and are written in several parts. */
const PAIRS = grid(400, 400, (u, v) => (u * v + u) % 7 < 4);

async function loaded(tuning, options, bytes = () => 0) {
  const run = startRun(tuned(tuning, options));
  onTestFinished(() => run.close());
  return { run, ...(await load(run, PAIRS, {}, { bytes })) };
}

test.each([1, 3])("%i threads copy the same candidate from the listFile as from memory", async (threads) => {
  const copies = [];
  for (const tuning of [ROOMY, TIGHT]) {
    const { run, graph, bounds: numbers } = await loaded(tuning, { threads });
    for (let edge = 0; edge < graph.edges; edge++) numbers[edge] = edge % 3;
    const { upStart, up, down } = await extract(run, await select(run, graph, numbers, 1));
    copies.push({ onDisk: "file" in graph.up, lists: [upStart, up, down] });
  }
  expect(copies.map(({ onDisk }) => onDisk)).toEqual([false, true]);
  expect(copies[1].lists).toEqual(copies[0].lists);
});

test("up-lists on disk leave their room in one piece with the rest", async () => {
  const [roomy, tight] = [await loaded(ROOMY), await loaded(TIGHT)];
  expect(tight.run.memory.largest - roomy.run.memory.largest).toBeGreaterThan(3.9 * tight.graph.edges);
  for (const { run, graph } of [roomy, tight]) freeLists(run, graph);
  expect(tight.run.memory.available).toBe(roomy.run.memory.available);
});

test("a job may count on that room", async () => {
  const { run, graph } = await loaded(ROOMY);
  const bytes = () => run.memory.available - WRITING_BYTES + 2 * graph.edges;
  await expect(loaded({ ...ROOMY, spillBytes: 1e9 }, {}, bytes)).rejects.toMatchObject({ code: "MEMORY" });
  expect((await loaded(ROOMY, {}, bytes)).graph.up).toHaveProperty("file");
  await expect(loaded(TIGHT, {}, bytes)).resolves.toHaveProperty("graph");
});

test("a run whose rows stay in memory opens no file for them", async () => {
  const { graph } = await loaded({ tightBytes: 1e12 });
  expect(graph.up).toBeInstanceOf(Int32Array);
});
