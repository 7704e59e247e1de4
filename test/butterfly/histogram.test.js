import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decompose, generate } from "../../build/pipelines/index.js";
import { countLevels } from "../../build/src/butterfly/histogram.js";
import { property } from "../support/graphs.js";
import { all, bytesOf, scratchDirectory } from "../support/running.js";

function finish(steps) {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

function tally(numbers) {
  const counts = {};
  for (const number of numbers) counts[number] = (counts[number] ?? 0) + 1;
  return counts;
}

// Near the ends of a pass, which has 2^19 levels, and far apart.
const level = fc.oneof(
  fc.tuple(fc.nat(4), fc.nat(3)).map(([pass, above]) => Math.max(0, pass * 2 ** 19 + above - 1)),
  fc.nat(2 ** 31 - 2),
);

test("levels are counted in ascending order, however far apart they lie", () =>
  property(
    100,
    fc.array(fc.oneof(level, fc.constant(-1))),
    fc.oneof(fc.nat(2), level),
    fc.oneof(fc.constant(2 ** 31 - 1), level),
    async (numbers, from, end) => {
      const { levels, edges } = finish(countLevels(Int32Array.from(numbers), from, end));
      const expected = Object.entries(tally(numbers.filter((number) => number >= from && number < end)));
      expect([...levels].map((each, at) => [String(each), edges[at]])).toEqual(expected);
    },
  ));

test("a histogram of many levels is the same from the edges, and from their saved graph", async () => {
  const log = await bytesOf(generate({ edges: 300_000, upper: 3000, lower: 300, to: "tsv" }));
  const results = decompose(log);
  const expected = tally((await all(results)).map(({ bitruss }) => bitruss));
  expect(Object.keys(expected).length).toBeGreaterThan(4096);
  expect((await results.summary()).histogram).toEqual(expected);

  const path = join(scratchDirectory(), "graph.bitruss");
  writeFileSync(path, await bytesOf(decompose(log, { to: "bitruss" })));
  const answer = decompose(path, { upper: [1] });
  await all(answer);
  expect((await answer.summary()).histogram).toEqual(expected);
});
