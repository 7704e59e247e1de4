import fc from "fast-check";
import { expect, test } from "vitest";
import { open, similar } from "../../build/pipelines/index.js";
import { grid, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition, similarByDefinition } from "../support/oracle.js";
import { all, bytesOf, ndjson } from "../support/running.js";
import { labelledGraphs, saved } from "../support/saved.js";

const sides = fc.constantFrom("upper", "lower");
const rankings = fc.record({
  by: fc.constantFrom("cosine", "jaccard", "butterflies"),
  top: fc.constantFrom(1, 2, 5, 1e9),
  minShared: fc.constantFrom(1, 1, 2, 4),
});
const unnumbered = (rows) => rows.map(({ bitruss: _, ...row }) => row);

test("a whole side equals the definition, ties included, with and without numbers", () =>
  property(
    60,
    labelledGraphs,
    sides,
    rankings,
    tunings,
    fc.constantFrom(0, 0, 3),
    fc.constantFrom(1, 1, 1, 3),
    async (pairs, side, ranking, tuning, minK, threads) => {
      const rows = decomposeByDefinition(pairs);
      const options = { ...ranking, side, minK };
      const expected = similarByDefinition(rows, side, options);
      expect(ndjson(await bytesOf(similar(pairs, tuned(tuning, { ...options, threads }))))).toEqual(
        unnumbered(expected),
      );
      for (const input of [rows, await saved(pairs)])
        expect(await all(similar(input, options))).toEqual(expected);
    },
  ));

test("so do single vertices, from a log, a saved graph and an open one", () =>
  property(40, labelledGraphs, sides, rankings, fc.nat(), async (pairs, side, ranking, place) => {
    const id = pairs[place % pairs.length][Number(side === "lower")];
    const expected = similarByDefinition(decomposeByDefinition(pairs), side, ranking).filter(
      (row) => row.id === id,
    );
    const path = await saved(pairs);
    expect(await all(similar(pairs, { ...ranking, [side]: id }))).toEqual(unnumbered(expected));
    expect(await all(similar(path, { ...ranking, [side]: id }))).toEqual(expected);
    const graph = await open(path);
    expect(await graph.similar(side, id, ranking)).toEqual(expected);
    await graph.close();
  }));

test("a side of many batches comes whole and in order", async () => {
  const rows = await all(
    similar(
      grid(1, 7000).flatMap(([, v]) => [
        [v, v],
        [v + 1, v],
      ]),
      tuned({}, { threads: 2 }),
    ),
  );
  expect(rows.map(({ id, other }) => `${id} ${other}`)).toEqual(
    grid(7000, 2).flatMap(([id, up]) =>
      id + 2 * up - 1 >= 0 && id + up < 7000 ? `${id} ${id + 2 * up - 1}` : [],
    ),
  );
});

test("it compares one side only", () => {
  expect(() => similar([], { upper: 1, side: "lower" })).toThrow("one side");
});
