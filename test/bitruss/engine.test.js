import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decompose, generate } from "../../build/pipelines/index.js";
import {
  FIGURE_1_NUMBERS,
  graphs,
  grid,
  property,
  seeded,
  shuffled,
  tuned,
  tunings,
} from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";
import { all, bytesOf, fixture, scratchDirectory } from "../support/running.js";

const numbers = async (input, options) => (await all(decompose(input, options))).map((edge) => edge.bitruss);

test("Figure 1 of the paper has its printed numbers", async () => {
  expect(await numbers(fixture("figure-1.tsv"))).toEqual(FIGURE_1_NUMBERS);
});

test.each([
  [1, 5],
  [2, 2],
  [2, 40],
  [7, 3],
  [60, 50],
])("every edge of K(%i,%i) has (a − 1)(b − 1)", async (a, b) => {
  expect(await numbers(grid(a, b))).toEqual(Array(a * b).fill((a - 1) * (b - 1)));
});

test("numbers and supports equal the definition, whatever the thresholds", () =>
  property(600, graphs, tunings, async (pairs, tuning) => {
    expect(await all(decompose(pairs, tuned(tuning, { support: true })))).toEqual(
      decomposeByDefinition(pairs),
    );
  }));

test("they do on several threads too", () =>
  property(40, graphs, tunings, fc.constantFrom(2, 3), async (pairs, tuning, threads) => {
    const results = decompose(pairs, tuned(tuning, { support: true, threads }));
    expect(await all(results)).toEqual(decomposeByDefinition(pairs));
    expect((await results.summary()).threads).toBe(threads);
  }));

test("they do under a cap that is larger than WebAssembly can address", () =>
  property(40, graphs, tunings, async (pairs, tuning) => {
    const options = tuned(tuning, { support: true, memory: "12G" });
    expect(await all(decompose(pairs, options))).toEqual(decomposeByDefinition(pairs));
  }));

test("minK and densest order give the same rows, filtered and stably sorted", () =>
  property(
    250,
    graphs,
    tunings,
    fc.nat(12),
    fc.constantFrom("input", "densest"),
    async (pairs, tuning, minK, order) => {
      const expected = decomposeByDefinition(pairs).filter((edge) => edge.bitruss >= minK);
      if (order === "densest") expected.sort((a, b) => b.bitruss - a.bitruss);
      expect(await all(decompose(pairs, tuned(tuning, { support: true, minK, order })))).toEqual(expected);
    },
  ));

test("the summary's figures are those of the definition", () =>
  property(60, graphs, tunings, async (pairs, tuning) => {
    const edges = decomposeByDefinition(pairs);
    const histogram = {};
    for (const { bitruss } of edges) histogram[bitruss] = (histogram[bitruss] ?? 0) + 1;
    const summary = await decompose(pairs, tuned(tuning)).summary();
    expect(summary.histogram).toEqual(histogram);
    expect(summary).toMatchObject({
      edges: edges.length,
      upper: new Set(pairs.map(([u]) => u)).size,
      lower: new Set(pairs.map(([, v]) => v)).size,
      duplicates: pairs.length - edges.length,
      butterflies: edges.reduce((sum, edge) => sum + edge.support, 0) / 4,
      maxSupport: Math.max(0, ...edges.map((edge) => edge.support)),
      maxBitruss: Math.max(0, ...edges.map((edge) => edge.bitruss)),
    });
  }));

const skewed = await bytesOf(generate({ edges: 30_000, upper: 3000, lower: 400, lowerSkew: 1.1, to: "tsv" }));
const reference = await bytesOf(decompose(skewed, { algorithm: "bit-bu++" }));

test.each([1, 2, 3, 8, 32])("the bytes on %i threads are those of BiT-BU++", async (threads) => {
  const results = decompose(
    skewed,
    tuned({ iterationBytes: 1, chunkRows: 500, chunkEdges: 64 }, { threads, memory: "5G" }),
  );
  expect((await bytesOf(results)).equals(reference)).toBe(true);
  expect(await results.summary()).toMatchObject({ threads });
  expect((await results.summary()).iterations).toBeGreaterThan(3);
});

test.each([1, 3])("so are the bytes with fans in every index, on %i threads", async (threads) => {
  for (const fanCells of [0.01, 1, 100]) {
    const tuning = { iterationBytes: 1, chunkEdges: 64, smallBloom: 8, fanCells, fanGain: 0 };
    expect((await bytesOf(decompose(skewed, tuned(tuning, { threads })))).equals(reference)).toBe(true);
  }
});

test.each([1, 2])("so are those of four threads that share %i arrays of supports", async (supportArrays) => {
  const options = tuned({ supportArrays, iterationBytes: 1, chunkEdges: 64, hubCells: 0.01 }, { threads: 4 });
  expect((await bytesOf(decompose(skewed, options))).equals(reference)).toBe(true);
});

test("runs that take turns on one thread keep to their own arrays", async () => {
  const tunings = [1, 3e5, 1e9].flatMap((iterationBytes) =>
    [0, 1].map((hubCells) => ({ iterationBytes, hubCells })),
  );
  const outputs = await Promise.all(tunings.map((tuning) => bytesOf(decompose(skewed, tuned(tuning)))));
  for (const output of outputs) expect(output.equals(reference)).toBe(true);
});

test("no index is larger than its budget, and a smaller one means more iterations", async () => {
  const summaries = [];
  for (const indexBytes of [1e9, 400_000, 60_000]) {
    const results = decompose(skewed, tuned({ indexBytes }));
    expect((await bytesOf(results)).equals(reference)).toBe(true);
    summaries.push(await results.summary());
    expect(summaries.at(-1).peakIndexBytes).toBeLessThanOrEqual(indexBytes);
  }
  expect(summaries[1].iterations).toBeGreaterThan(summaries[0].iterations);
  expect(summaries[2].iterations).toBeGreaterThan(summaries[1].iterations);
});

test("minK does no work on the levels below it", async () => {
  const [whole, top] = await Promise.all(
    [0, 200].map((minK) => decompose(skewed, tuned({ iterationBytes: 1 }, { minK })).summary()),
  );
  expect(top.maxBitruss).toBe(whole.maxBitruss);
  expect(top.iterations).toBeLessThan(whole.iterations);
});

test("densest order gives its first rows before the last iteration", async () => {
  // With no peel beside the next, the state that is saved when a row leaves shows how far the work has come.
  const checkpoint = scratchDirectory();
  const settledFrom = () =>
    Number(/"settledFrom":(\d+)/.exec(readFileSync(join(checkpoint, "state.bin"), "latin1"))[1]);
  let first;
  for await (const { bitruss } of decompose(
    skewed,
    tuned({ iterationBytes: 1 }, { order: "densest", checkpoint }),
  ))
    first ??= { bitruss, settledFrom: settledFrom() };
  expect(first.bitruss).toBe((await decompose(skewed).summary()).maxBitruss);
  expect(first.settledFrom).toBeGreaterThan(settledFrom());
});

const random = seeded(5);
test.each([
  ["a uniformly random dense graph", grid(70, 70, () => random() < 0.5)],
  [
    "a long chain of overlapping butterflies",
    shuffled(
      grid(1500, 1504, (u, v) => v >= u && v - u < 4),
      random,
    ),
  ],
])("%s is solved with no room for any index", async (_, pairs) => {
  const results = decompose(pairs, tuned({ indexBytes: 1 }));
  expect((await all(results)).map((edge) => edge.bitruss)).toEqual(
    await numbers(pairs, { algorithm: "bit-bu" }),
  );
  expect((await results.summary()).peakIndexBytes).toBe(0);
});

test.each([1, 3])(
  "a graph that is too large for 32-bit addresses gives the same bytes, compiled, on %i threads",
  async (threads) => {
    const results = decompose(
      skewed,
      tuned({ wasmBytes: (threads + 1) * 2 ** 20, iterationBytes: 1 }, { threads }),
    );
    expect((await bytesOf(results)).equals(reference)).toBe(true);
    expect((await results.summary()).javascriptShare).toBeLessThan(0.02);
    expect(
      (await decompose(skewed, tuned({ wasmBytes: 0 }, { threads })).summary()).javascriptShare,
    ).toBeGreaterThan(0.05);
  },
);

test("the work of the peel without an index does not grow with a hub's degree", async () => {
  const [length, hub] = [60_000, 70_000];
  const band = Array.from({ length }, (_, u) => [
    [u, u],
    [u, u + 1],
    [u, u + 2],
    [u, u + 3],
    [u, hub],
    [hub, u],
  ]).flat();
  // At a hub's list for each edge this would take hours.
  expect(await numbers([...band, [hub, hub]], tuned({ indexBytes: 1 }))).toEqual(
    await numbers([...band, [hub, hub]]),
  );
});
