// Rings by times or ratings, from the seeds of a grid: each is refined (lockstep.ts), scored and described.

import { degreeOf } from "../graph/neighbours.js";
import type { ListStore, StoredList } from "../runtime/list-store.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { inRanges } from "../runtime/threads/task.js";
import type { Events, Log } from "./events.js";
import { LockstepRefiner, Slot } from "./lockstep.js";
import { scoreLockstep } from "./lockstep-score.js";
import type { FoundRing } from "./ring.js";
import { keyOf } from "./ring.js";
import { fittedEdges, fitWeights } from "./saturation.js";
import { type Block, type Sizes, scoreOf } from "./score.js";
import { ticksIn } from "./windows.js";

/** In one grid, as in find-rings.ts. */
const REFINING = { passes: 10, reads: 1e7 };

type Scorer = (refiner: LockstepRefiner) => (Block & { score: number }) | undefined;

/** With ratings alone, a lane is an item like any other. */
function* ratingScorer({ ofAccounts, laneStart, lane, count }: Events): Steps<Scorer> {
  const whole = { upper: ofAccounts.upperCount, lower: laneStart.length - 1, edges: count };
  const degreeOn = (side: number, at: number): number =>
    side === 0 ? degreeOf(ofAccounts, at) : laneStart[at + 1] - laneStart[at];
  const weights = yield* fitWeights(whole, degreeOn);
  return (refiner) => {
    const block = refiner.block();
    const score = scoreOf(block, whole);
    if (score <= 0) return undefined;
    const members = [refiner.accounts, slotField(refiner, Slot.From).map((event) => lane[event])];
    const expected = fittedEdges(
      weights,
      members.map((ids, side) => ids.map((id) => degreeOn(side, id))),
    );
    return scoreOf({ ...block, expected }, whole) > 0 ? { ...block, score } : undefined;
  };
}

export function* scorerFor(events: Events): Steps<Scorer> {
  if (!events.clock) return yield* ratingScorer(events);
  let active = 0;
  yield* inRanges(0, events.ofAccounts.upperCount, (from, to) => {
    for (let account = from; account < to; account++)
      active += Number(degreeOf(events.ofAccounts, account) >= 2);
  });
  return (refiner) => scoreLockstep(refiner, active);
}

function slotField({ slots }: LockstepRefiner, field: Slot): Int32Array {
  return Int32Array.from({ length: slots.length / Slot.Words }, (_, at) => slots[Slot.Words * at + field]);
}

function describe(
  refiner: LockstepRefiner,
  { times, ratings }: Log,
  store: ListStore,
  window: number,
): Omit<FoundRing, keyof Block | "score"> {
  const { time, row, lane, lanes } = refiner.events;
  let [first, last, sum, count] = [-1, -1, 0, 0];
  const accountEdges = refiner.eachEvent((event) => {
    if (first < 0 || time[event] < time[first]) first = event;
    if (last < 0 || time[event] > time[last]) last = event;
    sum += ratings?.at(row[event]) ?? 0;
    count++;
  });
  const put = (...lists: Int32Array[]): StoredList[] => lists.map((list) => store.put(list));
  return {
    members: put(refiner.accounts, refiner.items()),
    memberEdges: put(accountEdges, slotField(refiner, Slot.Accounts)),
    slots: put(
      slotField(refiner, Slot.From).map((event) => lane[event] % lanes),
      slotField(refiner, Slot.Opens),
    ),
    when: times && { window, from: times.at(2 * row[first]), to: times.at(2 * row[last]) },
    meanRating: ratings && sum / count,
  };
}

/** The seeds of one grid. */
interface GridSeeds {
  /** In seconds; 0 without times. */
  window: number;
  /** Accounts, and slots of the grid, of which each has its first event here. */
  seeds: StoredList[][];
  firstEvents: Int32Array;
}

export interface LockstepSearch {
  log: Log;
  events: Events;
  /** It counts the items, and as its edges the events. */
  whole: Sizes;
  score: Scorer;
  store: ListStore;
  /** By `keyOf`. They may overlap. */
  found: Map<string, FoundRing>;
}

export async function findLockstep(
  run: Run,
  search: LockstepSearch,
  { window, seeds, firstEvents }: GridSeeds,
): Promise<void> {
  const { log, events, whole, store, found } = search;
  if (seeds.length === 0) return;
  const refiner = new LockstepRefiner(run, events, whole);
  const allowed = Math.max(REFINING.reads, REFINING.passes * events.count);
  for (const [accounts, slots] of seeds) {
    const items = new Set<number>();
    for (const slot of store.read(slots))
      items.add(Math.floor(events.lane[firstEvents[slot]] / events.lanes));
    // A seed that dissolves when it is refined may stand as it is.
    for (const refines of refiner.work < allowed ? [true, false] : [false]) {
      refiner.load(store.read(accounts), items, ticksIn(events, window));
      if (refines) await run.team.here(refiner.refine());
      refiner.dropIdle();
      const block = search.score(refiner);
      if (!block) continue;
      const key = `${keyOf(block, [refiner.accounts, refiner.items()])} ${window}`;
      if (!found.has(key)) found.set(key, { ...block, ...describe(refiner, log, store, window) });
      break;
    }
    await run.team.breathe();
  }
  refiner.close();
}
