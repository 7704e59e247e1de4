// The last step of index construction: each thread reads back the blooms that it swept last, and writes their links
// into its own stretch of each edge's list.

import type { Run } from "../../../runtime/run.js";
import { defineTask, inRanges, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import { Link } from "../bloom.js";
import type { BloomIndex } from "../bloom-index.js";
import { type SpanRange, shareOf } from "../spans.js";
import type { Unlinked } from "../sweep/sweep.js";
import type { Swept } from "../sweep/sweep.loops.js";
import { type Linking, linkSpan, sumTallies } from "./link-blooms.loops.js";

const loops = compiled({ sumTallies, linkSpan });

function* sumAllTallies({ edges, support, linkStart }: BloomIndex, tallies: Int32Array[]): Steps<void> {
  linkStart[1] = 0;
  yield* inRanges(1, edges + 1, (from, to) => loops.sumTallies(tallies, support, linkStart, from, to));
}

const linkBlooms = defineTask(
  import.meta.url,
  function* linkBlooms(job: Linking & { share: SpanRange[] }): Steps<void> {
    for (const { from } of job.share) {
      loops.linkSpan(job, from);
      yield;
    }
  },
);

export async function linkAll(
  run: Run,
  index: BloomIndex,
  { tallies, ranges, scope }: Unlinked,
  parts: Swept[],
): Promise<void> {
  await run.team.here(sumAllTallies(index, tallies));
  const { blooms, links, smallBloom, fans } = index;
  let hotEnd = 0;
  const jobs = tallies.map((own, part) => {
    const hotStart = hotEnd;
    hotEnd += Link.Words * parts[part].hotLinks;
    return {
      blooms,
      links,
      smallBloom,
      places: own,
      share: shareOf(ranges, part, tallies.length),
      hotStart,
      fans,
      scope,
    };
  });
  await Promise.all(jobs.map((job) => run.team.run(linkBlooms, job)));
}
