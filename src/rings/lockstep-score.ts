// Whether a group acted in lockstep, and how much. Its score means the same at every width, since each of its factors is a
// ratio. docs/rings.md has it in plain words.

import { lowerBound } from "../runtime/lower-bound.js";
import { type LockstepRefiner, Slot } from "./lockstep.js";
import { type Block, mayBeRing, surpriseOf } from "./score.js";

/** Of what it costs to pick the members, the shares that the times and the choice of items must each repay on their own. */
const TIMING_SHARE = 0.35;
const ITEMS_SHARE = 0.6;

/** Of a share that was seen, against the one that is expected. */
function divergence(seen: number, expected: number): number {
  const part = (a: number, b: number): number => (a > 0 ? a * Math.log(a / b) : 0);
  return seen > expected ? part(seen, expected) + part(1 - seen, 1 - expected) : 0;
}

/** The logarithm of the number of ways to choose `some` of `all`. */
function logChoices(some: number, all: number): number {
  let sum = 0;
  for (let taken = 0; taken < some; taken++) sum += Math.log(Math.max(1, all - taken) / (taken + 1));
  return Math.max(0, sum);
}

interface Moments {
  /** The edges that are expected if each account acts when it did, on the items that others chose then. */
  expected: number;
  /** How much likelier, as a logarithm, the times are under the windows than if the accounts had chosen them freely. */
  timing: number;
  /** What it costs to pick the items by their popularity then, and the accounts from those who were active then. */
  naming: number;
}

function momentsOf(refiner: LockstepRefiner, { upper, lower }: Block): Moments {
  const { slots, width } = refiner;
  const { lane, laneStart, allTimes, count } = refiner.events;
  const own = refiner.ownTimes();
  let [expected, timing, naming, crowd] = [0, 0, 0, 0];
  for (let at = 0; at < slots.length; at += Slot.Words) {
    const [from, to, opens, accounts, inLane] = slots.subarray(at, at + Slot.Words);
    const [ours, all] = [own, allTimes].map(
      (times) =>
        lowerBound(times, opens + width + 1, 0, times.length) - lowerBound(times, opens, 0, times.length),
    );
    const laneEvents = laneStart[lane[from] + 1] - laneStart[lane[from]];
    const others = to - from - accounts;
    const popularity = Math.max(others / Math.max(1, all - ours, others), laneEvents / count);
    expected += ours * popularity;
    naming -= Math.log(popularity * (1 + at / Slot.Words));
    crowd += all / ours / lower;
    // The chance that an event of this lane falls in the window. One of them only says where the window is.
    const chance = Math.min(1, Math.max(all / count, others / (laneEvents - accounts + 1)));
    timing += Math.max(0, inLane * divergence(accounts / inLane, chance) + Math.log(chance));
  }
  return { expected, timing, naming: naming + logChoices(upper, upper * crowd) };
}

/**
 * Nothing if chance explains the group. Its `expected` is the greater of two estimates. That by the accounts' activity and
 * the slots' traffic explains an item's launch; that by the moments explains a busy day. `active` accounts have two events or more.
 */
export function scoreLockstep(
  refiner: LockstepRefiner,
  active: number,
): (Block & { score: number }) | undefined {
  const block = refiner.block();
  if (!mayBeRing(block)) return undefined;
  const { upper, lower, edges } = block;
  const naming = logChoices(upper, active) + logChoices(lower, refiner.choices);
  if (surpriseOf(edges, block.expected) <= naming) return undefined;
  const moments = momentsOf(refiner, block);
  const expected = Math.max(block.expected, moments.expected);
  if (!mayBeRing({ ...block, expected }) || moments.timing <= TIMING_SHARE * naming) return undefined;
  if (surpriseOf(edges, moments.expected) <= ITEMS_SHARE * moments.naming) return undefined;
  const share = edges / Math.min(...refiner.volumes());
  return {
    ...block,
    expected,
    score: (share * Math.log(edges / expected) * moments.timing) / Math.max(1, naming),
  };
}
