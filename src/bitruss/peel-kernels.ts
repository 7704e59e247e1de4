// An index is peeled in two parts, which may run on different threads. The next iteration waits only for the first.

import { defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { BloomIndex } from "./bloom.js";
import { Peel } from "./peel.js";

export interface PeelJob {
  index: BloomIndex;
  /** By the graph's edge id; each removed edge's level is written here. */
  bounds: Int32Array;
  epsilon: number;
}

interface Peeled {
  removed: number;
  updates: number;
}

function writeLevels({ support, origin }: BloomIndex, bounds: Int32Array, from: number, to: number): void {
  for (let edge = from; edge < to; edge++) {
    if ((support[edge] & ~origin[edge]) >= 0) continue;
    // Where ε was raised, a trimmed edge's bound may be below the level already.
    bounds[origin[edge]] = Math.min(bounds[origin[edge]], ~support[edge]);
    // A trimmed edge belongs to the next iteration now, which may already have lowered its bound.
    origin[edge] = -1;
  }
}

function* finish(peel: Peel, { index, bounds }: PeelJob, last: number): Steps<Peeled> {
  let updates = 0;
  for (let more = true; more; updates += peel.updates) {
    more = peel.work(last);
    yield;
  }
  yield* inRanges(1, index.edges + 1, (from, to) => writeLevels(index, bounds, from, to));
  return { removed: peel.queue.taken, updates };
}

/** Peels level ε − 1. The edges that go stay open, with that as their bound; the others are the ε-bitruss. */
export const trim = defineKernel(import.meta.url, function* trim(job: PeelJob): Steps<Peeled> {
  const peel = new Peel(job.index, job.epsilon - 1, 0);
  yield* inRanges(1, job.index.edges + 1, (from, to) => {
    peel.queue.pin();
    peel.queue.fill(from, to);
  });
  return yield* finish(peel, job, job.epsilon - 1);
});

/** Peels a trimmed index. The edges that outlast the level below `top`, the greatest bound, have that bound. */
export const peelRest = defineKernel(
  import.meta.url,
  function peelRest(job: PeelJob & { removed: number; top: number }): Steps<Peeled> {
    return finish(new Peel(job.index, job.epsilon - 1, job.removed), job, job.top - 1);
  },
);
