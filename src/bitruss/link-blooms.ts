// The last step of index construction: each thread reads back the blooms that it swept last, and writes their links
// into its own stretch of each group of lists (see link-groups.ts).

import { compiled } from "../runtime/compiled.js";
import { defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { Link } from "./bloom.js";
import type { BloomIndex } from "./bloom-index.js";
import { type Linking, linkSpan, sumTallies } from "./link-blooms.loops.js";
import { openGroups, sortGroups } from "./link-groups.js";
import { type Stack, shareOf } from "./spans.js";
import type { Unlinked } from "./sweep.js";
import type { Swept } from "./sweep.loops.js";

const loops = compiled({ sumTallies, linkSpan });

function* sumAllTallies({ edges, support, linkStart }: BloomIndex, tallies: Int32Array[]): Steps<void> {
  linkStart[1] = 0;
  yield* inRanges(1, edges + 1, (from, to) => loops.sumTallies(tallies, support, linkStart, from, to));
}

const linkBlooms = defineKernel(
  import.meta.url,
  function* linkBlooms(job: Linking & { share: Stack[] }): Steps<void> {
    for (const { from } of job.share) {
      loops.linkSpan(job, from);
      yield;
    }
  },
);

export async function linkAll(
  run: Run,
  index: BloomIndex,
  { tallies, stacks, scope }: Unlinked,
  parts: Swept[],
): Promise<void> {
  await run.team.here(sumAllTallies(index, tallies));
  const groups = await openGroups(run, index, tallies);
  const { blooms, links, smallBloom, fans } = index;
  let hotEnd = 0;
  const jobs = tallies.map((own, part) => {
    const hotStart = hotEnd;
    hotEnd += Link.Words * parts[part].hotLinks;
    return {
      blooms,
      links,
      smallBloom,
      shift: groups.shift,
      places: own,
      share: shareOf(stacks, part, tallies.length),
      hotStart,
      fans,
      scope,
    };
  });
  await Promise.all(jobs.map((job) => run.team.run(linkBlooms, job)));
  await sortGroups(run, index, groups, tallies.length);
}
