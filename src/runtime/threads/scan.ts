// Running totals on all threads: one task sums each range of items, and another goes on from the sum of those before.

import type { Share, Task } from "./task.js";
import type { Team } from "./team.js";

export interface Scan extends Share {
  /** The first task puts a range's sum at the place after its own. The second finds the total before it at its own. */
  before: Int32Array;
}

/** Turns the sum of each range, at the place after its own, into the total before each. Returns the sum of all. */
export function accumulate(before: Int32Array): number {
  for (let range = 1; range < before.length; range++) before[range] += before[range - 1];
  return before[before.length - 1];
}

/** Returns the sum of all ranges. */
export async function scan<Args extends Scan>(
  team: Team,
  [sum, place]: [Task<Args, void>, Task<Args, void>],
  args: Omit<Args, keyof Scan>,
  ranges: number,
): Promise<number> {
  const before = new Int32Array(new SharedArrayBuffer(4 * (ranges + 1)));
  const job = { ...args, before } as Args;
  await team.spread(sum, job, ranges);
  const total = accumulate(before);
  await team.spread(place, job, ranges);
  return total;
}
