import fc from "fast-check";
import { expect, test } from "vitest";
import { communities, decompose, verify, vertices } from "../../build/pipelines/index.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { all, bytesOf, command, fixture, ndjson, scratchDirectory, shell } from "../support/running.js";

const numbersOf = (pairs, options) => bytesOf(decompose(pairs, { to: "csv", ...options }));
const pairsOf = (rows) => rows.map(({ u, v }) => [u, v]);

/** Each gives an input with numbers, the options to read it with, and the plain edges that are then read. */
const WAYS = {
  async filtered(pairs, pick) {
    return [await numbersOf(pairs), { where: `u!=${pick % 5}` }, pairs.filter(([u]) => u !== pick % 5)];
  },
  async merged(pairs, pick) {
    const cut = pick % pairs.length;
    return [[await numbersOf(pairs.slice(0, cut)), await numbersOf(pairs.slice(cut))], {}, pairs];
  },
  async mergedWithPlainEdges(pairs) {
    return [[await numbersOf(pairs), Buffer.from("0 0\n1 1\n")], {}, [...pairs, [0, 0], [1, 1]]];
  },
  async changed(pairs, pick) {
    const rows = await all(decompose(pairs));
    rows[pick % rows.length].bitruss = [0, 1, 3, 999, "x"][pick % 5];
    return [rows, {}, pairs];
  },
  async cutOff(pairs, pick) {
    const rows = (await all(decompose(pairs))).slice(0, 1 + (pick % pairs.length));
    return [rows, {}, pairsOf(rows)];
  },
  async cutAtALevel(pairs, pick) {
    const minK = pick % 6;
    return [await numbersOf(pairs, { minK }), {}, pairsOf(await all(decompose(pairs, { minK })))];
  },
  async resumed(pairs, pick) {
    const [input, checkpoint] = [await numbersOf(pairs), scratchDirectory()];
    await decompose(input, { checkpoint, where: "v!=1", minK: pick % 4 }).summary();
    return [input, { checkpoint, where: "v!=1" }, pairs.filter(([, v]) => v !== 1)];
  },
};

test("after any filter, merge, change or resume, given numbers lead to what the plain edges do", () =>
  property(
    140,
    graphs.filter((pairs) => pairs.length > 0),
    tunings,
    fc.constantFrom(...Object.keys(WAYS)),
    fc.nat(),
    async (pairs, tuning, way, pick) => {
      const [input, options, plain] = await WAYS[way](pairs, pick);
      expect(await all(vertices(input, tuned(tuning, options)))).toEqual(await all(vertices(plain)));
      expect(await all(communities(input, tuned(tuning, { ...options, members: true })))).toEqual(
        await all(communities(plain, { members: true })),
      );
    },
  ));

test("a filter on a finished decomposition gives bob 1", async () => {
  const { stdout } = await command([fixture("orders.csv")]);
  const rows = ndjson((await command(["vertices", "--where", "u!=ann"], stdout)).stdout);
  expect(rows[0]).toMatchObject({ id: "bob", bitruss: 1 });
});

test("numbers that do not fit are computed again with a warning, and a result cut at a level is proved", async () => {
  const wrong = vertices(grid(2, 2).map(([u, v]) => ({ u, v, bitruss: 999 })));
  expect(await wrong.summary()).toMatchObject({
    maxBitruss: 1,
    warnings: [expect.stringMatching(/do not fit/)],
  });
  const cut = await vertices(decompose(fixture("orders.csv"), { minK: 2 })).summary();
  expect([cut.maxBitruss, cut.algorithm, cut.warnings]).toEqual([2, undefined, []]);
});

test.each(["", "u,v,bitruss\n", "[]"])("verify refuses the empty input %j", async (text) => {
  await expect(verify(Buffer.from(text)).summary()).rejects.toThrow(/no numbers to check/);
});

test.skipIf(process.platform === "win32").each([
  [0, 0],
  [5, 1],
])("with its pipe closed, verify of the number %i ends with %i", (number, status) => {
  const script = `(sleep 0.3; echo 1 2 ${number}) | (bs verify -q; echo $? >&2) | true`;
  expect(shell(script).stderr).toBe(`${status}\n`);
});
