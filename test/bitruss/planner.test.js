import { expect, onTestFinished, test } from "vitest";
import { Planner } from "../../build/src/bitruss/planner.js";
import { startRun } from "../../build/src/runtime/run.js";
import { tuned } from "../support/graphs.js";

/** For edges that have these bounds, each so many times, where an index has room for 400 and is fastest with fewer. */
function plannerOf(plateaus) {
  const run = startRun(tuned({ indexBytes: 12_000, iterationBytes: 16_000 }, { threads: 1 }));
  onTestFinished(() => run.close());
  const bounds = Int32Array.from(plateaus.flatMap(([bound, edges]) => Array(edges).fill(bound)));
  const edges = bounds.length;
  const census = { epsilon: 0, edges, downEdges: edges, wedges: edges, bloomWedges: 0 };
  return new Planner(run, { edges, vertices: 100 }, bounds, census);
}

test.each([
  ["takes with the greatest", 200, 101],
  ["has no room for", 3000, 900],
])("ε lies just above the first bound left out, below a plateau that it %s", (_, edges, epsilon) => {
  const planner = plannerOf([
    [900, 150],
    [899, edges],
    [100, 3000],
  ]);
  expect(planner.nextEpsilon(1, 901)).toBe(epsilon);
});
