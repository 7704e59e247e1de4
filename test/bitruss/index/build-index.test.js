import { expect, onTestFinished, test } from "vitest";
import { load } from "../../../build/pipelines/shared/load.js";
import { buildIndex } from "../../../build/src/bitruss/index/build-index.js";
import { peelWords } from "../../../build/src/bitruss/peel/lazy/peel.js";
import { countGraph } from "../../../build/src/butterfly/tighten.js";
import { select } from "../../../build/src/graph/candidate/candidate.js";
import { startRun } from "../../../build/src/runtime/run.js";
import { grid, tuned } from "../../support/graphs.js";

// K(4,4), whose edges have the number 9, and a ring: 200 vertices that each make one butterfly with vertex 9.
const ring = Array.from({ length: 200 }, (_, i) => [
  [10 + i, 10 + i],
  [10 + i, 10 + ((i + 1) % 200)],
  [9, 10 + i],
]).flat();

async function build(
  indexBytes,
  thresholds,
  pairs = [...grid(4, 4), ...ring],
  tuning = {},
  closedFrom = undefined,
) {
  const run = startRun(tuned({ indexBytes, ...tuning }));
  onTestFinished(() => run.close());
  const { graph, bounds: numbers } = await load(run, pairs, {}, { bytes: () => 0 });
  const totals = await countGraph(run, graph, numbers);
  const supports = [...numbers];
  const built = await buildIndex(run, {
    selection: await select(run, graph, numbers, 1, closedFrom),
    shape: { smallBloom: 32, delta: 0, foldConstants: true, bouquetWork: run.tuning.bouquetWork },
    thresholds,
    totals,
    reserve: 1e7,
    workspaceWords: peelWords,
    share: [0, 1],
  });
  return { built: built.index ?? built, supports, bounds: [...numbers] };
}

test("an index that fits keeps its first threshold", async () => {
  const { built, supports, bounds } = await build(1e9, [1, 2]);
  expect(built).toMatchObject({ threshold: 1, bloomCount: 206 });
  expect(bounds).toEqual(supports);
});

test("one that does not is linked at the first threshold at which it fits", async () => {
  const whole = await build(1e9, [1]);
  const { built } = await build(whole.built.bytes - 1, [1, 2, 3]);
  expect(built).toMatchObject({ threshold: 2, bloomCount: 6 });
});

test("the blooms that are swept out give their room back", async () => {
  const [whole, swept] = [await build(1e9, [1]), await build(1e9, [2])];
  expect(whole.built.blooms.length - swept.built.blooms.length).toBe(200 * (3 + 2 * 2));
});

test("if it fits at none, the bounds of the dropped edges are lowered", async () => {
  const { built, supports, bounds } = await build(1, [1, 2, 3]);
  expect(built.kind).toBe("links too large");
  expect(supports).toContain(2);
  expect(bounds).toEqual(supports.map((support) => (support === 9 ? 9 : 1)));
});

test("fans take the place of links where that saves room, and only there", async () => {
  const stored = await build(1e9, [1], grid(2000, 20), { fanCells: 0.01, fanGain: 1e9 });
  const fanned = await build(1e9, [1], grid(2000, 20), { fanCells: 0.01 });
  expect([stored.built.fans.hubs, fanned.built.fans.hubs]).toEqual([0, 20]);
  expect(fanned.built.support.subarray(1)).toEqual(stored.built.support.subarray(1));
  expect(fanned.built.linkStart.at(-1)).toBe(0);
  expect(fanned.built.bytes).toBeLessThan(stored.built.bytes);
  expect((await build(1e9, [1])).built.fans.hubs).toBe(0);
});

/** A closed K(80,100), and one more vertex with open edges to the first `stems` of its 100. */
function besideCore(stems, tuning) {
  const pairs = [...grid(80, 100), ...grid(1, stems).map(([, v]) => [80, v])];
  return build(1e9, [1], pairs, { hubCells: 0, ...tuning }, 79 * 99);
}

test("a vertex's plain blooms are tied into one bouquet, with one link for each stem", async () => {
  const [loose, tied] = [(await besideCore(5, { bouquetWork: 0 })).built, (await besideCore(5)).built];
  expect([loose.bloomCount, tied.bloomCount]).toEqual([80, 1]);
  expect([loose.linkStart.at(-1), tied.linkStart.at(-1)]).toEqual([2 * 5 * 80, 2 * 5]);
  expect([...tied.support.subarray(1)]).toEqual(Array(5).fill(4 * 80));
  expect(tied.fullBytes).toBeLessThan(loose.fullBytes / 4);
});

test("they are left loose where the peel would compare too many bits", async () => {
  const counts = [];
  for (const stems of [5, 60]) counts.push((await besideCore(stems, { bouquetWork: 1 })).built.bloomCount);
  expect(counts).toEqual([1, 80]);
});
