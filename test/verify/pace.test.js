import { expect, test } from "vitest";
import { Pace } from "../../build/src/verify/pace.js";

/** The passes that fit, and those that do not, for `total` edges. */
function passes(total, filledBy) {
  const pace = new Pace(total);
  const counts = { fitted: 0, wasted: 0 };
  for (let left = total; left > 0; ) {
    const edges = Math.min(left, pace.wanted);
    const filled = filledBy(edges);
    const fits = filled > 0 && filled <= 1;
    pace.learn(edges, fits ? filled : Number.POSITIVE_INFINITY);
    counts[fits ? "fitted" : "wasted"]++;
    if (fits) left -= edges;
  }
  return counts;
}

test("ranges settle at what fits, where their tiers grow with their edges", () => {
  const { fitted, wasted } = passes(1000, (edges) => edges / 100);
  expect(wasted).toBe(2);
  expect(fitted).toBeLessThan(17);
});

test("most of them fit even where the edges themselves take most of the room", () => {
  const { fitted, wasted } = passes(1000, (edges) => edges / 4 / (60 - edges));
  expect(wasted).toBeLessThan(fitted / 2);
  expect(fitted).toBeLessThan(30);
});
