// The last step of index construction: each thread reads back the blooms that it swept last, and writes their links
// into its own stretch of each edge's list.

import { defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import type { Run } from "../runtime/run.js";
import { Bloom, type BloomIndex, Link, PAIR_SIZES, Span } from "./bloom.js";
import { type Swept, Tally, type Unlinked } from "./sweep.js";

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

const pinned = pins<"blooms" | "links" | "tallies">();

/** Links that wait to be written, as (edge, bloom, twin); the edge is then replaced by the link's place. */
const enum Pending {
  Edge = 0,
  Bloom = 1,
  Twin = 2,
  Words = 3,
}

const PENDING_WORDS = 256 * Pending.Words;
const pending = new Int32Array(PENDING_WORDS + 2 * Pending.Words);

class Linker {
  private readonly views: typeof pinned;
  private readonly bloomsAt: number;
  private readonly linksAt: number;
  private readonly talliesAt: number;
  private readonly smallBloom: number;
  private readonly pairSizes: number;
  private hotEnd: number;

  constructor({ index, tallies, hotStart }: LinkJob) {
    this.views = { blooms: index.blooms, links: index.links, tallies };
    this.bloomsAt = offsetOf(index.blooms);
    this.linksAt = offsetOf(index.links);
    this.talliesAt = offsetOf(tallies);
    this.smallBloom = index.smallBloom;
    this.pairSizes = index.foldConstants ? PAIR_SIZES : 0;
    this.hotEnd = hotStart;
  }

  link(span: number): void {
    pin(pinned, this.views);
    this.flush(this.gather(span + Span.Header, pinned.blooms[this.bloomsAt + span + Span.End]));
  }

  private gather(first: number, end: number): number {
    const { blooms } = pinned;
    const { bloomsAt, smallBloom, pairSizes } = this;
    let words = 0;
    for (let bloom = bloomsAt + first; bloom < bloomsAt + end; ) {
      const listed = blooms[bloom + Bloom.Listed];
      let reference = bloom - bloomsAt;
      let pair = bloom + Bloom.Header;
      const size = blooms[bloom + Bloom.Size];
      if (listed > smallBloom) {
        const capacity = Link.Words * blooms[bloom + Bloom.HotEnd];
        blooms[bloom + Bloom.HotStart] = this.hotEnd;
        blooms[bloom + Bloom.HotEnd] = this.hotEnd;
        this.hotEnd += capacity;
        reference = ~reference;
        pair = bloom + Bloom.LargeHeader;
      }
      bloom = pair + 2 * listed;
      if (listed <= 2 && listed <= smallBloom && size < pairSizes) {
        const a = blooms[pair];
        const b = blooms[pair + 1];
        const c = blooms[bloom - 2];
        const d = blooms[bloom - 1];
        if (listed === 1) reference = Bloom.Header * size;
        else if ((((0 - a) & (0 - b)) | ((0 - c) & (0 - d))) >= 0) {
          // Two wedges with an open edge each, which share one butterfly.
          reference = Bloom.Header * 2;
          pair += 2;
          blooms[pair] = a | b;
          blooms[pair + 1] = c | d;
        }
      }
      for (; pair < bloom; pair += 2) {
        const a = blooms[pair];
        const b = blooms[pair + 1];
        pending[words + Pending.Edge] = a;
        pending[words + Pending.Bloom] = reference;
        pending[words + Pending.Twin] = b;
        words += Pending.Words & ((0 - a) >> 31);
        pending[words + Pending.Edge] = b;
        pending[words + Pending.Bloom] = reference;
        pending[words + Pending.Twin] = a;
        words += Pending.Words & ((0 - b) >> 31);
        if (words >= PENDING_WORDS) words = this.flush(words);
      }
    }
    return words;
  }

  /** Writes the pending links; returns 0. */
  private flush(words: number): number {
    const { links, tallies } = pinned;
    const { linksAt, talliesAt } = this;
    for (let at = 0; at < words; at += Pending.Words) {
      const cursor = talliesAt + Tally.Words * pending[at + Pending.Edge] + Tally.Links;
      pending[at + Pending.Edge] = linksAt + tallies[cursor];
      tallies[cursor] += Link.Words;
    }
    for (let at = 0; at < words; at += Pending.Words) {
      links[pending[at + Pending.Edge] + Link.Bloom] = pending[at + Pending.Bloom];
      links[pending[at + Pending.Edge] + Link.Twin] = pending[at + Pending.Twin];
    }
    return 0;
  }
}

const linkBlooms = defineKernel(import.meta.url, function* linkBlooms(job: LinkJob): Steps<void> {
  const linker = new Linker(job);
  for (const span of job.spans) {
    linker.link(span);
    yield;
  }
});

function writeStandIns(blooms: Int32Array): void {
  for (let size = 0; size < PAIR_SIZES; size++) {
    blooms[Bloom.Header * size + Bloom.Size] = size;
    blooms[Bloom.Header * size + Bloom.Lost] = 1;
  }
}

export async function linkAll(
  run: Run,
  index: BloomIndex,
  { tallies, shares }: Unlinked,
  parts: Swept[],
): Promise<void> {
  if (index.foldConstants) writeStandIns(index.blooms);
  await run.team.here(placeLinks(index, tallies));
  let hotEnd = 0;
  const jobs = shares.map((spans, part) => {
    const hotStart = hotEnd;
    hotEnd += Link.Words * parts[part].hotLinks;
    return { index, tallies: tallies[part], spans, hotStart };
  });
  await Promise.all(jobs.map((job) => run.team.run(linkBlooms, job)));
}
