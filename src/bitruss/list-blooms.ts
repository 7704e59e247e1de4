// The first step of index construction: one walk over the candidate's wedges writes the blooms. Wedges of two closed
// edges are only counted, which is what makes a later iteration cheap. When the space runs out the walk goes on
// without writing, to learn the true size.

import { countWedge, forEachStart, type StartVisitor, type WedgeJob, WedgeRun } from "../butterfly/wedges.js";
import { Entry } from "../graph/candidate.js";
import { clear, defineKernel, type Steps } from "../runtime/kernel.js";
import { Bloom, type IndexShape, Span } from "./bloom.js";
import { openId } from "./open-ids.js";

interface ListSpace {
  /** By open edge: its support in the blooms that are left out. */
  constants: Int32Array;
  /** By end vertex: the wedges to list, then the complement of the place for the next of them. */
  slots: Int32Array;
  /** The wedges of one start vertex that have an open edge, as pairs of edges. */
  wedges: Int32Array;
}

interface ListJob extends WedgeJob {
  shape: IndexShape;
  openIds: Int32Array;
  blooms: Int32Array;
  /** The words of `blooms` that threads have claimed. */
  claimed: Int32Array;
  own: ListSpace[];
}

export interface Listing {
  spans: number[];
  blooms: number;
  words: number;
  links: number;
  overflowed: boolean;
}

export const PAGE_WORDS = 1 << 13;
const NO_ROOM = -1;

class BloomLister implements StartVisitor {
  readonly listing: Listing = { spans: [], blooms: 0, words: 0, links: 0, overflowed: false };
  private readonly up: Int32Array;
  private readonly runs: Int32Array;
  private readonly counts: Int32Array;
  private readonly own: ListSpace;
  /** The span that small blooms go to, and where it must end. */
  private page: number = Span.None;
  private pageEnd = 0;

  constructor(private readonly job: ListJob) {
    this.up = job.candidate.up;
    this.runs = job.spaces[job.part].runs;
    this.counts = job.spaces[job.part].counts;
    this.own = job.own[job.part];
  }

  visit(from: number, to: number, stamp: number): void {
    const words = this.gather(from, to, stamp);
    if (words + 2 > this.own.wedges.length) this.listing.overflowed = true;
    else if (words > 0) this.write(this.dropLone(words, stamp), stamp);
  }

  /** Counts all wedges, and keeps those with an open edge. */
  private gather(from: number, to: number, stamp: number): number {
    const { up, runs, counts } = this;
    const { wedges } = this.own;
    let words = 0;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const first = runs[run + WedgeRun.Edge];
      const firstEntry = up[first];
      let second = runs[run + WedgeRun.End];
      let entry: number;
      do {
        entry = up[--second];
        countWedge(counts, entry >>> Entry.Shift, stamp);
        // Always written, and kept only if an edge is open: the flag's value is the two words of a pair.
        wedges[words] = first;
        wedges[words + 1] = second;
        words = (words + ((entry | firstEntry) & Entry.Open)) | 0;
      } while ((entry & Entry.First) === 0);
    }
    return words;
  }

  /** Drops the wedges that are alone in their bloom, and counts the others in `slots`. */
  private dropLone(words: number, stamp: number): number {
    const { up, counts } = this;
    const { wedges, slots } = this.own;
    let kept = 0;
    for (let at = 0; at < words; at += 2) {
      const second = wedges[at + 1];
      wedges[kept] = wedges[at];
      wedges[kept + 1] = second;
      kept += ((stamp + 1 - counts[up[second] >>> Entry.Shift]) >> 31) & 2;
    }
    for (let at = 0; at < kept; at += 2) {
      const end = up[wedges[at + 1]] >>> Entry.Shift;
      // A negative slot is left over from an earlier start vertex.
      slots[end] = (slots[end] & ~(slots[end] >> 31)) + 1;
    }
    return kept;
  }

  private write(words: number, stamp: number): void {
    const { up, counts } = this;
    const { wedges, slots, constants } = this.own;
    const { openIds, blooms } = this.job;
    const { foldConstants } = this.job.shape;
    let closedEnds = 0;
    let folded = 0;
    let firstEdge = -1;
    let first = 0;
    for (let at = 0; at < words; at += 2) {
      if (wedges[at] !== firstEdge) {
        firstEdge = wedges[at];
        first = openId(openIds, firstEdge);
      }
      const second = openId(openIds, wedges[at + 1]);
      const end = up[wedges[at + 1]] >>> Entry.Shift;
      const closed = ((first - 1) | (second - 1)) >>> 31;
      closedEnds += closed;
      let slot = slots[end];
      if (slot > 0) {
        if (slot === closed && foldConstants) {
          constants[first | second] += counts[end] - stamp - 1;
          slots[end] = 0;
          folded++;
          continue;
        }
        slot = ~this.open(counts[end] - stamp, slot);
      }
      if (slot === ~NO_ROOM) {
        slots[end] = 0;
        continue;
      }
      const pair = ~slot;
      slots[end] = slot - 2;
      blooms[pair] = first;
      blooms[pair + 1] = second;
    }
    this.listing.links += words - closedEnds - folded;
  }

  /** Makes a bloom's header; returns the place of its list, or NO_ROOM. */
  private open(size: number, listed: number): number {
    const { blooms, shape } = this.job;
    const large = listed > shape.smallBloom;
    const words = (large ? Bloom.LargeHeader : Bloom.Header) + 2 * listed;
    this.listing.blooms++;
    this.listing.words += words;
    let span = this.page;
    if (span === Span.None || blooms[span + Span.End] + words > this.pageEnd) {
      // A big bloom gets a span of its own, so that little of a page is ever wasted.
      if (words > PAGE_WORDS / 16) span = this.claim(words);
      else {
        span = this.page = this.claim(PAGE_WORDS);
        this.pageEnd = span + Span.Header + PAGE_WORDS;
      }
    }
    if (span === Span.None) return NO_ROOM;
    const bloom = blooms[span + Span.End];
    blooms[span + Span.End] += words;
    blooms[bloom + Bloom.Size] = size;
    blooms[bloom + Bloom.Listed] = listed;
    return bloom + words - 2 * listed;
  }

  private claim(words: number): number {
    const { blooms, claimed } = this.job;
    const { listing } = this;
    while (!listing.overflowed) {
      const span = Atomics.load(claimed, 0);
      const end = span + Span.Header + words;
      if (end > blooms.length) listing.overflowed = true;
      else if (Atomics.compareExchange(claimed, 0, span, end) === span) {
        blooms[span + Span.End] = span + Span.Header;
        listing.spans.push(span);
        return span;
      }
    }
    return Span.None;
  }
}

export const listBlooms = defineKernel(import.meta.url, function* listBlooms(job: ListJob): Steps<Listing> {
  const lister = new BloomLister(job);
  yield* clear(job.own[job.part].constants);
  yield* clear(job.own[job.part].slots);
  yield* forEachStart(job, lister);
  return lister.listing;
});
