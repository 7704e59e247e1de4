// The first step of index construction: one walk over the candidate's wedges writes the blooms. Wedges of two closed
// edges are only counted, which is what makes a later iteration cheap. When the space runs out the walk goes on
// without writing, to learn the true size.

import { countWedge, forEachStart, type StartVisitor, type WedgeJob, WedgeRun } from "../butterfly/wedges.js";
import { Entry } from "../graph/entry.js";
import { clear, defineKernel, type Steps } from "../runtime/kernel.js";
import { offsetOf, pin, pins } from "../runtime/pinned.js";
import { Bloom, bothOpen } from "./bloom.js";
import { openId } from "./open-ids.js";
import { type BloomSpace, type Listing, NO_ROOM, PAGED_WORDS, Spans } from "./spans.js";

/** A wedge to be listed. Its edges are the candidate's at first, and then open ids. */
export const enum Wedge {
  First = 0,
  Second = 1,
  End = 2,
  Words = 3,
}

/** For each end vertex: what its bloom will list, then the complement of the place for its next wedge. */
const enum Slot {
  TwoOpen = 1,
  /** For each wedge; also the whole slot of a bloom with a single open edge. */
  Wedge = 2,
}

interface ListSpace {
  /** By open edge: its support in the blooms that are left out. */
  constants: Int32Array;
  slots: Int32Array;
  /** The wedges of one start vertex that have an open edge. */
  wedges: Int32Array;
}

interface ListJob extends WedgeJob {
  space: BloomSpace;
  foldConstants: boolean;
  openIds: Int32Array;
  own: ListSpace[];
}

const pinned = pins<"up" | "runs" | "counts" | "openIds" | "blooms" | keyof ListSpace>();

class BloomLister implements StartVisitor {
  readonly spans: Spans;
  private readonly views: typeof pinned;
  private readonly upAt: number;
  private readonly countsAt: number;
  private readonly openIdsAt: number;
  private readonly bloomsAt: number;
  private readonly constantsAt: number;
  private readonly slotsAt: number;
  private readonly wedgesAt: number;
  private readonly lastWedge: number;
  /** The slot of a bloom that is left out, and the greatest of one that needs no more than a place on the page. */
  private readonly foldedSlot: number;
  private readonly plainSlot: number;

  constructor({ candidate, spaces, own, part, space, openIds, foldConstants }: ListJob) {
    const { runs, counts } = spaces[part];
    const { constants, slots, wedges } = own[part];
    this.spans = new Spans(space);
    this.views = { up: candidate.up, runs, counts, openIds, blooms: space.blooms, constants, slots, wedges };
    this.upAt = offsetOf(candidate.up);
    this.countsAt = offsetOf(counts);
    this.openIdsAt = offsetOf(openIds);
    this.bloomsAt = offsetOf(space.blooms);
    this.constantsAt = offsetOf(constants);
    this.slotsAt = offsetOf(slots);
    this.wedgesAt = offsetOf(wedges);
    this.lastWedge = this.wedgesAt + wedges.length - Wedge.Words;
    this.foldedSlot = foldConstants ? Slot.Wedge : 0;
    const plain = Math.min(space.smallBloom, (PAGED_WORDS - Bloom.Header) >> 1);
    this.plainSlot = Math.max(this.foldedSlot, Slot.Wedge * plain + Slot.TwoOpen);
  }

  pin(): void {
    pin(pinned, this.views);
  }

  visit(from: number, to: number, stamp: number): void {
    const gathered = this.gather(from, to, stamp);
    if (gathered > this.lastWedge) this.spans.listing.overflowed = true;
    if (gathered > this.lastWedge || gathered === this.wedgesAt) return;
    const end = this.dropLone(gathered, stamp);
    this.tally(end);
    const written = this.write(end, stamp);
    if (written < end) this.measure(written, end);
  }

  /** Counts all wedges, and keeps those with an open edge. Returns their end, which is past `lastWedge` if it gave up. */
  private gather(from: number, to: number, stamp: number): number {
    const { up, runs, counts, wedges } = pinned;
    const { upAt, countsAt, lastWedge } = this;
    let at = this.wedgesAt;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const first = runs[run + WedgeRun.Edge];
      const firstEntry = up[upAt + first];
      let second = runs[run + WedgeRun.End];
      let entry: number;
      do {
        if (at > lastWedge) return at;
        entry = up[upAt + --second];
        countWedge(counts, countsAt + (entry >>> Entry.Shift), stamp);
        // Always written, and kept only if an edge is open.
        wedges[at + Wedge.First] = first;
        wedges[at + Wedge.Second] = second;
        wedges[at + Wedge.End] = entry >>> Entry.Shift;
        at += Wedge.Words * (((entry | firstEntry) & Entry.Open) >> 1);
      } while ((entry & Entry.First) === 0);
    }
    return at;
  }

  /** Drops the wedges that are alone in their bloom; returns the end of the others. */
  private dropLone(to: number, stamp: number): number {
    const { counts, wedges } = pinned;
    const { countsAt } = this;
    let kept = this.wedgesAt;
    for (let at = kept; at < to; at += Wedge.Words) {
      const end = wedges[at + Wedge.End];
      wedges[kept + Wedge.First] = wedges[at + Wedge.First];
      wedges[kept + Wedge.Second] = wedges[at + Wedge.Second];
      wedges[kept + Wedge.End] = end;
      kept += ((stamp + 1 - counts[countsAt + end]) >> 31) & Wedge.Words;
    }
    return kept;
  }

  /** Gives the wedges' edges their open ids, and fills the slots. */
  private tally(to: number): void {
    const { openIds, slots, wedges } = pinned;
    const { openIdsAt, slotsAt } = this;
    let links = 0;
    for (let at = this.wedgesAt; at < to; at += Wedge.Words) {
      const first = openId(openIds, openIdsAt, wedges[at + Wedge.First]);
      const second = openId(openIds, openIdsAt, wedges[at + Wedge.Second]);
      wedges[at + Wedge.First] = first;
      wedges[at + Wedge.Second] = second;
      const twoOpen = bothOpen(first, second);
      const slot = slots[slotsAt + wedges[at + Wedge.End]];
      // A negative slot is left over from an earlier start vertex.
      slots[slotsAt + wedges[at + Wedge.End]] = ((slot & ~(slot >> 31)) + Slot.Wedge) | twoOpen;
      links += 1 + twoOpen;
    }
    this.spans.listing.links += links;
  }

  /**
   * Returns the first wedge for which there was no room, or `to`. Whether a wedge begins a bloom, and whether that
   * is left out, cannot be predicted. So a header is always written at the top of the page, which moves on only if
   * the header is wanted.
   */
  private write(to: number, stamp: number): number {
    const { counts, blooms, constants, slots, wedges } = pinned;
    const { spans, countsAt, bloomsAt, constantsAt, slotsAt, foldedSlot, plainSlot } = this;
    let opened = 0;
    let words = 0;
    let folded = 0;
    let at = this.wedgesAt;
    for (; at < to; at += Wedge.Words) {
      const first = wedges[at + Wedge.First];
      const second = wedges[at + Wedge.Second];
      const end = wedges[at + Wedge.End];
      const size = counts[countsAt + end] - stamp;
      let slot = slots[slotsAt + end];
      if (slot > plainSlot) {
        slot = slots[slotsAt + end] = ~spans.open(size, slot >> 1);
        if (slot === ~NO_ROOM) break;
      }
      if (spans.top > spans.limit && !spans.turnPage()) break;
      const { top } = spans;
      const begins = ~(slot >> 31);
      const folds = (((slot ^ foldedSlot) - 1) >> 31) & begins;
      const taken = (Bloom.Header + (slot & ~Slot.TwoOpen)) & begins & ~folds;
      const pair = ((top + Bloom.Header) & begins) | (~slot & ~begins);
      blooms[bloomsAt + top + Bloom.Size] = size;
      blooms[bloomsAt + top + Bloom.Listed] = slot >> 1;
      blooms[bloomsAt + pair] = first;
      blooms[bloomsAt + pair + 1] = second;
      slots[slotsAt + end] = ~(pair + 2);
      constants[constantsAt + ((first | second) & folds)] += (size - 1) & folds;
      spans.top = top + taken;
      words += taken;
      opened -= begins & ~folds;
      folded -= folds;
    }
    spans.listing.blooms += opened;
    spans.listing.words += words;
    spans.listing.links -= folded;
    return at;
  }

  /** Adds up what `write` would have taken. */
  private measure(from: number, to: number): void {
    const { slots, wedges } = pinned;
    for (let at = from; at < to; at += Wedge.Words) {
      const slot = slots[this.slotsAt + wedges[at + Wedge.End]];
      slots[this.slotsAt + wedges[at + Wedge.End]] = 0;
      if (slot <= 0) continue;
      if (slot === this.foldedSlot) this.spans.listing.links--;
      else this.spans.open(0, slot >> 1);
    }
  }
}

export const listBlooms = defineKernel(import.meta.url, function* listBlooms(job: ListJob): Steps<Listing> {
  const lister = new BloomLister(job);
  yield* clear(job.own[job.part].constants);
  yield* clear(job.own[job.part].slots);
  yield* forEachStart(job, lister);
  return lister.spans.close();
});
