import fc from "fast-check";
import { expect, test } from "vitest";
import { decompose, generate } from "../../../build/pipelines/index.js";
import { graphs, grid, property, seeded, tuned, tunings } from "../../support/graphs.js";
import { decomposeByDefinition } from "../../support/oracle.js";
import { all, bytesOf } from "../../support/running.js";

const ALWAYS = { tableCost: 0, tablePatience: 1e9, tableBytes: 1e9 };

test("a table's numbers equal the definition, from any level", () =>
  property(200, graphs, tunings, fc.nat(6), async (pairs, tuning, minK) => {
    const results = decompose(pairs, tuned({ ...tuning, ...ALWAYS }, { support: true, minK }));
    expect(await all(results)).toEqual(decomposeByDefinition(pairs).filter((edge) => edge.bitruss >= minK));
  }));

test("they do in shards and ranges on several threads, beside indexes, and when a peel gives up", () =>
  property(60, graphs, tunings, fc.constantFrom(2, 3, 4), async (pairs, tuning, threads) => {
    const results = decompose(pairs, tuned({ ...tuning, tableCost: 0 }, { support: true, threads }));
    expect(await all(results)).toEqual(decomposeByDefinition(pairs));
  }));

// Long rows and columns, so that alarms are rounded, reserves run out, and a column has many blocks.
const ratings = await bytesOf(
  generate({ edges: 40_000, upper: 1500, lower: 300, lowerSkew: 0.9, to: "tsv" }),
);
const reference = await bytesOf(decompose(ratings, { algorithm: "bit-bu++" }));

async function summaryOf(tuning, options) {
  const results = decompose(ratings, tuned({ ...ALWAYS, ...tuning }, { memory: "2G", ...options }));
  expect((await bytesOf(results)).equals(reference)).toBe(true);
  return results.summary();
}

test("a few threads share one table, and more get ranges of levels", async () => {
  for (const threads of [1, 2, 4]) expect((await summaryOf({}, { threads })).iterations).toBe(1);
  expect((await summaryOf({ tableShards: 1 }, { threads: 4 })).iterations).toBe(4);
  expect((await summaryOf({}, { threads: 32, memory: "5G" })).iterations).toBeGreaterThan(1);
});

test("every twin is charged once, however many shards there are and however long the heads", async () => {
  const { supportUpdates } = await summaryOf({});
  for (const [threads, tableHead] of [
    [2, 0],
    [3, 7],
    [4, 1000],
  ])
    expect((await summaryOf({ tableHead }, { threads })).supportUpdates).toBe(supportUpdates);
});

test("a level that takes more edges than the log holds is peeled whole", async () => {
  const block = grid(400, 60, () => true).slice(1);
  const numbers = (options) => all(decompose(block, tuned(ALWAYS, options)));
  const expected = await numbers({ algorithm: "bit-bu++" });
  for (const threads of [1, 2, 4]) expect(await numbers({ threads })).toEqual(expected);
});

test("where a table has room for the densest edges only, the next has those as closed ones", async () => {
  const whole = await summaryOf({});
  const tableBytes = 0.8 * whole.peakIndexBytes;
  for (const threads of [1, 3]) {
    // No index has room, so each iteration is a table.
    const banded = await summaryOf({ tableBytes, indexBytes: 1, directPasses: 1e9 }, { threads });
    expect(banded.iterations).toBeGreaterThan(1);
    expect(banded.iterations).toBeLessThan(5);
    expect(banded.peakIndexBytes).toBeLessThanOrEqual(tableBytes);
  }
});

test("bands of levels equal the definition, whatever share of the whole table has room", async () => {
  let banded = 0;
  await property(20, fc.nat(), fc.integer({ min: 1, max: 9 }), fc.nat(2), async (seed, short, helpers) => {
    const random = seeded(seed);
    const pairs = grid(90, 24, (u, v) => random() < 0.1 + 60 / (60 + u * v));
    const { peakIndexBytes } = await decompose(pairs, tuned(ALWAYS)).summary();
    const tableBytes = peakIndexBytes - short * pairs.length;
    const tuning = { ...ALWAYS, tableBytes, tableHead: seed % 4, indexBytes: 1, directPasses: 1e9 };
    const results = decompose(pairs, tuned(tuning, { support: true, threads: 1 + helpers }));
    expect(await all(results)).toEqual(decomposeByDefinition(pairs));
    banded += Number([2, 3].includes((await results.summary()).iterations));
  });
  expect(banded).toBeGreaterThan(0);
});

test("where not even the closed edges have room, indexes take the others", async () => {
  const { peakIndexBytes } = await summaryOf({});
  const tuning = { tableBytes: peakIndexBytes / 2, indexBytes: peakIndexBytes / 2, iterationBytes: 1 };
  const without = await summaryOf({ ...tuning, tableCost: 1e9 });
  for (const threads of [1, 3]) {
    const { iterations } = await summaryOf(tuning, { threads });
    expect(iterations).toBeGreaterThan(1);
    expect(iterations).toBeLessThan(without.iterations);
  }
});

test.each([1, 3])(
  "wherever a table's peel gives up, indexes finish its work, on %i threads",
  async (threads) => {
    const { peakIndexBytes } = await summaryOf({});
    for (const share of [2, 0.8, 0.5])
      for (const tablePatience of [0, 0.003, 0.05]) {
        const tuning = { tablePatience, tableBytes: share * peakIndexBytes, iterationBytes: 1 };
        expect((await summaryOf(tuning, { threads })).iterations).toBeGreaterThan(2);
      }
  },
);

test("a dense block is given a table unasked, and a sparse graph is not", async () => {
  const random = seeded(3);
  const sparse = await bytesOf(generate({ edges: 30_000, upper: 20_000, lower: 10_000, to: "tsv" }));
  const bytesWith = async (input, tableCost) =>
    (await decompose(input, tuned({ tableCost })).summary()).peakIndexBytes;
  const dense = grid(200, 200, () => random() < 0.5);
  expect(await bytesWith(dense, 1)).toBeLessThan((await bytesWith(dense, 1e9)) / 4);
  expect(await bytesWith(sparse, 1)).toBe(await bytesWith(sparse, 1e9));
});

test("threads share a table in JavaScript and in either memory, and one alone takes it where shards do not fit", async () => {
  const alone = await summaryOf({});
  for (const memories of [{}, { wasmBytes: 0, wideBytes: 0 }, { wasmBytes: 2 ** 22 }])
    expect((await summaryOf(memories, { threads: 3 })).peakIndexBytes).toBeGreaterThan(alone.peakIndexBytes);
  const tight = await summaryOf({ tableBytes: alone.peakIndexBytes }, { threads: 3 });
  expect(tight).toMatchObject({ iterations: 1, peakIndexBytes: alone.peakIndexBytes });
});

test("the weakest edges are left to a band, where they would take the room of a second shard", async () => {
  const log = await bytesOf(generate({ edges: 600_000, upper: 6000, lower: 400, to: "tsv" }));
  const run = async (tuning, threads) => {
    const results = decompose(log, tuned({ tableCost: 1, ...tuning }, { threads }));
    return { bytes: await bytesOf(results), ...(await results.summary()) };
  };
  const alone = await run({}, 1);
  const shared = await run({ tableBytes: alone.peakIndexBytes }, 4);
  expect([alone.iterations, shared.iterations]).toEqual([1, 2]);
  expect(shared.bytes.equals(alone.bytes)).toBe(true);
});

test("a table that the first memory has no room for lies in the second", async () => {
  const wide = await bytesOf(
    generate({ edges: 60_000, upper: 3000, lower: 3000, lowerSkew: 0.3, to: "tsv" }),
  );
  const [roomy, apart] = [{}, { wasmBytes: 2 ** 24 }].map((tuning) =>
    decompose(wide, tuned({ ...ALWAYS, ...tuning })),
  );
  expect((await bytesOf(apart)).equals(await bytesOf(roomy))).toBe(true);
  expect((await apart.summary()).peakIndexBytes).toBeGreaterThan(2 ** 24);
});
