import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { communities, generate, rings } from "../../build/pipelines/index.js";
import { inRun } from "../../build/pipelines/shared/results.js";
import { ListStore } from "../../build/src/runtime/list-store.js";
import { graphs, grid, property, seeded, shuffled, tuned, tunings } from "../support/graphs.js";
import { distinct } from "../support/oracle.js";
import { all, bytesOf, command, edgeList, fixture, scratchDirectory } from "../support/running.js";

const pairsOf = async (recipe) => (await all(generate(recipe))).map(({ u, v }) => [u, v]);
const range = (from, count) => Array.from({ length: count }, (_, at) => from + at);
const organic = await pairsOf({ edges: 40_000, upper: 3000, lower: 600, upperSkew: 0.9, lowerSkew: 1 });

/** All that is said of a ring, from its members and the graph alone. */
function byDefinition(pairs, { upperMembers, lowerMembers }) {
  const edges = distinct(pairs);
  const members = [new Set(upperMembers), new Set(lowerMembers)];
  const inside = edges.filter(([u, v]) => members[0].has(u) && members[1].has(v));
  const volumes = [0, 1].map((side) => edges.filter((edge) => members[side].has(edge[side])).length);
  const [e, x] = [inside.length, (volumes[0] * volumes[1]) / edges.length];
  const [a, b] = members.map(({ size }) => size);
  const name = (n, side) => n * (1 + Math.log(new Set(edges.map((edge) => edge[side])).size / n));
  const score =
    ((e * Math.log(e / x) - e + x - name(a, 0) - name(b, 1)) / (a + b) ** 0.75) *
    Math.min(1, Math.log10(e / x));
  return {
    inside,
    edges,
    figures: {
      upper: a,
      lower: b,
      edges: e,
      expected: expect.closeTo(x, 9),
      score: expect.closeTo(score, 9),
      density: e / (a * b),
      lift: expect.closeTo(e / x, 9),
    },
  };
}

test("scores, counts, members' edges and evidence follow from the members, whatever the thresholds", async () => {
  const sparse = await pairsOf({ edges: 1500, upper: 900, lower: 500 });
  await property(
    25,
    graphs,
    graphs,
    tunings,
    fc.constantFrom(1, 2),
    async (first, second, tuning, threads) => {
      const pairs = [
        ...first,
        ...sparse,
        ...grid(6, 6).map(([u, v]) => [u + 3000, v + 3000]),
        ...second.map(([u, v]) => [u + 880, v + 2000]),
      ];
      const options = tuned({ ...tuning, chunkRows: 64 }, { threads });
      const found = await all(rings(pairs, options));
      expect(found.length).toBeGreaterThan(0);
      expect(found).toEqual(await all(rings(pairs)));
      expect(found.map(({ rank }) => rank)).toEqual(range(1, found.length));
      expect(found.map(({ score }) => score)).toEqual(
        found
          .map(({ score }) => score)
          .filter((score) => score > 0)
          .sort((a, b) => b - a),
      );
      const [edges, vertices] = [[], []];
      for (const ring of found) {
        const { inside, figures, edges: whole } = byDefinition(pairs, ring);
        const { rank, score } = ring;
        expect(ring).toMatchObject(figures);
        edges.push(...inside.map(([u, v]) => ({ u, v, rank })));
        for (const [at, side] of ["upper", "lower"].entries())
          for (const id of ring[`${side}Members`]) {
            const [own, degree] = [inside, whole].map(
              (some) => some.filter((edge) => edge[at] === id).length,
            );
            vertices.push({ side, id, rank, score, edges: own, degree, share: own / degree });
          }
      }
      expect(await all(rings(pairs, { ...options, per: "edge" }))).toEqual(edges);
      expect(await all(rings(pairs, { per: "vertex" }))).toEqual(vertices);
    },
  );
});

test("a ring of hijacked accounts, some of them very active, comes first, where the top group is the popular core", async () => {
  const random = seeded(3);
  const accounts = [...new Set(shuffled(organic, random).map(([u]) => u))].slice(0, 30);
  const ring = grid(30, 20, () => random() < 0.7).map(([u, v]) => [accounts[u], 9000 + v]);
  const pairs = shuffled([...organic, ...ring], random);
  const [first] = await all(rings(pairs));
  expect(first.upperMembers.toSorted()).toEqual(accounts.toSorted());
  expect(first.lowerMembers.toSorted()).toEqual(range(9000, 20));
  const [core] = await all(communities(pairs, { top: 1, members: true }));
  expect(core.lowerMembers.filter((id) => id >= 9000)).toEqual([]);
});

test("a ring may have many thousands of members", async () => {
  const recipe = { edges: 300_000, plant: [{ upper: 5000, lower: 6 }], to: "tsv" };
  expect(await all(rings(await bytesOf(generate(recipe))))).toMatchObject([{ upper: 5000, lower: 6 }]);
});

test("lists of members that are too long to keep in memory come back from disk", () =>
  inRun({}, async (run) => {
    const store = new ListStore(run);
    const lists = [400_000, 700_001, 3, 200_000].map((length) => Int32Array.from(range(length, length)));
    const stored = lists.map((list) => store.put(list));
    expect(stored.some((list) => "position" in list)).toBe(true);
    for (const [at, list] of lists.entries()) expect([...store.read(stored[at])].join()).toBe(list.join());
  }));

test.each([
  { edges: 1000 },
  { edges: 10_000, upper: 200, lower: 100 },
  { edges: 100_000 },
  { edges: 50_000, upperSkew: 0, lowerSkew: 0, upper: 2000, lower: 2000 },
  { edges: 100_000, upperSkew: 1.5, lowerSkew: 1.5 },
  { edges: 100_000, upperSkew: 0, lowerSkew: 2 },
  { edges: 100_000, upper: 1000, lower: 500, upperSkew: 1, lowerSkew: 1.2 },
  { edges: 200_000, upperSkew: 1.2, lowerSkew: 1.1 },
  { edges: 1_000_000, upper: 3000, lower: 3000, upperSkew: 2, lowerSkew: 2 },
  { edges: 1_000_000, upper: 20_000, lower: 300, upperSkew: 0.9, lowerSkew: 3 },
])("the ringless graph %j lists nothing", async (recipe) => {
  expect(await all(rings(await bytesOf(generate({ ...recipe, to: "tsv" }))))).toEqual([]);
});

test("the command says when there are none", async () => {
  expect(await command(["rings", fixture("orders.csv")])).toEqual({
    status: 0,
    stdout: "",
    stderr: expect.stringContaining("no rings"),
  });
});

test("a shorter list is the start of a longer one, also in Parquet", async () => {
  const plant = [12, 10, 8].map((size) => ({ upper: size, lower: size }));
  const pairs = await pairsOf({ edges: 10_000, plant });
  const found = await all(rings(pairs));
  expect(found.map(({ upper }) => upper)).toEqual([12, 10, 8]);
  expect(await all(rings(pairs, { top: 2 }))).toEqual(found.slice(0, 2));
  expect(await rings(pairs).write(join(scratchDirectory(), "x.parquet"))).toMatchObject({ rings: 3 });
  expect((await command(["rings", "--top", "2"], edgeList(pairs))).stderr).toContain("2 of 3 rings");
  expect(await all(rings(pairs, { minAccounts: 10 }))).toEqual(found.slice(0, 2));
  expect(await all(rings(pairs, { minScore: found[0].score }))).toEqual(found.slice(0, 1));
  expect(await all(rings(pairs, { top: 1, lower: found[2].lowerMembers[0] }))).toEqual([found[2]]);
  expect(await all(rings(pairs, { upper: found[0].upperMembers, lower: found[2].lowerMembers }))).toEqual([]);
});

test("the list does not depend on how much of it is asked for, and pairs are not on it", async () => {
  const plant = [
    { upper: 2, lower: 60 },
    ...range(0, 60).map((at) => ({ upper: 4 + (at % 7), lower: 5 + (at % 9) })),
  ];
  const pairs = await pairsOf({ edges: 20_000, plant });
  const long = await all(rings(pairs, { top: 200 }));
  expect([long.length, await all(rings(pairs))]).toEqual([60, long.slice(0, 20)]);
  expect(await all(rings(pairs, { top: 200, minAccounts: 2 }))).toHaveLength(61);
});

test("the list to review has each account once, with its best ring", async () => {
  const second = grid(12, 12).map(([u, v]) => [u < 2 ? 5000 + u : 6000 + u, 7000 + v]);
  const pairs = [...organic, ...grid(12, 20).map(([u, v]) => [5000 + u, 5000 + v]), ...second];
  const every = (await all(rings(pairs, { per: "vertex" }))).filter(({ side }) => side === "upper");
  const review = await all(rings(pairs, { per: "vertex", side: "upper" }));
  expect([every.length, review.length]).toEqual([24, 22]);
  expect(review.filter(({ id }) => id === 5000)).toMatchObject([{ rank: 1, edges: 20, degree: 32 }]);
});

test("a ring may have more edges than a rung groups", async () => {
  const pairs = [...grid(520, 520), ...range(1000, 400_000).map((id) => [id, id])];
  expect(await all(rings(pairs))).toMatchObject([{ upper: 520, lower: 520 }]);
});

test("the search is one phase, whose share never falls", async () => {
  const seen = [];
  await rings(organic, { onProgress: (progress) => seen.push(progress) }).summary();
  expect([...new Set(seen.map(({ phase }) => phase))]).toEqual(["read", "graph", "rings", "write"]);
  const shares = seen.flatMap(({ phase, share }) => (phase === "rings" ? (share ?? 0) : []));
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
});
