// Between listing and linking. A sweep reads the blooms in order, drops the wedges of the edges that are known to
// fall short of ε, and tallies the supports and links of the others. That is a whole round of the trim at a few
// nanoseconds a wedge and on all threads, where an edge that is linked first costs some cache misses for each wedge.

import type { Run } from "../../../runtime/run.js";
import { clear, defineTask, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import type { FanScope } from "../fans.loops.js";
import { type SpanRange, shareOf } from "../spans.js";
import { type Sweep, type Swept, sweepSpans } from "./sweep.loops.js";
import { dropWeak } from "./weak-edges.js";
import type { Tallied } from "./weak-edges.loops.js";

/** Sweeping goes on while it drops more than this share of the links. */
const SWEEP_GAIN = 0.04;
/** What it leaves is trimmed on one thread. So on more than this many it goes on for less, in proportion. */
const FEW_THREADS = 3;

/** Blooms that have been listed, with tallies for each thread. */
export interface Unlinked extends Tallied {
  blooms: Int32Array;
  smallBloom: number;
  ranges: SpanRange[];
  scope: FanScope;
  /** Before the first sweep no edge is dropped. */
  swept: boolean;
}

const loops = compiled({ sweepSpans });

const sweep = defineTask(import.meta.url, function* sweep(job: Sweep & { share: SpanRange[] }): Steps<Swept> {
  const swept = { blooms: 0, links: 0, fanLinks: 0, hotLinks: 0 };
  yield* clear(job.tallies);
  for (const { from, to } of job.share) {
    loops.sweepSpans(job, swept, from, to);
    yield;
  }
  return swept;
});

export function addSwept(all: Swept, part: Swept): Swept {
  return {
    blooms: all.blooms + part.blooms,
    links: all.links + part.links,
    fanLinks: all.fanLinks + part.fanLinks,
    hotLinks: all.hotLinks + part.hotLinks,
  };
}

/** Sweeps the edges out that fall short of ε, and leaves the last sweep's tallies. */
export async function sweepBelow(
  { team, tuning }: Run,
  unlinked: Unlinked,
  epsilon: number,
): Promise<Swept[]> {
  const { blooms, smallBloom, dropped, tallies, ranges, scope } = unlinked;
  const gain = SWEEP_GAIN * Math.min(1, FEW_THREADS / tallies.length);
  for (;;) {
    const anyDropped = Number(unlinked.swept);
    unlinked.swept = true;
    const parts = await Promise.all(
      tallies.map((own, part) =>
        team.run(sweep, {
          blooms,
          smallBloom,
          hotShare: tuning.hotShare,
          dropped,
          anyDropped,
          scope,
          share: shareOf(ranges, part, tallies.length),
          tallies: own,
        }),
      ),
    );
    const { links, fanLinks } = parts.reduce(addSwept);
    // Fans' links are not tallied by edge. A weak edge has fewer than most.
    const each = Math.floor(fanLinks / unlinked.constants.length / 2);
    if ((await dropWeak(team, unlinked, epsilon, each)) <= gain * links) return parts;
  }
}
