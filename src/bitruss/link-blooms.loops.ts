import { Bloom, Edge, Link, Span } from "./bloom.js";
import { Tally } from "./weak-edges.loops.js";

/** Adds the threads' supports to the constants, and their links to `linkStart`, which must be known for `from`. */
export function sumTallies(
  tallies: Int32Array[],
  support: Int32Array,
  linkStart: Int32Array,
  from: number,
  to: number,
): void {
  for (let part = 0; part < tallies.length; part++) {
    const own = tallies[part];
    for (let edge = from; edge < to; edge++) support[edge] += own[Tally.Words * edge + Tally.Support];
  }
  for (let edge = from; edge < to; edge++) {
    let links = 0;
    for (let part = 0; part < tallies.length; part++)
      links += tallies[part][Tally.Words * edge + Tally.Links];
    linkStart[edge + 1] = linkStart[edge] + Link.Words * links;
  }
}

export interface Linking {
  blooms: Int32Array;
  links: Int32Array;
  smallBloom: number;
  /** See link-groups.loops.ts. */
  shift: number;
  /** By group: where the thread writes its next link. */
  places: Int32Array;
  /** The thread's next free word of `hot`. */
  hotStart: number;
}

function link(linking: Linking, edge: number, bloom: number, twin: number): void {
  const { links, places, shift } = linking;
  const group = edge >> shift;
  const place = places[group];
  places[group] = place + Link.Words;
  links[place + Link.Bloom] = bloom;
  links[place + Link.Twin] = ((twin - group) << shift) + edge;
}

export function linkSpan(linking: Linking, span: number): void {
  const { blooms, smallBloom } = linking;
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
      link(linking, edge, reference, twin);
      if (twin !== Edge.Closed) link(linking, twin, reference, edge);
    }
  }
}
