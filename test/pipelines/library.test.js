import { spawnSync } from "node:child_process";
import { createReadStream, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { pathToFileURL } from "node:url";
import { createGzip } from "node:zlib";
import { expect, test } from "vitest";
import * as library from "../../build/pipelines/index.js";
import { FIGURE_1, FIGURE_1_NUMBERS, tuned } from "../support/graphs.js";
import { all, bytesOf, fixture, ndjson, ROOT, scratchDirectory } from "../support/running.js";

const { BitrussError, communities, count, decompose, decomposeStream, generate } = library;
const PATH = fixture("figure-1.tsv");
const ROWS = FIGURE_1.map(([u, v], i) => ({ u, v, bitruss: FIGURE_1_NUMBERS[i] }));
const column = (type, side, convert = Number) => type.from(FIGURE_1, (pair) => convert(pair[side]));
const graph = await bytesOf(generate({ edges: 40_000, upper: 3000, lower: 500, to: "tsv" }));

test("the exported names are exactly these", () => {
  expect(Object.keys(library).sort()).toEqual([
    "BitrussError",
    "communities",
    "cores",
    "count",
    "decompose",
    "decomposeStream",
    "generate",
    "open",
    "report",
    "rings",
    "similar",
    "tips",
    "verify",
    "vertices",
  ]);
});

test.each([
  ["a path", () => PATH],
  ["a URL", () => pathToFileURL(PATH)],
  ["shards", () => [PATH, createReadStream(PATH)]],
  ["a stream", () => createReadStream(PATH, { encoding: "utf8" })],
  ["a web stream", () => Readable.toWeb(createReadStream(PATH))],
  ["bytes", () => readFileSync(PATH)],
  ["an iterable", () => FIGURE_1.values()],
  ["an async iterable", () => Readable.from(FIGURE_1)],
  ["another call's results", () => decompose(PATH)],
  ["two typed arrays", () => [column(Uint8Array, 0), column(Float64Array, 1)]],
  ["named typed arrays", () => ({ u: column(Int32Array, 0), v: column(BigInt64Array, 1, BigInt) })],
])("the input can be %s", async (_, input) => {
  expect(await all(decompose(input()))).toEqual(ROWS);
});

test("a decomposition can be read as typed arrays", async () => {
  const { upperIndex, lowerIndex, bitruss, support, upperLabels, lowerLabels } = await decompose(graph, {
    support: true,
  }).arrays();
  const rows = Array.from(bitruss, (k, i) => ({
    u: upperLabels[upperIndex[i]],
    v: lowerLabels[lowerIndex[i]],
    bitruss: k,
    support: support[i],
  }));
  expect(rows).toEqual(await all(decompose(graph, { support: true })));
  expect((await decompose(fixture("orders.csv")).arrays()).upperLabels).toEqual(["ann", "bob", "cy", "di"]);
});

test("it can be piped, and read only once", async () => {
  const results = decompose(PATH);
  expect(ndjson(await buffer(results.pipe(new PassThrough())))).toEqual(ROWS);
  expect(await results.summary()).toMatchObject({
    edges: 11,
    butterflies: 4,
    histogram: { 0: 2, 1: 3, 2: 6 },
  });
  await expect(all(results)).rejects.toMatchObject({ code: "USAGE" });
});

test("the Duplex works in a pipeline, and passes errors on", async () => {
  const duplex = decomposeStream({ to: "csv" });
  const output = await pipeline(Readable.from([graph]), createGzip(), duplex, buffer);
  expect(output.equals(await bytesOf(decompose(graph, { to: "csv" })))).toBe(true);
  expect((await duplex.summary()).input[0].containers).toEqual(["gzip"]);
  await expect(
    pipeline(Readable.from(["1 2\n3 4\n5\n", graph]), decomposeStream(), buffer),
  ).rejects.toMatchObject({ code: "INPUT", line: 3 });
});

test("errors are typed", async () => {
  expect(() => decompose(PATH, { minK: -1 })).toThrow(BitrussError);
  await expect(count("no-such-file").summary()).rejects.toMatchObject({ code: "IO", file: "no-such-file" });
  await expect(count(7).summary()).rejects.toMatchObject({ code: "USAGE" });
  await expect(
    count([
      [1, 2],
      [2 ** 60, 1],
    ]).summary(),
  ).rejects.toThrow(/pair 2: element 1 is \d+, too large/);
  await expect(count(PATH, { memory: "50M" }).summary()).rejects.toMatchObject({ code: "MEMORY" });
});

test.each(["read", "graph", "count", "bound", "peel", "write"])(
  "an abort in the phase %s rejects, and leaves no file",
  async (wanted) => {
    const stop = new AbortController();
    const tmpDir = scratchDirectory();
    const onProgress = ({ phase }) => phase === wanted && stop.abort();
    const options = tuned({ spillBytes: 0 }, { threads: 2, tmpDir, signal: stop.signal, onProgress });
    await expect(decompose(graph, options).write(join(tmpDir, "out"))).rejects.toMatchObject({
      name: "AbortError",
      code: "ABORTED",
    });
    expect(readdirSync(tmpDir)).toEqual([]);
  },
);

test("an abort at any early moment is reported as one", async () => {
  for (let turns = 0; turns < 30; turns++) {
    const stop = new AbortController();
    const outcome = decompose(PATH, { signal: stop.signal })
      .summary()
      .catch((error) => error);
    for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
    stop.abort();
    expect((await outcome).code ?? "ABORTED").toBe("ABORTED");
  }
});

test("an abort ends a wait for input that never comes", async () => {
  await expect(
    decompose(new PassThrough(), { signal: AbortSignal.timeout(20) }).summary(),
  ).rejects.toMatchObject({ code: "ABORTED" });
});

test("calls at once do not disturb each other", async () => {
  const options = () => tuned({ iterationBytes: 1, spillBytes: 0 }, { threads: 2 });
  const calls = () => [
    decompose(graph, options()),
    communities(graph, options()),
    decompose(PATH, options()),
  ];
  const alone = [];
  for (const call of calls()) alone.push(String(await bytesOf(call)));
  expect((await Promise.all(calls().map(bytesOf))).map(String)).toEqual(alone);
});

test("finished, abandoned and failed calls leave no thread or file open, and print nothing", () => {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(ROOT, "test", "support", "leftovers.js"), scratchDirectory()],
    {
      encoding: "utf8",
      timeout: 60_000,
    },
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const [before, ...after] = ndjson(stdout);
  expect(after).toEqual(Array(6).fill(before));
});

test("a generated graph follows its seed, and has what was planted", async () => {
  const options = { edges: 2000, upper: 500, lower: 300, plant: [{ upper: 12, lower: 9 }], camouflage: 2 };
  const rows = await all(generate(options));
  expect(rows).toHaveLength(2000 + 12 * (9 + 2));
  expect(await all(generate(options))).toEqual(rows);
  expect(await all(generate({ ...options, seed: 2 }))).not.toEqual(rows);
  expect(await all(communities(rows, { top: 1 }))).toMatchObject([
    { bitruss: 88, upper: 12, lower: 9, density: 1 },
  ]);
});
