// Between listing and linking. A sweep reads the blooms in order, drops the wedges of the edges that are known to
// fall short of ε, and tallies the supports and links of the others. That is a whole round of the trim at a few
// nanoseconds a wedge and on all threads, where an edge that is linked first costs some cache misses for each wedge.

import { sumParts } from "../butterfly/sum-parts.js";
import { lowerBound } from "../graph/graph.js";
import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import type { Run } from "../runtime/run.js";
import { Bloom, bothOpen, Span } from "./bloom.js";
import { dropWeak, Tally } from "./weak-edges.js";

interface SweepJob {
  blooms: Int32Array;
  smallBloom: number;
  spans: Int32Array;
  tallies: Int32Array;
  /** A bit for each open edge, set if it is out. */
  dropped: Int32Array;
  /** If not, nothing moves: a bloom is listed only with an open edge and a butterfly, so none is left out. */
  anyDropped: boolean;
}

export interface Swept {
  blooms: number;
  links: number;
  /** Links to large blooms: the most that their hot lists can hold. */
  hotLinks: number;
}

const pinned = pins<"blooms" | "tallies" | "dropped">();

class Sweeper implements Swept {
  blooms = 0;
  links = 0;
  hotLinks = 0;
  private readonly views: typeof pinned;
  private readonly bloomsAt: number;
  private readonly talliesAt: number;
  private readonly droppedAt: number;
  private readonly smallBloom: number;

  constructor({ blooms, tallies, dropped, smallBloom }: SweepJob) {
    this.views = { blooms, tallies, dropped };
    this.bloomsAt = offsetOf(blooms);
    this.talliesAt = offsetOf(tallies);
    this.droppedAt = offsetOf(dropped);
    this.smallBloom = smallBloom;
  }

  /** Packs what is left of a span's blooms to its front. Nothing refers to a bloom yet, so they may move. */
  sweep(span: number, anyDropped: boolean): void {
    pin(pinned, this.views);
    const { bloomsAt } = this;
    const end = bloomsAt + pinned.blooms[bloomsAt + span + Span.End];
    pinned.blooms[bloomsAt + span + Span.End] =
      this.pack(bloomsAt + span + Span.Header, end, anyDropped) - bloomsAt;
  }

  private pack(first: number, end: number, anyDropped: boolean): number {
    const { blooms } = pinned;
    const { smallBloom } = this;
    let to = first;
    for (let from = first; from < end; ) {
      const before = blooms[from + Bloom.Listed];
      const closed = blooms[from + Bloom.Size] - before;
      const header = before > smallBloom ? Bloom.LargeHeader : Bloom.Header;
      const list = from + header;
      from = list + 2 * before;
      let last = anyDropped ? this.keepPairs(list, from, to + header) : from;
      const listed = (last - to - header) >> 1;
      const butterflies = closed + listed - 1;
      if (listed === 0 || butterflies === 0) continue;
      if (before > smallBloom && listed <= smallBloom) {
        blooms.copyWithin(to + Bloom.Header, to + header, last);
        last -= header - Bloom.Header;
      }
      const links = this.tally(last - 2 * listed, last, butterflies);
      blooms[to + Bloom.Size] = butterflies + 1;
      blooms[to + Bloom.Lost] = 0;
      blooms[to + Bloom.Listed] = listed;
      if (listed > smallBloom) {
        blooms[to + Bloom.Floor] = butterflies + 1;
        blooms[to + Bloom.HotEnd] = links;
        this.hotLinks += links;
      }
      this.blooms++;
      this.links += links;
      to = last;
    }
    return to;
  }

  /** Moves the pairs with no dropped edge to `to`; returns their end. */
  private keepPairs(from: number, end: number, to: number): number {
    const { blooms, dropped } = pinned;
    const { droppedAt } = this;
    let kept = to;
    for (let pair = from; pair < end; pair += 2) {
      const a = blooms[pair];
      const b = blooms[pair + 1];
      blooms[kept] = a;
      blooms[kept + 1] = b;
      const gone = (dropped[droppedAt + (a >> 5)] >> a) | (dropped[droppedAt + (b >> 5)] >> b);
      kept += (~gone & 1) << 1;
    }
    return kept;
  }

  /** Returns the open edges. The closed ones' tallies wrap around, and are never read. */
  private tally(from: number, to: number, butterflies: number): number {
    const { blooms, tallies } = pinned;
    const { talliesAt } = this;
    let links = 0;
    for (let pair = from; pair < to; pair += 2) {
      const a = blooms[pair];
      const b = blooms[pair + 1];
      const atA = talliesAt + Tally.Words * a;
      const atB = talliesAt + Tally.Words * b;
      tallies[atA + Tally.Support] += butterflies;
      tallies[atA + Tally.Links]++;
      tallies[atB + Tally.Support] += butterflies;
      tallies[atB + Tally.Links]++;
      links += 1 + bothOpen(a, b);
    }
    return links;
  }
}

const sweep = defineKernel(import.meta.url, function* sweep(job: SweepJob): Steps<Swept> {
  const sweeper = new Sweeper(job);
  yield* clear(job.tallies);
  for (const span of job.spans) {
    sweeper.sweep(span, job.anyDropped);
    yield;
  }
  return { blooms: sweeper.blooms, links: sweeper.links, hotLinks: sweeper.hotLinks };
});

/** Deals the threads' spans out again, evenly. */
export function dealSpans(blooms: Int32Array, listings: { spans: number[] }[], parts: number): Int32Array[] {
  const spans = Int32Array.from(listings.flatMap((listing) => listing.spans)).sort();
  const end = spans.length > 0 ? blooms[spans[spans.length - 1] + Span.End] : 0;
  const cut = (part: number): number => lowerBound(spans, Math.ceil((end * part) / parts), 0, spans.length);
  return Array.from({ length: parts }, (_, part) => spans.slice(cut(part), cut(part + 1)));
}

/** Sweeping goes on while it drops more than this share of the links. */
const SWEEP_GAIN = 0.04;

/** Blooms that have been listed, with a share of the spans and tallies for each thread. */
export interface Unlinked {
  blooms: Int32Array;
  smallBloom: number;
  shares: Int32Array[];
  /** At first they hold the threads' constants, a word for each open edge. */
  tallies: Int32Array[];
}

export class Sweeps {
  private anyDropped = false;

  /** The threads' constants are summed into `constants`. */
  constructor(
    private readonly run: Run,
    private readonly unlinked: Unlinked,
    private readonly constants: Int32Array,
    private readonly dropped: Int32Array,
  ) {}

  /** Leaves the last sweep's tallies. It may be called again, with a higher ε. */
  async dropBelow(epsilon: number): Promise<Swept[]> {
    const { constants, dropped } = this;
    const { team } = this.run;
    const { blooms, smallBloom, tallies, shares } = this.unlinked;
    const drop = (): Promise<number> => dropWeak(team, { tallies, constants, dropped, epsilon });
    if (this.anyDropped) await drop();
    else
      await team.here(
        inRanges(0, constants.length, (from, to) => sumParts([constants, ...tallies], from, to)),
      );
    for (;;) {
      const job = { blooms, smallBloom, dropped, anyDropped: this.anyDropped };
      const parts = await Promise.all(
        shares.map((spans, part) => team.run(sweep, { ...job, spans, tallies: tallies[part] })),
      );
      const links = parts.reduce((sum, part) => sum + part.links, 0);
      this.anyDropped = true;
      if ((await drop()) <= SWEEP_GAIN * links) return parts;
    }
  }
}
