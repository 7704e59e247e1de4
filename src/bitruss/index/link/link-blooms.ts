// The last step of index construction: each thread reads back the blooms that it swept last, and writes their links
// into its own stretch of each edge's list.

import type { Run } from "../../../runtime/run.js";
import { type Scan, scan } from "../../../runtime/threads/scan.js";
import { claimRanges, defineTask, rangesIn, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import { Link } from "../bloom.js";
import type { BloomIndex } from "../bloom-index.js";
import { type SpanRange, shareOf } from "../spans.js";
import type { Unlinked } from "../sweep/sweep.js";
import type { Swept } from "../sweep/sweep.loops.js";
import { type Linking, linkSpan, placeLinks, sumTallies } from "./link-blooms.loops.js";

const loops = compiled({ sumTallies, placeLinks, linkSpan });

interface TallyJob extends Scan, Pick<BloomIndex, "edges" | "support" | "linkStart"> {
  tallies: Int32Array[];
}

const sumRanges = defineTask(import.meta.url, function sumRanges(job: TallyJob): Steps<void> {
  return claimRanges(job, job.edges, (from, to, range) => {
    job.before[range + 1] = loops.sumTallies(job.tallies, job.support, from + 1, to + 1);
  });
});

const placeRanges = defineTask(import.meta.url, function placeRanges(job: TallyJob): Steps<void> {
  return claimRanges(job, job.edges, (from, to, range) =>
    loops.placeLinks(job.tallies, job.linkStart, from + 1, to + 1, job.before[range]),
  );
});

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
  const { edges, support, linkStart, blooms, links, smallBloom, fans } = index;
  linkStart[1] = 0;
  await scan(run.team, [sumRanges, placeRanges], { edges, support, linkStart, tallies }, rangesIn(edges));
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
