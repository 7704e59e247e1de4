import { expect, test } from "vitest";
import { Schedule } from "../../../build/src/bitruss/plan/schedule.js";
import { effortOf, Workload } from "../../../build/src/bitruss/plan/workload.js";

const EDGES = 1_000_000;
const FASTEST = 2 ** 30;

/** The efforts of the iterations, first to last, of a graph that is `times` the fastest one. */
function efforts(times, threads, budget = Number.POSITIVE_INFINITY) {
  const whole = { edges: EDGES, wedges: 0, bloomWedges: 0 };
  whole.bloomWedges = (times * FASTEST - effortOf(whole)) / effortOf({ ...whole, edges: 0, bloomWedges: 1 });
  const workload = new Workload(whole, threads, 1);
  workload.fastestEffort = () => FASTEST;
  const schedule = new Schedule(workload, threads, budget);
  const all = [];
  for (let edges = 0; edges < EDGES - 1; edges = workload.edgesAt(workload.effortAt(edges) + all.at(-1)))
    all.push(schedule.firstEffort(edges, EDGES, edges));
  return all;
}

test.each([1, 2])(
  "on %i threads, work is split near the fastest size, with no small iteration left over",
  (threads) => {
    expect(efforts(0.5, threads)).toEqual([FASTEST / 2]);
    for (let times = 2; times < 9; times += 0.3) {
      const all = efforts(times, threads);
      for (const effort of all) expect(Math.abs(Math.log2(effort / FASTEST))).toBeLessThan(1);
      expect(((times * FASTEST) / all[0] - 1e-9) % 1).toBeGreaterThan(1 / 2);
    }
  },
);

test("many threads have fewer iterations, which grow smaller towards the end", () => {
  const many = efforts(30, 16);
  expect(many.length).toBeLessThan(0.7 * efforts(30, 2).length);
  expect(many[0]).toBeGreaterThan(2 * many.at(-1));
  for (let at = 1; at < many.length; at++) expect(many[at]).toBeLessThan(1.001 * many[at - 1]);
  expect(many.reduce((sum, effort) => sum + effort) / FASTEST).toBeCloseTo(30);
});

test("they do not grow if the budget could then not keep several in flight", () => {
  expect(efforts(30, 16, 2 * FASTEST).length).toBeGreaterThanOrEqual(30);
});
