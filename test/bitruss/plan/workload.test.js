import { expect, test } from "vitest";
import { effortOf, Workload } from "../../../build/src/bitruss/plan/workload.js";

const whole = { epsilon: 0, edges: 1000, wedges: 9000, bloomWedges: 8000 };
const dense = { epsilon: 50, edges: 200, wedges: 5000, bloomWedges: 4000 };

function workloadOn(threads) {
  const workload = new Workload(whole, threads, 1);
  workload.passes.push(dense);
  return workload;
}

test("a candidate lies on the line between the passes around it", () => {
  const workload = workloadOn(1);
  expect([0, 100, 200, 600, 1000, 2000].map((edges) => workload.wedgesAt(edges))).toEqual([
    0, 2500, 5000, 7000, 9000, 9000,
  ]);
  expect(workload.effortAt(600)).toBe((effortOf(whole) + effortOf(dense)) / 2);
  expect(workload.edgesAt(workload.effortAt(600))).toBe(600);
});
