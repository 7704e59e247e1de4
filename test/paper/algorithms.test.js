import fc from "fast-check";
import { expect, test } from "vitest";
import { decompose, generate } from "../../build/pipelines/index.js";
import { largestPossible } from "../../build/src/paper/bit-pc.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";
import { all, bytesOf } from "../support/running.js";

const NAMES = ["bit-bs", "bit-bu", "bit-bu+", "bit-bu++", "bit-pc"];

test.each(NAMES)("%s equals the definition, and gives the bytes of auto", (algorithm) =>
  property(
    70,
    graphs,
    tunings,
    fc.nat(4),
    fc.constantFrom("input", "densest"),
    fc.constantFrom(0.02, 0.3, 1),
    async (pairs, tuning, minK, order, tau) => {
      const settings = { ...tuning, indexBytes: 1e9 };
      const chosen = { algorithm, tau: algorithm === "bit-pc" ? tau : undefined, support: true };
      expect(await all(decompose(pairs, tuned(settings, chosen)))).toEqual(decomposeByDefinition(pairs));
      const narrowed = { minK, order, support: true };
      expect(String(await bytesOf(decompose(pairs, tuned(settings, { ...chosen, ...narrowed }))))).toBe(
        String(await bytesOf(decompose(pairs, tuned(tuning, narrowed)))),
      );
    },
  ),
);

test("k_max is the largest k that k supports reach", () => {
  expect(largestPossible({ levels: [0, 1, 2, 3], edges: [2, 3, 5, 1] })).toBe(2);
  expect(largestPossible({ levels: [100], edges: [7] })).toBe(7);
  expect(largestPossible({ levels: [], edges: [] })).toBe(0);
});

test("batches save support updates, and BiT-PC has a smaller index", async () => {
  const graph = await bytesOf(generate({ edges: 8000, upper: 900, lower: 200, lowerSkew: 1.1 }));
  const [bs, bu, plus, plusPlus, pc] = await Promise.all(
    NAMES.map((algorithm) => decompose(graph, { algorithm }).summary()),
  );
  expect(bs).toMatchObject({ iterations: 1, peakIndexBytes: 0 });
  expect(bu.supportUpdates).toBeLessThan(bs.supportUpdates);
  expect(plus.supportUpdates).toBeLessThan(bu.supportUpdates);
  expect(plusPlus.supportUpdates).toBeLessThan(bu.supportUpdates);
  expect(pc.peakIndexBytes).toBeLessThan(bu.peakIndexBytes);
  expect(pc.iterations).toBeGreaterThan(40);
  expect((await decompose(graph, { algorithm: "bit-pc", tau: 1 }).summary()).iterations).toBe(2);
});

test.each(NAMES.slice(1))("%s refuses an index that will not fit, and names auto", async (algorithm) => {
  await expect(decompose(grid(300, 300), { algorithm, memory: "200M" }).summary()).rejects.toMatchObject({
    code: "MEMORY",
    message: expect.stringMatching(/needs at least \d+M.*--algorithm auto/),
  });
});
