// Between listing and linking. A sweep reads the blooms in order, drops the wedges of the edges that are known to
// fall short of ε, and tallies the supports and links of the others. That is a whole round of the trim at a few
// nanoseconds a wedge and on all threads, where an edge that is linked first costs some cache misses for each wedge.

import { sumSupports } from "../butterfly/tighten.js";
import { lowerBound } from "../graph/graph.js";
import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { Bloom, Edge, Span } from "./bloom.js";

/** A thread's tallies for one open edge. */
export const enum Tally {
  Support = 0,
  Links = 1,
  Words = 2,
}

interface SweepJob {
  blooms: Int32Array;
  smallBloom: number;
  spans: Int32Array;
  tallies: Int32Array;
  /** By open edge: 1 if it is out. */
  dropped: Uint8Array;
}

export interface Swept {
  blooms: number;
  /** Links to large blooms: the most that their hot lists can hold. */
  hotLinks: number;
}

/** Moves the pairs with no dropped edge to `to`; returns their end. */
function keepPairs(blooms: Int32Array, dropped: Uint8Array, from: number, end: number, to: number): number {
  let kept = to;
  for (let pair = from; pair < end; pair += 2) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    blooms[kept] = a;
    blooms[kept + 1] = b;
    kept = (kept + 2 - 2 * (dropped[a] | dropped[b])) | 0;
  }
  return kept;
}

/** Packs what is left of a span's blooms to its front. Nothing refers to a bloom yet, so they may move. */
function sweepSpan({ blooms, smallBloom, tallies, dropped }: SweepJob, span: number, swept: Swept): void {
  let to = span + Span.Header;
  for (let from = to, end = blooms[span + Span.End]; from < end; ) {
    const before = blooms[from + Bloom.Listed];
    const closed = blooms[from + Bloom.Size] - before;
    const header = before > smallBloom ? Bloom.LargeHeader : Bloom.Header;
    let last = keepPairs(blooms, dropped, from + header, from + header + 2 * before, to + header);
    from += header + 2 * before;
    const listed = (last - to - header) >> 1;
    const butterflies = closed + listed - 1;
    if (listed === 0 || butterflies === 0) continue;
    if (before > smallBloom && listed <= smallBloom) {
      blooms.copyWithin(to + Bloom.Header, to + header, last);
      last -= header - Bloom.Header;
    }
    let closedEnds = 0;
    for (let at = last - 2 * listed; at < last; at++) {
      const tally = Tally.Words * blooms[at];
      tallies[tally + Tally.Support] += butterflies;
      tallies[tally + Tally.Links]++;
      closedEnds += (tally - 1) >>> 31;
    }
    blooms[to + Bloom.Size] = butterflies + 1;
    blooms[to + Bloom.Lost] = 0;
    blooms[to + Bloom.Listed] = listed;
    if (listed > smallBloom) {
      blooms[to + Bloom.Floor] = butterflies + 1;
      blooms[to + Bloom.HotEnd] = 2 * listed - closedEnds;
      swept.hotLinks += 2 * listed - closedEnds;
    }
    swept.blooms++;
    to = last;
    tallies[Tally.Words * Edge.Closed + Tally.Support] = 0;
  }
  blooms[span + Span.End] = to;
}

const sweep = defineKernel(import.meta.url, function* sweep(job: SweepJob): Steps<Swept> {
  const swept = { blooms: 0, hotLinks: 0 };
  yield* clear(job.tallies);
  for (const span of job.spans) {
    sweepSpan(job, span, swept);
    yield;
  }
  return swept;
});

/** Drops the edges whose support is below ε. `constants` is what each has from blooms that are not listed. */
function* dropWeak(
  tallies: Int32Array[],
  constants: Int32Array,
  dropped: Uint8Array,
  epsilon: number,
): Steps<{ links: number; weakLinks: number }> {
  const totals = { links: 0, weakLinks: 0 };
  yield* inRanges(1, constants.length, (from, to) => {
    let [all, weakLinks] = [0, 0];
    for (let edge = from; edge < to; edge++) {
      let support = constants[edge];
      let links = 0;
      for (let part = 0; part < tallies.length; part++) {
        support += tallies[part][Tally.Words * edge + Tally.Support];
        links += tallies[part][Tally.Words * edge + Tally.Links];
      }
      const weak = (support - epsilon) >> 31;
      dropped[edge] = weak & 1;
      all += links;
      weakLinks += links & weak;
    }
    totals.links += all;
    totals.weakLinks += weakLinks;
  });
  return totals;
}

/** Deals the threads' spans out again, evenly. */
export function dealSpans(blooms: Int32Array, listings: { spans: number[] }[]): Int32Array[] {
  const spans = Int32Array.from(listings.flatMap((listing) => listing.spans)).sort();
  const end = spans.length > 0 ? blooms[spans[spans.length - 1] + Span.End] : 0;
  const cut = (part: number): number =>
    lowerBound(spans, Math.ceil((end * part) / listings.length), 0, spans.length);
  return listings.map((_, part) => spans.slice(cut(part), cut(part + 1)));
}

/** Sweeping goes on while it drops more than this share of the links. */
const SWEEP_GAIN = 0.06;

/** Blooms that have been listed, with a share of the spans and tallies for each thread. */
export interface Unlinked {
  blooms: Int32Array;
  smallBloom: number;
  shares: Int32Array[];
  /** At first they hold the threads' constants, a word for each open edge. */
  tallies: Int32Array[];
}

/** Sums the threads' constants into `constants`, and leaves the last sweep's tallies. */
export async function sweepAll(
  run: Run,
  { blooms, smallBloom, tallies, shares }: Unlinked,
  constants: Int32Array,
  dropped: Uint8Array,
  epsilon: number,
): Promise<{ links: number; parts: Swept[] }> {
  await run.team.here(
    inRanges(0, constants.length, (from, to) => sumSupports([constants, ...tallies], from, to)),
  );
  for (;;) {
    const parts = await Promise.all(
      shares.map((spans, part) =>
        run.team.run(sweep, { blooms, smallBloom, spans, tallies: tallies[part], dropped }),
      ),
    );
    const { links, weakLinks } = await run.team.here(dropWeak(tallies, constants, dropped, epsilon));
    if (weakLinks <= SWEEP_GAIN * links) return { links, parts };
  }
}
