// Where one thread puts the blooms that it lists: in spans of the shared array, which it claims as it goes. When
// the space runs out it goes on adding up what it would have needed.

import { Bloom, Span } from "./bloom.js";

export interface Listing {
  spans: number[];
  blooms: number;
  words: number;
  links: number;
  overflowed: boolean;
}

export interface BloomSpace {
  blooms: Int32Array;
  /** The words of `blooms` that threads have claimed. */
  claimed: Int32Array;
  smallBloom: number;
}

export const PAGE_WORDS = 1 << 13;
/** A bloom of more words gets a span of its own, so that little of a page is ever wasted. */
export const PAGED_WORDS = PAGE_WORDS / 32;
export const NO_ROOM = -1;

export class Spans {
  readonly listing: Listing = { spans: [], blooms: 0, words: 0, links: 0, overflowed: false };
  /** The page's next free word. Up to `limit` it has room for any bloom that is paged. */
  top = 0;
  limit = -1;
  private page: number = Span.None;

  constructor(private readonly space: BloomSpace) {}

  /** Makes a bloom's header; returns the place of its list, or NO_ROOM. */
  open(size: number, listed: number): number {
    const { blooms, smallBloom } = this.space;
    const words = (listed > smallBloom ? Bloom.LargeHeader : Bloom.Header) + 2 * listed;
    this.listing.blooms++;
    this.listing.words += words;
    const bloom = words > PAGED_WORDS ? this.claim(words) : this.onPage(words);
    if (bloom === NO_ROOM) return NO_ROOM;
    blooms[bloom + Bloom.Size] = size;
    blooms[bloom + Bloom.Listed] = listed;
    return bloom + words - 2 * listed;
  }

  /** Ends the page at its last bloom, and takes another. False if there is none. */
  turnPage(): boolean {
    this.close();
    const first = this.claim(PAGE_WORDS);
    if (first === NO_ROOM) return false;
    this.page = first - Span.Header;
    this.top = first;
    this.limit = first + PAGE_WORDS - PAGED_WORDS;
    return true;
  }

  close(): Listing {
    if (this.page !== Span.None) this.space.blooms[this.page + Span.End] = this.top;
    return this.listing;
  }

  private onPage(words: number): number {
    if (this.top > this.limit && !this.turnPage()) return NO_ROOM;
    this.top += words;
    return this.top - words;
  }

  /** Returns the first word of a new span, or NO_ROOM. */
  private claim(words: number): number {
    const { blooms, claimed } = this.space;
    const { listing } = this;
    while (!listing.overflowed) {
      const span = Atomics.load(claimed, 0);
      const end = span + Span.Header + words;
      if (end > blooms.length) listing.overflowed = true;
      else if (Atomics.compareExchange(claimed, 0, span, end) === span) {
        blooms[span + Span.End] = end;
        listing.spans.push(span);
        return span + Span.Header;
      }
    }
    return NO_ROOM;
  }
}
