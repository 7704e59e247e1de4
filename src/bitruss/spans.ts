// The spans of an index's blooms (see spans.loops.ts), as the threads start and share them.

import { compiled } from "../runtime/compiled.js";
import type { Steps } from "../runtime/kernel.js";
import { Span } from "./bloom.js";
import { type BloomSpace, type Spans, spanFrom } from "./spans.loops.js";

/** The spans from one to another. */
export type SpanRange = [from: number, to: number];

/** Words of spans between two yields. */
const STEP_WORDS = 1 << 17;

const loops = compiled({ spanFrom });

export function startSpans({ blooms, capacity, claimed, smallBloom }: BloomSpace): Spans {
  const listing = { blooms: 0, words: 0, links: 0, overflowed: 0 };
  return { blooms, capacity, claimed, smallBloom, listing, page: Span.None, top: 0, limit: -1 };
}

/** Deals all spans out evenly. `blooms` ends with the last of them. */
export function dealSpans(blooms: Int32Array, parts: number): SpanRange[] {
  let to = 0;
  return Array.from({ length: parts }, (_, part) => {
    const from = to;
    const end = Math.ceil((blooms.length * (part + 1)) / parts);
    to = end === blooms.length ? end : loops.spanFrom(blooms, from, end);
    return [from, to];
  });
}

/** `work` takes the spans that begin from one word to another, and returns the next. */
export function* inSpans([from, to]: SpanRange, work: (first: number, end: number) => number): Steps<void> {
  for (let span = from; span < to; ) {
    span = work(span, Math.min(to, span + STEP_WORDS));
    yield;
  }
}
