// The middle of a counting sort that threads share. Each has counted its own part of the items by key; these
// counts become the places where it writes them, so that no two threads write to one place.

import { type Scan, scan } from "../runtime/threads/scan.js";
import { claimRanges, defineTask, inRanges, rangesIn, type Steps } from "../runtime/threads/task.js";
import type { Team } from "../runtime/threads/team.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { placeKeys, sumKeys } from "./cursors.loops.js";

/** Sharing the work reads the counts twice, and waits for the threads twice. That pays from so many of each. */
const SHARED_FROM = { threads: 3, counts: 1 << 20 };

const loops = compiled({ placeKeys, sumKeys });

interface KeyJob extends Scan {
  counts: Int32Array[];
  starts: Int32Array;
}

const sumKeyRanges = defineTask(import.meta.url, function sumKeyRanges(job: KeyJob): Steps<void> {
  return claimRanges(job, job.counts[0].length, (from, to, range) => {
    job.before[range + 1] = loops.sumKeys(job.counts, from, to);
  });
});

const placeKeyRanges = defineTask(import.meta.url, function placeKeyRanges(job: KeyJob): Steps<void> {
  return claimRanges(job, job.counts[0].length, (from, to, range) =>
    loops.placeKeys(job.counts, job.starts, from, to, job.before[range]),
  );
});

/** Fills `starts` with each key's first place, and then the total, which it returns. */
export function* countsToCursors(counts: Int32Array[], starts: Int32Array): Steps<number> {
  let total = 0;
  const keys = counts[0].length;
  yield* inRanges(0, keys, (from, to) => {
    total = loops.placeKeys(counts, starts, from, to, total);
  });
  starts[keys] = total;
  return total;
}

/** The same, on the threads that counted. */
export async function spreadCursors(team: Team, counts: Int32Array[], starts: Int32Array): Promise<number> {
  const keys = counts[0].length;
  if (counts.length < SHARED_FROM.threads || counts.length * keys < SHARED_FROM.counts)
    return team.here(countsToCursors(counts, starts));
  starts[keys] = await scan(team, [sumKeyRanges, placeKeyRanges], { counts, starts }, rangesIn(keys));
  return starts[keys];
}

/**
 * The items that are `part`'s own, when `parts` threads split `items` evenly. It begins at an even one, since shared
 * memory is copied byte by byte unless it is aligned to 8.
 */
export function ownRange(items: number, part: number, parts: number): [from: number, to: number] {
  const share = 2 * Math.ceil(items / (2 * parts));
  return [Math.min(items, share * part), Math.min(items, share * (part + 1))];
}
