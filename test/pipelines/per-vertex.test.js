import fc from "fast-check";
import { expect, test } from "vitest";
import { cores, decompose, tips, vertices } from "../../build/pipelines/index.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { coreByDefinition, decomposeByDefinition, tipsByDefinition } from "../support/oracle.js";
import { all, bytesOf } from "../support/running.js";

const SIDES = ["upper", "lower"];
const eachVertex = (pairs, valuesOf) =>
  SIDES.flatMap((side, at) =>
    [...new Set(pairs.map((pair) => pair[at]))].map((id) => ({ side, id, ...valuesOf(at, id) })),
  );

test("vertices equal the definition, from edges and from a finished decomposition", () =>
  property(80, graphs, tunings, fc.nat(4), async (pairs, tuning, minK) => {
    const edges = decomposeByDefinition(pairs);
    const expected = eachVertex(pairs, (side, id) => {
      const own = edges.filter(({ u, v }) => [u, v][side] === id);
      const highest = Math.max(...own.map(({ bitruss }) => bitruss));
      return {
        degree: own.length,
        butterflies: own.reduce((sum, { support }) => sum + support, 0) / 2,
        bitruss: highest < minK ? 0 : highest,
      };
    });
    expect(await all(vertices(pairs, tuned(tuning, { minK })))).toEqual(expected);
    const again = vertices(await bytesOf(decompose(pairs, { to: "csv" })), tuned(tuning, { minK }));
    expect(await all(again)).toEqual(expected);
    expect("iterations" in (await again.summary())).toBe(minK > 0 || pairs.length === 0);
  }));

test("cores equal the definition", () =>
  property(80, graphs, tunings, fc.nat(5), fc.nat(5), async (pairs, tuning, a, b) => {
    const [alpha, beta] = [a + 1, b || undefined];
    expect(await all(cores(pairs, tuned(tuning, { alpha, beta })))).toEqual(
      coreByDefinition(pairs, [alpha, beta ?? 1]).map(([u, v]) => ({ u, v })),
    );
    const nested = [pairs];
    while (nested.at(-1).length > 0)
      nested.push(coreByDefinition(nested.at(-1), [nested.length, nested.length]));
    const core = (side, id) => ({
      core: nested.findLastIndex((edges) => edges.some((edge) => edge[side] === id)),
    });
    expect(await all(cores(pairs, tuned(tuning)))).toEqual(eachVertex(pairs, core));
  }));

test("tips equal the definition", () =>
  property(200, graphs, tunings, fc.nat(1), fc.nat(3), async (some, tuning, side, hubs) => {
    // Vertices that nearly all of the peeled side share, and so are taken as hubs.
    const shared = grid(20, hubs, (id, hub) => (id + hub) % 7 > 0).map(([id, hub]) =>
      side ? [100 + hub, id] : [id, 100 + hub],
    );
    const pairs = [...some, ...shared];
    expect(await all(tips(pairs, tuned(tuning, { side: SIDES[side] })))).toEqual(
      [...tipsByDefinition(pairs, side)].map(([id, tip]) => ({ id, tip })),
    );
  }));

test("a tip number may pass 2^32", async () => {
  expect(await all(tips(grid(2, 100_000)))).toEqual([0, 1].map((id) => ({ id, tip: 4_999_950_000 })));
});
