// The paper's worked examples. Its edges e0 to e8 are the edges of Figure 1 that lie in a butterfly.

import { expect, onTestFinished, test } from "vitest";
import { load } from "../../build/pipelines/shared/load.js";
import { countGraph } from "../../build/src/butterfly/tighten.js";
import { readRows } from "../../build/src/edges/spill.js";
import { select } from "../../build/src/graph/candidate/candidate.js";
import { indexOf, Peeling } from "../../build/src/paper/be-index.js";
import { removeEdge } from "../../build/src/paper/bit-bu.js";
import { Buckets } from "../../build/src/paper/buckets.js";
import { startRun } from "../../build/src/runtime/run.js";
import { FIGURE_1, FIGURE_1_NUMBERS, grid } from "../support/graphs.js";

const EXAMPLE = FIGURE_1.filter((_, edge) => FIGURE_1_NUMBERS[edge] > 0);

/** `ids[n]` is the index's id of the paper's edge n; `blooms(n)` are its blooms as [id, butterflies, twin's n]. */
async function indexed(pairs) {
  const run = startRun({ threads: 1, memory: "1G" });
  onTestFinished(() => run.close());
  const { graph, bounds: numbers, list } = await load(run, pairs, {}, { bytes: () => 0 });
  const whole = await countGraph(run, graph, numbers);
  const index = await indexOf(run, { whole }, await select(run, graph, numbers, 0), "bit-bu");
  const rows = readRows(list.spill, 0, new Int32Array(3 * pairs.length));
  const inGraph = pairs.map((_, row) => rows[3 * row + 2]).filter((edge) => edge >= 0);
  const ids = inGraph.map((edge) => index.origin.indexOf(edge, 1));
  const buckets = new Buckets(run.memory, index.support, whole.maxSupport);
  await run.team.here(buckets.fill(1));
  const peeling = new Peeling(index, buckets);
  const blooms = (n) => {
    const found = [];
    peeling.forEachBloom(ids[n], (bloom, twin) => {
      const k = index.blooms[bloom];
      found.push([bloom, (k * (k - 1)) / 2, ids.indexOf(twin)]);
    });
    return found;
  };
  return { index, ids, peeling, blooms, supports: () => ids.map((id) => index.support[id]) };
}

test("the example graph's index has two blooms, with the printed supports and twins", async () => {
  const { index, ids, blooms, supports } = await indexed(EXAMPLE);
  expect(index.bloomCount).toBe(2);
  expect(supports()).toEqual([2, 2, 2, 2, 2, 3, 1, 1, 1]);
  const [[b0]] = blooms(0);
  const [[b1]] = blooms(8);
  expect(ids.map((_, n) => blooms(n).sort((a, b) => b[1] - a[1]))).toEqual([
    [[b0, 3, 1]],
    [[b0, 3, 0]],
    [[b0, 3, 3]],
    [[b0, 3, 2]],
    [[b0, 3, 5]],
    [
      [b0, 3, 4],
      [b1, 1, 6],
    ],
    [[b1, 1, 5]],
    [[b1, 1, 8]],
    [[b1, 1, 7]],
  ]);
});

test("removing e6 takes e5 from 3 to 2, and leaves e7 and e8 alone", async () => {
  const { ids, peeling, blooms, supports } = await indexed(EXAMPLE);
  peeling.buckets.advance();
  expect([...peeling.takeBatch()].map((id) => ids.indexOf(id)).sort()).toEqual([6, 7, 8]);
  removeEdge(peeling, ids[6]);
  expect(supports()).toEqual([2, 2, 2, 2, 2, 2, 1, 1, 1]);
  expect(peeling.buckets.updates).toBe(1);
  expect(blooms(5)).toHaveLength(1);
});

test("the 1001-bloom is one bloom of 500,500 butterflies, in which e(i) and e(i + 1001) are twins", async () => {
  const { index, blooms, supports } = await indexed(grid(2, 1001));
  expect(index.bloomCount).toBe(1);
  expect(supports()).toEqual(Array(2002).fill(1000));
  for (let i = 0; i < 1001; i++) expect(blooms(i)).toEqual([[blooms(0)[0][0], 500_500, i + 1001]]);
});
