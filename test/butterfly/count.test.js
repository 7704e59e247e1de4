import { expect, test } from "vitest";
import { count } from "../../build/pipelines/index.js";
import { butterfliesAt, exactCount } from "../../build/src/butterfly/per-vertex.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { butterfliesOf, decomposeByDefinition, distinct } from "../support/oracle.js";
import { all } from "../support/running.js";

test("totals, supports and vertex counts equal the definition", () =>
  property(120, graphs, tunings, async (pairs, tuning) => {
    const edges = distinct(pairs);
    const butterflies = butterfliesOf(edges);
    expect(await all(count(pairs, tuned(tuning)))).toMatchObject([
      { edges: edges.length, butterflies: butterflies.length },
    ]);
    expect(await all(count(pairs, tuned(tuning, { per: "edge" })))).toEqual(
      decomposeByDefinition(pairs).map(({ u, v, support }) => ({ u, v, support })),
    );
    const vertices = ["upper", "lower"].flatMap((side, column) =>
      [...new Set(edges.map((edge) => edge[column]))].map((id) => ({
        side,
        id,
        butterflies: butterflies.filter((four) => four.some((edge) => edges[edge][column] === id)).length,
      })),
    );
    expect(await all(count(pairs, tuned(tuning, { per: "vertex" })))).toEqual(vertices);
  }));

test("counts past 2^32 are exact", async () => {
  const n = 100_000;
  const results = count(grid(2, n), tuned({}, { per: "vertex", threads: 2 }));
  expect((await all(results))[0].butterflies).toBe((n * (n - 1)) / 2);
  expect((await results.summary()).butterflies).toBe((n * (n - 1)) / 2);
});

test("counts past 2^53 become bigints, with every digit", () => {
  expect(exactCount(2n ** 53n - 1n)).toBe(Number.MAX_SAFE_INTEGER);
  expect(exactCount(2n ** 53n + 1n)).toBe(2n ** 53n + 1n);
  expect(butterfliesAt(Int32Array.of(2, 2 ** 26), 0)).toBe(2n ** 55n + 1n);
});

test.each([0.001, 0.1, 100])(
  "threads that share one array count a dense graph exactly, with %f hub cells an edge",
  async (hubCells) => {
    // A list has up to 300 edges, so most ranges begin inside one.
    const [rows, columns] = [700, 300];
    const options = tuned({ supportArrays: 1, hubCells }, { per: "edge", threads: 4 });
    const supports = new Set((await all(count(grid(rows, columns), options))).map(({ support }) => support));
    expect([...supports]).toEqual([(rows - 1) * (columns - 1)]);
  },
);
