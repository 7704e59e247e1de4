import { afterEach, expect, test, vi } from "vitest";
import { Meter } from "../../build/src/runtime/progress.js";

afterEach(() => vi.useRealTimers());

/** The time left, by second, in a peel whose share is a function of its seconds. */
function estimates(seconds, shareAt) {
  vi.useFakeTimers({ toFake: ["performance", "setInterval", "clearInterval"] });
  const left = [];
  const meter = new Meter((progress) => {
    left[Math.floor(progress.seconds)] = progress.secondsLeft;
  });
  const began = performance.now();
  meter.enter("peel");
  meter.track(0, 1, () => shareAt((performance.now() - began) / 1000));
  vi.advanceTimersByTime(1000 * seconds);
  meter.close();
  return left;
}

test("at an even pace, the time left is the true one", () => {
  const left = estimates(200, (second) => second / 200);
  for (const second of [20, 90, 150, 190]) expect(Math.abs(left[second] - (200 - second))).toBeLessThan(2);
});

test("if the last tenth of a peel takes half of its time, the time left follows that pace", () => {
  const left = estimates(200, (second) => (second < 100 ? 0.009 * second : 0.8 + second / 1000));
  for (const second of [140, 160, 180]) expect(left[second]).toBeGreaterThan(0.6 * (200 - second));
});
