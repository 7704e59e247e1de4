import { Link } from "../bloom.js";
import { Tally } from "../sweep/weak-edges.loops.js";

/**
 * Open edges whose ids differ only in the last `shift` bits make a bin. Until it is sorted, a link has those bits
 * of its edge below its twin's id.
 */
export interface Bins {
  linkStart: Int32Array;
  edges: number;
  shift: number;
}

function firstEdge(bins: Bins, bin: number): number {
  return Math.max(1, Math.min(bins.edges + 1, bin << bins.shift));
}

/** The most words of links that any of the first `count` bins has. */
export function largestBin(bins: Bins, count: number): number {
  const { linkStart } = bins;
  let most = 0;
  for (let bin = 0; bin < count; bin++)
    most = Math.max(most, linkStart[firstEdge(bins, bin + 1)] - linkStart[firstEdge(bins, bin)]);
  return most;
}

/** Overwrites the front of each thread's tallies with the places where it writes each bin's links. */
export function placeBins(bins: Bins, tallies: Int32Array[], from: number, to: number): void {
  for (let bin = from; bin < to; bin++) {
    const first = firstEdge(bins, bin);
    const end = firstEdge(bins, bin + 1);
    let place = bins.linkStart[first];
    for (let part = 0; part < tallies.length; part++) {
      const own = tallies[part];
      own[bin] = place;
      for (let edge = first; edge < end; edge++) place += Link.Words * own[Tally.Words * edge + Tally.Links];
    }
  }
}

/** Moves a bin's links to their edges' lists. `scratch` has room for them, and a word for each edge. */
export function sortBin(bins: Bins, links: Int32Array, scratch: Int32Array, bin: number): void {
  const { linkStart, shift } = bins;
  const mask = (1 << shift) - 1;
  const first = firstEdge(bins, bin);
  const end = firstEdge(bins, bin + 1);
  for (let edge = first; edge < end; edge++) scratch[edge & mask] = linkStart[edge];
  let top = mask + 1;
  for (let at = linkStart[first], to = linkStart[end]; at < to; at += Link.Words) {
    scratch[top + Link.Bloom] = links[at + Link.Bloom];
    scratch[top + Link.Twin] = links[at + Link.Twin];
    top += Link.Words;
  }
  for (let at = mask + 1; at < top; at += Link.Words) {
    const both = scratch[at + Link.Twin];
    const place = scratch[both & mask];
    scratch[both & mask] = place + Link.Words;
    links[place + Link.Bloom] = scratch[at + Link.Bloom];
    links[place + Link.Twin] = both >> shift;
  }
}
