// Where one thread puts the blooms that it lists: in spans of the shared array, which it claims as it goes. When
// the space runs out it goes on adding up what it would have needed.

import type { Real } from "../../runtime/wasm/intrinsics.js";
import { Bloom, headerWords, Span } from "./bloom.js";

export interface Listing {
  blooms: Real;
  words: Real;
  links: Real;
  /** About how many of those links need not be stored if the index has fans. */
  fanLinks: Real;
  /** 1 if some bloom was not written. */
  overflowed: number;
}

export interface BloomSpace {
  blooms: Int32Array;
  /** The length of `blooms`, and in one word how much of it the threads have claimed. */
  capacity: number;
  claimed: Int32Array;
  smallBloom: number;
}

export interface Spans extends BloomSpace {
  listing: Listing;
  /** The span that is being filled with blooms, or `Span.None`. */
  page: number;
  /** The page's next free word. Up to `limit` it has room for any bloom that is paged. */
  top: number;
  limit: number;
}

export const PAGE_WORDS = 1 << 13;
/** A bloom of more words gets a span of its own, so that little of a page is ever wasted. */
export const PAGED_WORDS = PAGE_WORDS / 32;
export const NO_ROOM = -1;

/** Returns the first word of a new span, or NO_ROOM. */
function claimSpan(spans: Spans, words: number): number {
  const { blooms, capacity, claimed, listing } = spans;
  while (listing.overflowed === 0) {
    const span = Atomics.load(claimed, 0);
    const end = span + Span.Header + words;
    if (Span.Header + words > capacity - span) listing.overflowed = 1;
    else if (Atomics.compareExchange(claimed, 0, span, end) === span) {
      blooms[span + Span.End] = end;
      blooms[span + Span.Next] = end;
      return span + Span.Header;
    }
  }
  return NO_ROOM;
}

/** Ends the page at its last bloom. */
export function closePage(spans: Spans): void {
  if (spans.page !== Span.None) spans.blooms[spans.page + Span.End] = spans.top;
}

/** False if there is no other page to take. */
export function turnPage(spans: Spans): boolean {
  closePage(spans);
  const first = claimSpan(spans, PAGE_WORDS);
  if (first === NO_ROOM) return false;
  spans.page = first - Span.Header;
  spans.top = first;
  spans.limit = first + PAGE_WORDS - PAGED_WORDS;
  return true;
}

/** Returns the first of them, or NO_ROOM. */
export function takeWords(spans: Spans, words: number): number {
  if (words > PAGED_WORDS) return claimSpan(spans, words);
  if (spans.top > spans.limit && !turnPage(spans)) return NO_ROOM;
  spans.top += words;
  return spans.top - words;
}

/** Makes a bloom's header; returns the place of its list, or NO_ROOM. */
export function openBloom(spans: Spans, hubs: number, size: number, listed: number): number {
  const { blooms, smallBloom, listing } = spans;
  const words = headerWords(listed, smallBloom) + 2 * listed;
  listing.blooms += 1;
  listing.words += words;
  const bloom = takeWords(spans, words);
  if (bloom === NO_ROOM) return NO_ROOM;
  blooms[bloom + Bloom.Size] = size;
  blooms[bloom + Bloom.Hubs] = hubs;
  blooms[bloom + Bloom.Listed] = listed;
  return bloom + words - 2 * listed;
}

/** Goes from a span to the first that begins at `word` or later. */
export function spanFrom(blooms: Int32Array, first: number, word: number): number {
  let span = first;
  while (span < word) span = blooms[span + Span.Next];
  return span;
}

/** Moves a span down to `to`, and ends it at its last bloom; returns that end. */
export function moveSpan(blooms: Int32Array, span: number, to: number): number {
  const words = blooms[span + Span.End] - span;
  if (to < span) for (let at = Span.Header; at < words; at++) blooms[to + at] = blooms[span + at];
  blooms[to + Span.End] = to + words;
  blooms[to + Span.Next] = to + words;
  return to + words;
}
