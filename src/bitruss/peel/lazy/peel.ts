// An index is peeled in two parts, which may run on different threads. The next iteration waits only for the first.

import { defineTask, inRanges, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import type { BloomIndex } from "../../index/bloom-index.js";
import { unfoldingWords } from "../../index/fans.loops.js";
import { peelStretch, writeLevels } from "./peel.loops.js";
import type { Peel } from "./peel-state.js";
import { openQueue, queueWords } from "./queue.js";
import { fillQueue } from "./queue.loops.js";

interface PeelJob {
  index: BloomIndex;
  /** By the graph's edge id; each removed edge's level is written here. */
  bounds: Int32Array;
  epsilon: number;
}

interface Peeled {
  removed: number;
  updates: number;
}

const loops = compiled({ fillQueue, peelStretch, writeLevels });

export function peelWords(edges: number, blooms: number): number {
  return queueWords(edges) + blooms + 2;
}

function openPeel({ index, epsilon }: PeelJob, taken: number): Peel {
  const { support: slack, blooms, linkStart, links, fans, hot, workspace, delta } = index;
  const queue = openQueue(slack, workspace, epsilon - 1, taken);
  const touched = workspace.subarray(queueWords(index.edges));
  const touchedLast = touched.length - 1;
  return {
    queue,
    slack,
    blooms,
    linkStart,
    links,
    fans,
    unfolding: links.length - unfoldingWords(fans.hubs),
    hot,
    delta,
    touched,
    touchedLast,
    nextSmall: 0,
    nextLarge: touchedLast,
    updates: 0,
    visits: 0,
  };
}

function* finish(peel: Peel, { index, bounds }: PeelJob, last: number): Steps<Peeled> {
  let updates = 0;
  for (let more = 1; more; updates += peel.updates) {
    more = loops.peelStretch(peel, last);
    yield;
  }
  yield* inRanges(1, index.edges + 1, (from, to) =>
    loops.writeLevels(index.support, index.origin, bounds, from, to),
  );
  return { removed: peel.queue.head, updates };
}

/** Peels level ε − 1. The edges that go stay open, with that as their bound; the others are the ε-bitruss. */
export const trim = defineTask(import.meta.url, function* trim(job: PeelJob): Steps<Peeled> {
  const peel = openPeel(job, 0);
  yield* inRanges(1, job.index.edges + 1, (from, to) => loops.fillQueue(peel.queue, from, to));
  return yield* finish(peel, job, job.epsilon - 1);
});

/** Peels a trimmed index. The edges that outlast the level below `top`, the greatest bound, have that bound. */
export const peelRest = defineTask(
  import.meta.url,
  function peelRest(job: PeelJob & { removed: number; top: number }): Steps<Peeled> {
    return finish(openPeel(job, job.removed), job, job.top - 1);
  },
);
