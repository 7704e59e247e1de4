import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { Clustering } from "../../../build/src/edges/repeats/clustered.js";
import { estimateDistinct } from "../../../build/src/edges/repeats/distinct.js";
import { removeRepeats } from "../../../build/src/edges/repeats/repeats.js";
import { readRows, SpillWriter } from "../../../build/src/edges/spill.js";
import { startRun } from "../../../build/src/runtime/run.js";
import { graphs, grid, property, seeded, shuffled, tuned } from "../../support/graphs.js";
import { distinct } from "../../support/oracle.js";

const rowsOf = (pairs) => Int32Array.from(pairs.flatMap(([u, v]) => [u, v, 0]));

test.each([1, 600, 1e6])(
  "repeats go from a spill on disk, with %i as the estimate of 600 pairs",
  async (estimate) => {
    const run = startRun(tuned({ chunkRows: 4, spillBytes: 1000 }));
    onTestFinished(() => run.close());
    const pairs = shuffled([...grid(30, 20), ...grid(30, 20), ...grid(9, 9)], seeded(1));
    const writer = new SpillWriter(run);
    writer.append(rowsOf(pairs));
    expect(writer.spill.file).toBeDefined();
    await removeRepeats(run, writer.spill, estimate);
    expect(readRows(writer.spill, 0, new Int32Array(9000))).toEqual(rowsOf(distinct(pairs)));
  },
);

test("repeats go without a table if either column is clustered, and only then", () =>
  property(60, graphs, fc.constantFrom(0, 1), fc.boolean(), async (graph, column, clustered) => {
    const run = startRun(tuned({ chunkRows: 4, spillBytes: 1000 }));
    const pairs = graph.toSorted((a, b) => a[column] - b[column]);
    if (!clustered) pairs.push([99, 99], [0, 0]);
    const [writer, clustering] = [new SpillWriter(run), new Clustering()];
    for (let at = 0; at < pairs.length; at += 7) clustering.add(rowsOf(pairs.slice(at, at + 7)));
    writer.append(rowsOf(pairs));
    expect(await clustering.removeRepeats(run, writer.spill, [100, 100])).toBe(clustered);
    expect(readRows(writer.spill, 0, new Int32Array(9000))).toEqual(
      rowsOf(clustered ? distinct(pairs) : pairs),
    );
    await run.close();
  }));

test("the estimate follows the distinct pairs, not the rows", async () => {
  const run = startRun(tuned({}, { threads: 3 }));
  onTestFinished(() => run.close());
  run.team.hire(1);
  const writer = new SpillWriter(run);
  const rows = rowsOf(grid(500, 400));
  for (let round = 0; round < 10; round++) writer.append(rows);
  const estimate = await estimateDistinct(run, writer.spill);
  expect(estimate / 200_000).toBeGreaterThan(0.85);
  expect(estimate / 200_000).toBeLessThan(1.15);
});
