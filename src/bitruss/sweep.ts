// Between listing and linking. A sweep reads the blooms in order, drops the wedges of the edges that are known to
// fall short of ε, and tallies the supports and links of the others. That is a whole round of the trim at a few
// nanoseconds a wedge and on all threads, where an edge that is linked first costs some cache misses for each wedge.

import { compiled } from "../runtime/compiled.js";
import { clear, defineKernel, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { inSpans, type SpanRange } from "./spans.js";
import { type Sweep, type Swept, sweepSpans } from "./sweep.loops.js";
import { dropWeak } from "./weak-edges.js";
import type { Tallied } from "./weak-edges.loops.js";

/** Sweeping goes on while it drops more than this share of the links. */
const SWEEP_GAIN = 0.04;

/** Blooms that have been listed, with a share of the spans and tallies for each thread. */
export interface Unlinked extends Tallied {
  blooms: Int32Array;
  smallBloom: number;
  shares: SpanRange[];
}

const loops = compiled({ sweepSpans });

const sweep = defineKernel(import.meta.url, function* sweep(job: Sweep & { share: SpanRange }): Steps<Swept> {
  const swept = { blooms: 0, links: 0, hotLinks: 0 };
  yield* clear(job.tallies);
  yield* inSpans(job.share, (first, end) => loops.sweepSpans(job, swept, first, end));
  return swept;
});

export function addSwept(all: Swept, part: Swept): Swept {
  return {
    blooms: all.blooms + part.blooms,
    links: all.links + part.links,
    hotLinks: all.hotLinks + part.hotLinks,
  };
}

/** Sweeps the edges out that fall short of ε, and leaves the last sweep's tallies. */
export async function sweepBelow({ team }: Run, unlinked: Unlinked, epsilon: number): Promise<Swept[]> {
  const { blooms, smallBloom, dropped, tallies, shares } = unlinked;
  for (;;) {
    const parts = await Promise.all(
      shares.map((share, part) =>
        team.run(sweep, { blooms, smallBloom, dropped, share, tallies: tallies[part] }),
      ),
    );
    const { links } = parts.reduce(addSwept);
    if ((await dropWeak(team, unlinked, epsilon)) <= SWEEP_GAIN * links) return parts;
  }
}
