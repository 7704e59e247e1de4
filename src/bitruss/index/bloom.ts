// The layout of the BE-Index. In an iteration an edge is open (to be assigned) or closed (assigned earlier, and
// never removed). Open edges have compact ids from 1, so that what is kept for them stays in cache; 0 stands for
// every closed edge.
//
// A bloom is a header followed by its list, and its offset is its id. Its size counts all its wedges, but it lists
// only those with an open edge, each as a pair of twins. Each open edge has a link, (bloom, twin), to every bloom
// that lists it. Some links are not stored: see fans.loops.ts.
// Some blooms are tied into one: see bouquets.loops.ts.

export const enum Bloom {
  /** Wedges, as of the last update of the edges that follow the bloom exactly. */
  Size = 0,
  /** Wedges lost since then. */
  Lost = 1,
  /** Until the bloom is linked, the word for `Lost` holds the `hubPair` of the bloom's two vertices. */
  Hubs = Lost,
  Listed = 2,
  /** A bouquet keeps here the complement of the words that each stem takes. Being negative, it marks a bouquet. */
  Stride = Size,
  Stems = Listed,
  Header = 3,
  /** Large blooms only: the size that their cold edges reckon with, at most `Size`. */
  Floor = Header,
  /** Large blooms only: their hot edges, as (edge, twin) pairs in `hot`. An end past the limit means that they do not fit. */
  HotStart = 4,
  HotEnd = 5,
  HotLimit = 6,
  /** Until the bloom is linked, the word for `HotLimit` holds how many edges its hot list is to have room for. */
  HotRoom = HotLimit,
  LargeHeader = 7,
}

export function headerWords(listed: number, smallBloom: number): number {
  return listed > smallBloom ? Bloom.LargeHeader : Bloom.Header;
}

/** Returns the hot list's new end. */
export function addHot(hot: Int32Array, end: number, limit: number, edge: number, twin: number): number {
  if (end >= limit) return limit + 2;
  hot[end] = edge;
  hot[end + 1] = twin;
  return end + 2;
}

export const enum Stem {
  Edge = 0,
  Bits = 1,
}

export function bouquetEnd(blooms: Int32Array, bouquet: number): number {
  return bouquet + Bloom.Header + ~blooms[bouquet + Bloom.Stride] * blooms[bouquet + Bloom.Stems];
}

export const enum Link {
  /** The bloom's id, or its complement if the bloom is large. */
  Bloom = 0,
  Twin = 1,
  Words = 2,
}

export const enum Edge {
  Closed = 0,
}

/** 1 if neither of two twins is closed, else 0. */
export function bothOpen(first: number, second: number): number {
  return ((0 - first) & (0 - second)) >>> 31;
}

/** Threads write blooms in spans, which they claim as they go. They lie one after the other, from word 0. */
export const enum Span {
  /** Where the span's last bloom ends. */
  End = 0,
  Next = 1,
  Header = 2,
  None = -1,
}

/** Edges or blooms that the peel takes together, so that their cache misses overlap. */
export const BATCH = 64;
