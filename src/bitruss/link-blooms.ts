// The last step of index construction: each thread reads back the blooms that it swept last, and writes their links
// into its own stretch of each edge's list.

import { defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { Bloom, type BloomIndex, Edge, Link, Span } from "./bloom.js";
import type { Swept, Unlinked } from "./sweep.js";
import { Tally } from "./weak-edges.js";

/** Adds the threads' supports to the constants, and turns their counts of links into the places where they write them. */
function* placeLinks({ edges, support, linkStart }: BloomIndex, tallies: Int32Array[]): Steps<void> {
  let total = 0;
  yield* inRanges(1, edges + 1, (from, to) => {
    let place = total;
    for (let edge = from; edge < to; edge++) {
      linkStart[edge] = place;
      let sum = 0;
      for (let part = 0; part < tallies.length; part++) {
        const own = tallies[part];
        const links = own[Tally.Words * edge + Tally.Links];
        own[Tally.Words * edge + Tally.Links] = place;
        place += Link.Words * links;
        sum += own[Tally.Words * edge + Tally.Support];
      }
      support[edge] += sum;
    }
    total = place;
  });
  linkStart[edges + 1] = total;
}

interface LinkJob {
  index: BloomIndex;
  tallies: Int32Array;
  spans: Int32Array;
  /** The thread's next free word of `hot`. */
  hotStart: number;
}

function link(links: Int32Array, tallies: Int32Array, edge: number, bloom: number, twin: number): void {
  const place = tallies[Tally.Words * edge + Tally.Links];
  tallies[Tally.Words * edge + Tally.Links] = place + Link.Words;
  links[place + Link.Bloom] = bloom;
  links[place + Link.Twin] = twin;
}

function linkSpan(job: LinkJob, span: number): void {
  const { blooms, links, smallBloom } = job.index;
  const { tallies } = job;
  for (let bloom = span + Span.Header, end = blooms[span + Span.End]; bloom < end; ) {
    const listed = blooms[bloom + Bloom.Listed];
    const large = listed > smallBloom;
    if (large) {
      const capacity = Link.Words * blooms[bloom + Bloom.HotEnd];
      blooms[bloom + Bloom.HotStart] = job.hotStart;
      blooms[bloom + Bloom.HotEnd] = job.hotStart;
      job.hotStart += capacity;
    }
    const reference = large ? ~bloom : bloom;
    let pair = bloom + (large ? Bloom.LargeHeader : Bloom.Header);
    bloom = pair + 2 * listed;
    for (; pair < bloom; pair += 2) {
      // Whichever of the two is open comes first, without a branch.
      const closed = (blooms[pair] - 1) >> 31;
      const edge = blooms[pair] | (blooms[pair + 1] & closed);
      const twin = blooms[pair + 1] & ~closed;
      link(links, tallies, edge, reference, twin);
      if (twin !== Edge.Closed) link(links, tallies, twin, reference, edge);
    }
  }
}

const linkBlooms = defineKernel(import.meta.url, function* linkBlooms(job: LinkJob): Steps<void> {
  for (const span of job.spans) {
    linkSpan(job, span);
    yield;
  }
});

export async function linkAll(
  run: Run,
  index: BloomIndex,
  { tallies, shares }: Unlinked,
  parts: Swept[],
): Promise<void> {
  await run.team.here(placeLinks(index, tallies));
  let hotEnd = 0;
  const jobs = shares.map((spans, part) => {
    const hotStart = hotEnd;
    hotEnd += Link.Words * parts[part].hotLinks;
    return { index, tallies: tallies[part], spans, hotStart };
  });
  await Promise.all(jobs.map((job) => run.team.run(linkBlooms, job)));
}
