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

test.each([1, 2])(
  "on %i threads, work is split near the fastest size, with no small iteration left over",
  (threads) => {
    const workload = workloadOn(threads);
    const fastest = workload.fastestEffort(600);
    expect(workload.evenShare(fastest / 2, 600)).toBe(fastest / 2);
    for (let times = 2; times < 9; times += 0.3) {
      const share = workload.evenShare(times * fastest, 600);
      expect(Math.abs(Math.log2(share / fastest))).toBeLessThan(1);
      expect(((times * fastest) / share - 1e-9) % 1).toBeGreaterThan(1 / 2);
    }
  },
);
