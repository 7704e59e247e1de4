// The first touch of a page costs as much as some hundreds of cache misses. A thread that has nothing else to do
// can pay that in advance.

import { claimRanges, defineTask, rangesIn, type Share, type Steps } from "../threads/task.js";
import type { Team } from "../threads/team.js";

const PAGE_WORDS = 1024;
const CHUNK_WORDS = 64 * PAGE_WORDS;

const touchPages = defineTask(
  import.meta.url,
  function touchPages(job: Share & { array: Int32Array }): Steps<void> {
    const touch = (from: number, to: number): void => {
      // An atomic write that changes nothing, so the array may come into use, or be freed, meanwhile.
      // The other atomics read first, which costs a second fault and interrupts every running thread.
      for (let at = from; at < to; at += PAGE_WORDS) Atomics.compareExchange(job.array, at, 0, 0);
    };
    return claimRanges(job, job.array.length, touch, CHUNK_WORDS);
  },
);

/** Makes an array's pages resident, in the background. */
export function touchAhead(team: Team, array: Int32Array): void {
  const chunks = rangesIn(array.length, CHUNK_WORDS);
  const cursor = new Int32Array(new SharedArrayBuffer(4));
  void team.run(touchPages, { array, part: 0, cursor, chunks });
}
