import { expect, onTestFinished, test } from "vitest";
import { Planner } from "../../../build/src/bitruss/plan/planner.js";
import { startRun } from "../../../build/src/runtime/run.js";
import { tuned } from "../../support/graphs.js";

const boundsOf = (plateaus) =>
  Int32Array.from(plateaus.flatMap(([bound, edges]) => Array(edges).fill(bound)));
const passOf = (epsilon, edges) => ({ epsilon, edges, downEdges: edges, wedges: edges, bloomWedges: 0 });

/** By default an index has room for 400 edges, and is fastest with fewer. */
function plannerOf(bounds, tuning = { indexBytes: 12_000, iterationBytes: 16_000 }) {
  const run = startRun(tuned(tuning, { threads: 1 }));
  onTestFinished(() => run.close());
  return new Planner(
    run,
    { edges: bounds.length, vertices: 100, ends: 100 },
    bounds,
    passOf(0, bounds.length),
  );
}

test.each([
  ["takes with the greatest", 200, 101],
  ["has no room for", 3000, 900],
])("ε lies just above the first bound left out, below a plateau that it %s", (_, edges, epsilon) => {
  const planner = plannerOf(
    boundsOf([
      [900, 150],
      [899, edges],
      [100, 3000],
    ]),
  );
  expect(planner.nextEpsilon(1, 901)).toBe(epsilon);
});

/** An iteration is fastest with 1,000 of these edges. */
const slope = () => Int32Array.from({ length: 4000 }, (_, edge) => edge + 1);
const ROOMY = { iterationBytes: 124_000 };

test.each([
  ["is repeated if it left many edges short of it", 1000, true],
  ["is raised if it left few", 10, false],
])("a bounding pass's threshold %s", (_, short, repeated) => {
  const bounds = slope();
  const planner = plannerOf(bounds, ROOMY);
  const epsilon = planner.nextBound(1);
  planner.counted(passOf(epsilon, 4001 - epsilon));
  bounds.fill(epsilon - 1, epsilon - 1, epsilon - 1 + short);
  expect(Math.sign(planner.nextBound(1) - epsilon)).toBe(repeated ? 0 : 1);
});

test("no pass leaves out only the edges that are in no butterfly", () => {
  const bounds = boundsOf([
    [0, 3000],
    [1, 100],
    [50, 3000],
  ]);
  expect(plannerOf(bounds, ROOMY).nextBound(1)).toBe(2);
});

test("bounding passes that lower no bound come to an end when one iteration is left", () => {
  const planner = plannerOf(slope(), ROOMY);
  const left = [];
  for (let epsilon = planner.nextBound(1); epsilon && left.length < 50; epsilon = planner.nextBound(1)) {
    left.push(4001 - epsilon);
    planner.counted(passOf(epsilon, left.at(-1)));
  }
  expect(left).toEqual(left.toSorted((a, b) => b - a));
  expect(left.at(-1)).toBeGreaterThan(500);
  expect(left.at(-1)).toBeLessThan(2000);
});

test.each([
  ["takes the threshold of a pass that is near", 2800, 2800],
  ["ignores one that is far", 2000, 3001],
])("ε %s", (_, counted, epsilon) => {
  const planner = plannerOf(slope(), ROOMY);
  planner.counted(passOf(counted, 4001 - counted));
  expect(planner.nextEpsilon(1, 4001)).toBe(epsilon);
});
