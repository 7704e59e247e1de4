import type { Real } from "../../../runtime/wasm/intrinsics.js";
import { Bloom, bothOpen, bouquetEnd, headerWords, Span, Stem } from "../bloom.js";
import { type FanScope, hubPair, inFan } from "../fans.loops.js";
import { Tally } from "./weak-edges.loops.js";

export interface Sweep {
  blooms: Int32Array;
  smallBloom: number;
  hotShare: Real;
  tallies: Int32Array;
  /** A bit for each open edge, set if it is out. */
  dropped: Int32Array;
  /** 0 while no bit is set. */
  anyDropped: number;
  scope: FanScope;
}

/** What is left. */
export interface Swept {
  blooms: Real;
  links: Real;
  /** Those of them that fans stand for, and that are not tallied. */
  fanLinks: Real;
  /** The room in the hot lists of large blooms. */
  hotLinks: Real;
}

/** Moves the pairs with no dropped edge to the front; returns their end. */
function keepPairs(sweep: Sweep, from: number, end: number): number {
  const { blooms, dropped } = sweep;
  let kept = from;
  for (let pair = from; pair < end; pair += 2) {
    const a = blooms[pair];
    const b = blooms[pair + 1];
    blooms[kept] = a;
    blooms[kept + 1] = b;
    const gone = (dropped[a >> 5] >> a) | (dropped[b >> 5] >> b);
    kept += (~gone & 1) << 1;
  }
  return kept;
}

/**
 * Moves pairs down to `to`, and returns their open edges. The closed ones' tallies wrap around, and are never read.
 * `fanned` is 1 if the bloom's wedges may lie in fans.
 * @inline
 */
function tallyPairs(
  sweep: Sweep,
  swept: Swept,
  from: number,
  listed: number,
  to: number,
  butterflies: number,
  fanned: number,
): number {
  const { blooms, tallies } = sweep;
  const { firstSpoke } = sweep.scope;
  let links = 0;
  let storedLinks = 0;
  for (let word = 0; word < 2 * listed; word += 2) {
    const a = blooms[from + word];
    const b = blooms[from + word + 1];
    blooms[to + word] = a;
    blooms[to + word + 1] = b;
    tallies[Tally.Words * a + Tally.Support] += butterflies;
    tallies[Tally.Words * b + Tally.Support] += butterflies;
    links += 1 + bothOpen(a, b);
    if (fanned !== 0 && inFan(a, b, firstSpoke) !== 0) continue;
    tallies[Tally.Words * a + Tally.Links]++;
    tallies[Tally.Words * b + Tally.Links]++;
    storedLinks += 1 + bothOpen(a, b);
  }
  if (fanned !== 0) swept.fanLinks += links - storedLinks;
  return links;
}

/** Moves a bouquet down to `to`, and returns its words. Its dropped stems stay, for the trim to take. */
function keepBouquet(sweep: Sweep, swept: Swept, from: number, to: number): number {
  const { blooms, tallies } = sweep;
  const stride = ~blooms[from + Bloom.Stride];
  const stems = blooms[from + Bloom.Stems];
  const words = bouquetEnd(blooms, from) - from;
  for (let word = 0; word < words; word++) blooms[to + word] = blooms[from + word];
  for (let stem = to + Bloom.Header; stem < to + words; stem += stride) {
    const edge = blooms[stem + Stem.Edge];
    tallies[Tally.Words * edge + Tally.Links]++;
  }
  swept.blooms += 1;
  swept.links += stems;
  return words;
}

/** Packs what is left of a span's blooms at `place`; returns their end. Nothing refers to them yet. */
function packSpan(sweep: Sweep, swept: Swept, span: number, place: number): number {
  const { blooms, smallBloom } = sweep;
  const fanPairs = hubPair(sweep.scope.hubs, 0);
  let to = place;
  let count = 0;
  let allLinks = 0;
  for (let from = span + Span.Header, end = blooms[span + Span.End]; from < end; ) {
    if (blooms[from + Bloom.Stride] < 0) {
      const words = keepBouquet(sweep, swept, from, to);
      from += words;
      to += words;
      continue;
    }
    const before = blooms[from + Bloom.Listed];
    const hubs = blooms[from + Bloom.Hubs];
    const closed = blooms[from + Bloom.Size] - before;
    const list = from + headerWords(before, smallBloom);
    from = list + 2 * before;
    const listed = sweep.anyDropped === 0 ? before : (keepPairs(sweep, list, from) - list) >> 1;
    const butterflies = closed + listed - 1;
    if (listed === 0 || butterflies === 0) continue;
    const moved = to + headerWords(listed, smallBloom);
    const links =
      hubs < fanPairs
        ? tallyPairs(sweep, swept, list, listed, moved, butterflies, 1)
        : tallyPairs(sweep, swept, list, listed, moved, butterflies, 0);
    blooms[to + Bloom.Size] = butterflies + 1;
    blooms[to + Bloom.Hubs] = hubs;
    blooms[to + Bloom.Listed] = listed;
    if (listed > smallBloom) {
      blooms[to + Bloom.Floor] = butterflies + 1;
      const room = Math.trunc(sweep.hotShare * links);
      blooms[to + Bloom.HotRoom] = room;
      swept.hotLinks += room;
    }
    count++;
    allLinks += links;
    to = moved + 2 * listed;
  }
  swept.blooms += count;
  swept.links += allLinks;
  return to;
}

/** Makes one span of those from `first` to `end`. */
export function sweepSpans(sweep: Sweep, swept: Swept, first: number, end: number): void {
  const { blooms } = sweep;
  let place = first + Span.Header;
  for (let span = first; span < end; ) {
    const next = blooms[span + Span.Next];
    place = packSpan(sweep, swept, span, place);
    span = next;
  }
  blooms[first + Span.End] = place;
  blooms[first + Span.Next] = end;
}
