import { Bloom, bouquetEnd, Edge, headerWords, Link, Span, Stem } from "../bloom.js";
import { enterHubBloom, type FanScope, type Fans, hubPair } from "../fans.loops.js";
import { Tally } from "../sweep/weak-edges.loops.js";

/** Adds the threads' supports of some edges to their constants; returns the words that their links take. */
export function sumTallies(tallies: Int32Array[], support: Int32Array, from: number, to: number): number {
  let links = 0;
  for (let part = 0; part < tallies.length; part++) {
    const own = tallies[part];
    for (let edge = from; edge < to; edge++) {
      support[edge] += own[Tally.Words * edge + Tally.Support];
      links += own[Tally.Words * edge + Tally.Links];
    }
  }
  return Link.Words * links;
}

/** Lays out the links of some edges from `first` on. A thread's tally of links becomes the place where it writes them. */
export function placeLinks(
  tallies: Int32Array[],
  linkStart: Int32Array,
  from: number,
  to: number,
  first: number,
): void {
  let place = first;
  for (let edge = from; edge < to; edge++) {
    for (let part = 0; part < tallies.length; part++) {
      const own = tallies[part];
      const links = own[Tally.Words * edge + Tally.Links];
      own[Tally.Words * edge + Tally.Links] = place;
      place += Link.Words * links;
    }
    linkStart[edge + 1] = place;
  }
}

/** Above every edge's id. */
const NO_SPOKES = 0x7fffffff;

export interface Linking {
  blooms: Int32Array;
  links: Int32Array;
  smallBloom: number;
  fans: Fans;
  scope: FanScope;
  /** The thread's tallies, which say where it writes each edge's next link. */
  places: Int32Array;
  /** The thread's next free word of `hot`. */
  hotStart: number;
}

function link(linking: Linking, edge: number, bloom: number, twin: number): void {
  const { links, places } = linking;
  const place = places[Tally.Words * edge + Tally.Links];
  places[Tally.Words * edge + Tally.Links] = place + Link.Words;
  links[place + Link.Bloom] = bloom;
  links[place + Link.Twin] = twin;
}

/** Readies a bloom's header for the peel, and returns how a link names it. */
function finishHeader(linking: Linking, bloom: number): number {
  const { blooms, smallBloom } = linking;
  blooms[bloom + Bloom.Lost] = 0;
  if (blooms[bloom + Bloom.Listed] <= smallBloom) return bloom;
  blooms[bloom + Bloom.HotStart] = linking.hotStart;
  blooms[bloom + Bloom.HotEnd] = linking.hotStart;
  linking.hotStart += Link.Words * blooms[bloom + Bloom.HotRoom];
  blooms[bloom + Bloom.HotLimit] = linking.hotStart;
  return ~bloom;
}

/** Returns its end. */
function linkBouquet(linking: Linking, bouquet: number): number {
  const { blooms } = linking;
  const stride = ~blooms[bouquet + Bloom.Stride];
  const end = bouquetEnd(blooms, bouquet);
  blooms[bouquet + Bloom.Lost] = 0;
  for (let stem = bouquet + Bloom.Header; stem < end; stem += stride)
    link(linking, blooms[stem + Stem.Edge], bouquet, Edge.Closed);
  return end;
}

export function linkSpan(linking: Linking, span: number): void {
  const { blooms, smallBloom, fans, scope } = linking;
  const fanPairs = hubPair(scope.hubs, 0);
  for (let bloom = span + Span.Header, end = blooms[span + Span.End]; bloom < end; ) {
    if (blooms[bloom + Bloom.Stride] < 0) {
      bloom = linkBouquet(linking, bloom);
      continue;
    }
    const listed = blooms[bloom + Bloom.Listed];
    const hubs = blooms[bloom + Bloom.Hubs];
    const reference = finishHeader(linking, bloom);
    let pair = bloom + headerWords(listed, smallBloom);
    bloom = pair + 2 * listed;
    let firstSpoke = NO_SPOKES;
    if (hubs < fanPairs) {
      enterHubBloom(fans, hubs, reference);
      firstSpoke = scope.firstSpoke;
    }
    for (; pair < bloom; pair += 2) {
      // Whichever of the two is open comes first, without a branch.
      const closed = (blooms[pair] - 1) >> 31;
      const edge = blooms[pair] | (blooms[pair + 1] & closed);
      if (edge >= firstSpoke) continue;
      const twin = blooms[pair + 1] & ~closed;
      link(linking, edge, reference, twin);
      if (twin !== Edge.Closed) link(linking, twin, reference, edge);
    }
  }
}
