// The spans of an index's blooms (see spans.loops.ts), as the threads start and share them.

import type { Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { Span } from "./bloom.js";
import { type BloomSpace, type Listing, moveSpan, type Spans, spanFrom } from "./spans.loops.js";

/** Spans that are swept and linked together, between two yields. A sweep makes them one. */
export interface SpanRange {
  from: number;
  to: number;
}

/** A range has about this many words, unless the threads would then have too few to share. */
const RANGE_WORDS = 1 << 17;
const FEWEST_RANGES = 8;
/** Gaps are left open while they are less than this share of the blooms' words. */
const LEAST_GAPS = 1 / 16;

const loops = compiled({ spanFrom, moveSpan });

export function startSpans({ blooms, capacity, claimed, smallBloom }: BloomSpace): Spans {
  const listing = { blooms: 0, words: 0, links: 0, fanLinks: 0, overflowed: 0 };
  return { blooms, capacity, claimed, smallBloom, listing, page: Span.None, top: 0, limit: -1 };
}

export function addListings(all: Listing, part: Listing): Listing {
  return {
    blooms: all.blooms + part.blooms,
    words: all.words + part.words,
    links: all.links + part.links,
    fanLinks: all.fanLinks + part.fanLinks,
    overflowed: all.overflowed | part.overflowed,
  };
}

/** Cuts all spans into ranges. `blooms` ends with the last of them. */
export function cutIntoRanges(blooms: Int32Array, parts: number): SpanRange[] {
  const words = Math.min(RANGE_WORDS, Math.ceil(blooms.length / (FEWEST_RANGES * parts)));
  const ranges: SpanRange[] = [];
  for (let from = 0; from < blooms.length; from = ranges[ranges.length - 1].to) {
    ranges.push({ from, to: loops.spanFrom(blooms, from, Math.min(blooms.length, from + words)) });
  }
  return ranges;
}

/** A thread's ranges. They are dealt in turn, since what a word costs, and how many are dropped, varies along them. */
export function shareOf(ranges: SpanRange[], part: number, parts: number): SpanRange[] {
  return ranges.filter((_, at) => at % parts === part);
}

/** Moves swept ranges to the front of `blooms`, unless their gaps are too small to be worth it; returns their end. */
export function* closeGaps(blooms: Int32Array, ranges: SpanRange[]): Steps<number> {
  const gaps = ranges.reduce((words, { from, to }) => words + to - blooms[from + Span.End], 0);
  if (gaps < LEAST_GAPS * blooms.length) return blooms.length;
  let end = 0;
  for (const range of ranges) {
    range.to = loops.moveSpan(blooms, range.from, end);
    range.from = end;
    end = range.to;
    yield;
  }
  return end;
}
