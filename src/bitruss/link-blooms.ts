// The last step of index construction: each thread reads back the blooms that it swept last, and writes their links
// into its own stretch of each edge's list.

import { compiled } from "../runtime/compiled.js";
import { defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { Link } from "./bloom.js";
import type { BloomIndex } from "./bloom-index.js";
import { type Linking, linkSpans, placeLinks } from "./link-blooms.loops.js";
import { inSpans, type SpanRange } from "./spans.js";
import type { Unlinked } from "./sweep.js";
import type { Swept } from "./sweep.loops.js";

const loops = compiled({ placeLinks, linkSpans });

function* placeAllLinks({ edges, support, linkStart }: BloomIndex, tallies: Int32Array[]): Steps<void> {
  linkStart[1] = 0;
  yield* inRanges(1, edges + 1, (from, to) => loops.placeLinks(tallies, support, linkStart, from, to));
}

const linkBlooms = defineKernel(
  import.meta.url,
  function linkBlooms(job: Linking & { share: SpanRange }): Steps<void> {
    return inSpans(job.share, (first, end) => loops.linkSpans(job, first, end));
  },
);

export async function linkAll(
  run: Run,
  index: BloomIndex,
  { tallies, shares }: Unlinked,
  parts: Swept[],
): Promise<void> {
  await run.team.here(placeAllLinks(index, tallies));
  const { blooms, links, smallBloom } = index;
  let hotEnd = 0;
  const jobs = shares.map((share, part) => {
    const hotStart = hotEnd;
    hotEnd += Link.Words * parts[part].hotLinks;
    return { blooms, links, smallBloom, tallies: tallies[part], share, hotStart };
  });
  await Promise.all(jobs.map((job) => run.team.run(linkBlooms, job)));
}
