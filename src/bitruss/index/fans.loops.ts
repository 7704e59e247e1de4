// Links that are worked out, and not stored. A vertex's fan is its edges to hubs, the spokes. Any two spokes make a
// wedge, which lies in the bloom of their two hubs. So a table of those blooms and a word for each spoke stand for a
// link for each pair of spokes. Hubs have no fans: an edge between two of them has all its links stored.
// The table is read far less than those of hubs.loops.ts, and so more vertices count as hubs here.

import { MOST_HUBS } from "../../butterfly/hubs.loops.js";
import type { Slice } from "../../graph/candidate/candidate.loops.js";
import type { SliceLists } from "../../graph/up-lists.js";
import { BATCH, Link } from "./bloom.js";
import { Tally } from "./sweep/weak-edges.loops.js";

const enum Fan {
  /** Where the fan's last spoke ends. */
  End = 0,
  /** The id from which its open edges count. */
  FirstEdge = 1,
  Header = 2,
  None = -1,
}

/** A spoke is its hub, and above that either its edge's id within the fan or, if the edge is closed, the sign. */
const enum Spoke {
  /** The bits that a hub takes, enough for MOST_HUBS. */
  Shift = 11,
  Hub = (1 << Shift) - 1,
  Closed = 1 << 31,
}

export const enum FanOf {
  Fan = 0,
  /** The row of the edge's own hub in `hubBlooms`. */
  Row = 1,
  Words = 2,
}

/** The vertices that count as hubs for fans, and so the edges that are spokes. */
export interface FanScope {
  hubs: number;
  /** The open edges between two hubs have the ids below this. */
  firstSpoke: number;
}

export interface Fans {
  /** 0 if the index has no fans. */
  hubs: number;
  /** A row for each hub, with its blooms as a link would name them. Where there is none it has 0, which is no bloom's id. */
  hubBlooms: Int32Array;
  spokes: Int32Array;
  /** By open edge. */
  fanOf: Int32Array;
}

/** What fans are made from. */
export interface FanSource {
  lists: SliceLists;
  bounds: Int32Array;
  closedFrom: number;
  origin: Int32Array;
  tallies: Int32Array[];
}

function edgeOf(spoke: number, firstEdge: number): number {
  return (firstEdge + (spoke >> Spoke.Shift)) & ~(spoke >> 31);
}

/** 0 for an edge that no bloom lists, such as one that was swept out. */
function listedSupport(tallies: Int32Array[], edge: number): number {
  let support = 0;
  for (let part = 0; part < tallies.length; part++)
    support += tallies[part][Tally.Words * edge + Tally.Support];
  return support;
}

/** Writes the spokes of a vertex whose open edges are those from `first` to `last`; returns their end. */
function writeSpokes(
  source: FanSource,
  fans: Fans,
  vertex: number,
  first: number,
  last: number,
  place: number,
): number {
  const { bounds, closedFrom, origin, tallies } = source;
  const { upStart, up, offset } = source.lists;
  const { hubs, spokes } = fans;
  let top = place;
  for (let edge = first; edge < last && up[origin[edge] - offset] < hubs; edge++) {
    if (listedSupport(tallies, edge) > 0)
      spokes[top++] = ((edge - first) << Spoke.Shift) | up[origin[edge] - offset];
  }
  if (top === place) return top;
  for (let at = upStart[vertex], end = upStart[vertex + 1]; at < end && up[at - offset] < hubs; at++) {
    if (bounds[at] >= closedFrom) spokes[top++] = Spoke.Closed | up[at - offset];
  }
  return top;
}

/** The most words that the fans of a slice, which is given in open edges, can take. */
export function boundFans(
  wholeStart: Int32Array,
  candidateStart: Int32Array,
  origin: Int32Array,
  slice: Slice,
): number {
  // A lone spoke makes no fan, but is written before that is known.
  let words = Fan.Header + 1;
  let vertex = slice.first - 1;
  for (let edge = slice.from; edge < slice.to; edge++) {
    if (origin[edge] < wholeStart[vertex + 1]) continue;
    do vertex++;
    while (wholeStart[vertex + 1] <= origin[edge]);
    const edges = candidateStart[vertex + 1] - candidateStart[vertex];
    words += (Fan.Header + edges) & ((1 - edges) >> 31);
  }
  return words;
}

/** Makes the fans of a slice, which is given in open edges, from the word `place` on. */
export function makeFans(source: FanSource, fans: Fans, slice: Slice, place: number): void {
  const { origin } = source;
  const { upStart } = source.lists;
  const { hubs, spokes, fanOf } = fans;
  let fan = place;
  let edge = slice.from;
  for (let vertex = slice.first; edge < slice.to; vertex++) {
    const first = edge;
    for (; edge < slice.to && origin[edge] < upStart[vertex + 1]; edge++)
      fanOf[FanOf.Words * edge + FanOf.Fan] = Fan.None;
    if (edge === first || vertex < hubs) continue;
    const end = writeSpokes(source, fans, vertex, first, edge, fan + Fan.Header);
    if (end < fan + Fan.Header + 2) continue;
    spokes[fan + Fan.End] = end;
    spokes[fan + Fan.FirstEdge] = first;
    for (let at = fan + Fan.Header; at < end && spokes[at] >= 0; at++) {
      const own = FanOf.Words * edgeOf(spokes[at], first);
      fanOf[own + FanOf.Fan] = fan;
      fanOf[own + FanOf.Row] = hubs * (spokes[at] & Spoke.Hub);
    }
    fan = end;
  }
}

/** A bloom's two vertices in one word. It is below `hubPair(n, 0)` if they are among the first n hubs. */
export function hubPair(start: number, end: number): number {
  return (Math.min(start, MOST_HUBS) << Spoke.Shift) | end;
}

export function enterHubBloom(fans: Fans, pair: number, reference: number): void {
  const { hubs, hubBlooms } = fans;
  hubBlooms[hubs * (pair >> Spoke.Shift) + (pair & Spoke.Hub)] = reference;
  hubBlooms[hubs * (pair & Spoke.Hub) + (pair >> Spoke.Shift)] = reference;
}

/** 1 if the edges of a wedge from a hub are spokes, else 0. */
export function inFan(first: number, second: number, firstSpoke: number): number {
  return (firstSpoke - 1 - Math.max(first, second)) >>> 31;
}

/** A word at the start of an edge's fan, for prefetching. */
export function fanWord(fans: Fans, edge: number): number {
  return fans.spokes[fans.fanOf[FanOf.Words * edge + FanOf.Fan] + 1];
}

/** Writes an edge's links to the spokes that are still there, from `place` on; returns their end. The others leave the fan. */
export function unfold(
  fans: Fans,
  slack: Int32Array,
  edge: number,
  links: Int32Array,
  place: number,
): number {
  const { hubBlooms, spokes, fanOf } = fans;
  const fan = fanOf[FanOf.Words * edge + FanOf.Fan];
  if (fan === Fan.None) return place;
  const row = fanOf[FanOf.Words * edge + FanOf.Row];
  const firstEdge = spokes[fan + Fan.FirstEdge];
  let kept = fan + Fan.Header;
  for (let at = kept, end = spokes[fan + Fan.End]; at < end; at++) {
    const spoke = spokes[at];
    spokes[kept] = spoke;
    kept += ~slack[edgeOf(spoke, firstEdge)] >>> 31;
  }
  spokes[fan + Fan.End] = kept;
  let link = place;
  for (let at = fan + Fan.Header; at < kept; at++) {
    const spoke = spokes[at];
    const reference = hubBlooms[row + (spoke & Spoke.Hub)];
    links[link + Link.Bloom] = reference;
    links[link + Link.Twin] = edgeOf(spoke, firstEdge);
    link += Link.Words & ((reference | (0 - reference)) >> 31);
  }
  return link;
}

/** The words at the end of `links` in which the peel unfolds the fans of a batch of edges. */
export function unfoldingWords(hubs: number): number {
  return BATCH * Link.Words * hubs;
}
