import { Bloom, Edge, Link, Span } from "./bloom.js";
import { Tally } from "./weak-edges.loops.js";

/**
 * Adds the threads' supports to the constants, and turns their counts of links into the places where they write
 * them. `linkStart` must be known for `from`, and will be for `to`.
 */
export function placeLinks(
  tallies: Int32Array[],
  support: Int32Array,
  linkStart: Int32Array,
  from: number,
  to: number,
): void {
  let place = linkStart[from];
  for (let edge = from; edge < to; edge++) {
    let sum = 0;
    for (let part = 0; part < tallies.length; part++) {
      const own = tallies[part];
      const links = own[Tally.Words * edge + Tally.Links];
      own[Tally.Words * edge + Tally.Links] = place;
      place += Link.Words * links;
      sum += own[Tally.Words * edge + Tally.Support];
    }
    support[edge] += sum;
    linkStart[edge + 1] = place;
  }
}

export interface Linking {
  blooms: Int32Array;
  links: Int32Array;
  smallBloom: number;
  tallies: Int32Array;
  /** The thread's next free word of `hot`. */
  hotStart: number;
}

function link(links: Int32Array, tallies: Int32Array, edge: number, bloom: number, twin: number): void {
  const place = tallies[Tally.Words * edge + Tally.Links];
  tallies[Tally.Words * edge + Tally.Links] = place + Link.Words;
  links[place + Link.Bloom] = bloom;
  links[place + Link.Twin] = twin;
}

export function linkSpan(linking: Linking, span: number): void {
  const { blooms, links, smallBloom, tallies } = linking;
  for (let bloom = span + Span.Header, end = blooms[span + Span.End]; bloom < end; ) {
    const listed = blooms[bloom + Bloom.Listed];
    const large = listed > smallBloom;
    if (large) {
      const capacity = Link.Words * blooms[bloom + Bloom.HotEnd];
      blooms[bloom + Bloom.HotStart] = linking.hotStart;
      blooms[bloom + Bloom.HotEnd] = linking.hotStart;
      linking.hotStart += capacity;
    }
    const reference = large ? ~bloom : bloom;
    let pair = bloom + (large ? Bloom.LargeHeader : Bloom.Header);
    bloom = pair + 2 * listed;
    for (; pair < bloom; pair += 2) {
      // Whichever of the two is open comes first, without a branch.
      const closed = (blooms[pair] - 1) >> 31;
      const edge = blooms[pair] | (blooms[pair + 1] & closed);
      const twin = blooms[pair + 1] & ~closed;
      link(links, tallies, edge, reference, twin);
      if (twin !== Edge.Closed) link(links, tallies, twin, reference, edge);
    }
  }
}
