// The spans of an index's blooms (see spans.loops.ts), as the threads start and share them.

import { compiled } from "../runtime/compiled.js";
import type { Steps } from "../runtime/kernel.js";
import { Span } from "./bloom.js";
import { type BloomSpace, type Listing, moveSpan, type Spans, spanFrom } from "./spans.loops.js";

/** Spans that are swept and linked together, between two yields. A sweep makes them one. */
export interface Stack {
  from: number;
  to: number;
}

/** A stack has about this many words, unless the threads would then have too few to share. */
const STACK_WORDS = 1 << 17;
const FEWEST_STACKS = 8;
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

/** Cuts all spans into stacks. `blooms` ends with the last of them. */
export function stackSpans(blooms: Int32Array, parts: number): Stack[] {
  const words = Math.min(STACK_WORDS, Math.ceil(blooms.length / (FEWEST_STACKS * parts)));
  const stacks: Stack[] = [];
  for (let from = 0; from < blooms.length; from = stacks[stacks.length - 1].to) {
    stacks.push({ from, to: loops.spanFrom(blooms, from, Math.min(blooms.length, from + words)) });
  }
  return stacks;
}

/** A thread's stacks. They are dealt in turn, since what a word costs, and how many are dropped, varies along them. */
export function shareOf(stacks: Stack[], part: number, parts: number): Stack[] {
  return stacks.filter((_, at) => at % parts === part);
}

/** Moves swept stacks to the front of `blooms`, unless their gaps are too small to be worth it; returns their end. */
export function* closeGaps(blooms: Int32Array, stacks: Stack[]): Steps<number> {
  const gaps = stacks.reduce((words, { from, to }) => words + to - blooms[from + Span.End], 0);
  if (gaps < LEAST_GAPS * blooms.length) return blooms.length;
  let end = 0;
  for (const stack of stacks) {
    stack.to = loops.moveSpan(blooms, stack.from, end);
    stack.from = end;
    end = stack.to;
    yield;
  }
  return end;
}
