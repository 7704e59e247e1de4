import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { communities, decompose, generate } from "../../build/pipelines/index.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";
import { all, bytesOf, chunked, ROOT, scratchDirectory } from "../support/running.js";

const graph = await bytesOf(generate({ edges: 30_000, upper: 3000, lower: 400, lowerSkew: 1.1, to: "tsv" }));
const fresh = decompose(graph, tuned({ iterationBytes: 1 }, { support: true }));
const expected = await bytesOf(fresh);
const { iterations } = await fresh.summary();

test.each([
  ["read", false, (left) => left === iterations],
  ["graph", false, (left) => left === iterations],
  ["count", true, (left) => left === iterations],
  ["bound", true, (left) => left === iterations],
  ["peel", true, (left) => left > 0],
  ["iteration", true, (left) => left > 0 && left < iterations],
  ["write", true, (left) => left === 0],
])("a run killed at %s resumes to the same bytes, under another cap", async (moment, resumed, isLeft) => {
  const directory = scratchDirectory();
  const [path, checkpoint] = [join(directory, "graph.tsv"), join(directory, "saved")];
  writeFileSync(path, graph);
  const killed = spawnSync(process.execPath, [
    join(ROOT, "test", "support", "killed.js"),
    path,
    checkpoint,
    moment,
  ]);
  expect([killed.status === 0, String(killed.stderr)]).toEqual([false, ""]);
  const results = decompose(
    chunked(graph),
    tuned({ iterationBytes: 1 }, { checkpoint, support: true, memory: "300M" }),
  );
  expect((await bytesOf(results)).equals(expected)).toBe(true);
  const summary = await results.summary();
  expect(summary.resumed).toBe(resumed);
  expect(summary.iterations).toSatisfy(isLeft);
});

test("a run stopped at any level resumes with other thresholds to the definition's numbers", () =>
  property(60, graphs, tunings, tunings, fc.nat(20), async (pairs, before, after, minK) => {
    const checkpoint = scratchDirectory();
    await decompose(pairs, tuned(before, { checkpoint, minK })).summary();
    expect(await all(decompose(pairs, tuned(after, { checkpoint, support: true })))).toEqual(
      decomposeByDefinition(pairs),
    );
  }));

test("a run stopped in a table's peel takes a table again", async () => {
  const checkpoint = scratchDirectory();
  const stop = new AbortController();
  const options = tuned(
    { tableCost: 0, tablePatience: 1e9, iterationBytes: 1 },
    { checkpoint, support: true },
  );
  const onProgress = ({ phase }) => phase === "peel" && stop.abort();
  await expect(
    decompose(graph, { ...options, signal: stop.signal, onProgress }).summary(),
  ).rejects.toMatchObject({ code: "ABORTED" });
  expect(readFileSync(join(checkpoint, "state.bin")).length).toBeGreaterThan(0);
  const results = decompose(graph, options);
  expect((await bytesOf(results)).equals(expected)).toBe(true);
  expect(await results.summary()).toMatchObject({ resumed: true, iterations: 1 });
});

test("communities goes on from the checkpoint of a decomposition", async () => {
  const checkpoint = scratchDirectory();
  await decompose(graph, { checkpoint }).summary();
  const results = communities(graph, { checkpoint });
  expect(await all(results)).toEqual(await all(communities(graph)));
  expect(await results.summary()).toMatchObject({ resumed: true, iterations: 0 });
});

test("a checkpoint of other input, or of other reading options, is refused by name", async () => {
  const checkpoint = scratchDirectory();
  await decompose(graph, { checkpoint }).summary();
  const changed = Buffer.concat([graph, Buffer.from("999999\t1\n")]);
  for (const results of [
    decompose(changed, { checkpoint }),
    decompose(graph, { checkpoint, columns: [2, 1] }),
  ]) {
    await expect(all(results)).rejects.toMatchObject({
      code: "CHECKPOINT",
      file: checkpoint,
      reason: expect.stringMatching(/other input/),
    });
  }
});

test.each(["edges.bin", "state.bin"])("a damaged %s is refused by name", async (name) => {
  const checkpoint = scratchDirectory();
  const path = join(checkpoint, name);
  await decompose(graph, { checkpoint }).summary();
  const whole = readFileSync(path);
  const flipped = (at) => whole.map((byte, i) => (i === at ? byte ^ 4 : byte));
  for (const bytes of [
    ...[0, 40, whole.length >> 1, whole.length - 1].map(flipped),
    whole.subarray(0, -1),
    "",
  ]) {
    writeFileSync(path, bytes);
    await expect(all(decompose(graph, { checkpoint }))).rejects.toMatchObject({
      code: "CHECKPOINT",
      file: path,
    });
  }
  writeFileSync(path, whole.toString("latin1").replace("checkpoint 1", "checkpoint 2"), "latin1");
  await expect(all(decompose(graph, { checkpoint }))).rejects.toThrow(/version 2, from a later release/);
});

test("a state without its edges is refused", async () => {
  const checkpoint = scratchDirectory();
  await decompose(graph, { checkpoint }).summary();
  rmSync(join(checkpoint, "edges.bin"));
  await expect(all(decompose(graph, { checkpoint }))).rejects.toThrow(/edges.bin is missing/);
});

test("keep changes nothing about which graph is read, nor about its checkpoint", async () => {
  const rows = grid(3, 3).map(([u, v], at) => [u, u % 2, v, at]);
  const notes = Buffer.from(
    `who,what,note\n${grid(2, 2)
      .map(([u, v]) => `p${u},t${v},n\n`)
      .join("")}`,
  );
  for (const [input, options, keep] of [
    [rows, { columns: [2, 3] }, [4]],
    [notes, { header: true }, ["note"]],
  ]) {
    const checkpoint = scratchDirectory();
    const first = await decompose(input, { ...options, checkpoint }).summary();
    const resumed = decompose(input, { ...options, checkpoint, keep });
    expect(await all(resumed)).toEqual(await all(decompose(input, { ...options, keep })));
    expect(await resumed.summary()).toMatchObject({ resumed: true, histogram: first.histogram });
  }
  const plain = (await decompose(notes).summary()).edges;
  const kept = await decompose(notes, { keep: ["note"] })
    .summary()
    .catch((error) => error);
  expect(kept.edges ?? kept.message).toSatisfy((found) => found === plain || /--header/.test(found));
});

test("a checkpoint is tied to its edges and labels, and not to their format", async () => {
  const checkpoint = scratchDirectory();
  await decompose(Buffer.from("a x\na y\nb x\n"), { checkpoint }).summary();
  expect((await decompose(Buffer.from("u,v\na,x\na,y\nb,x\n"), { checkpoint }).summary()).resumed).toBe(true);
  for (const other of ["a x\na y\nb y\n", "a x\na y\nc x\n"])
    await expect(decompose(Buffer.from(other), { checkpoint }).summary()).rejects.toThrow(/other input/);
});
