// In a later iteration most blooms are plain: every wedge that they list is an open edge at their start vertex, a stem,
// with a closed twin. The plain blooms of one start vertex can be tied into a bouquet, which has a bit for each stem
// and bloom. Two stems share a butterfly for each bit that they share, so a stem needs one link for all those blooms.
//
// A bouquet lies among the blooms, with a header like theirs. Then come its stems: each is an edge and its bits.

import type { Walk } from "../../../butterfly/wedges.loops.js";
import type { Real } from "../../../runtime/wasm/intrinsics.js";
import { Bloom, Stem } from "../bloom.js";
import { NO_ROOM, takeWords } from "../spans.loops.js";
import { isPlain, type Lister, Wedge } from "./lister.js";

/** What an update of a stem costs beside its bits, in words of those. */
const UPDATE_COST = 4;

const MOST_STRIDE = 1 << 12;
/** The stem that is being written. */
const draft = new Int32Array(MOST_STRIDE);

/** The stems that the bouquet would have, or 0 if its blooms would take less room, or less time. */
function stemsThatPay(lister: Lister, to: number, blooms: number, stride: number): number {
  const { slots, wedges } = lister;
  let tied = 0;
  let stems = 0;
  let last = 0;
  for (let at = 0; at < to; at += Wedge.Words) {
    const plain = isPlain(slots[wedges[at + Wedge.End]]);
    const change = (wedges[at + Wedge.First] ^ last) & (0 - plain);
    tied += plain;
    stems += (0 - change) >>> 31;
    last ^= change;
  }
  let work: Real = stems;
  work *= stride + UPDATE_COST;
  let words: Real = stems;
  words *= stride;
  return words <= Bloom.Header * blooms + 2 * tied && work * stems <= 2 * lister.bouquetWork * tied
    ? stems
    : 0;
}

/** Moves the wedges of plain blooms to the stems from `place` on; returns the end of the other wedges. */
function writeStems(walk: Walk, lister: Lister, to: number, place: number, stride: number): number {
  const { counts, stamp } = walk;
  const { constants, slots, wedges } = lister;
  const { blooms } = lister.spans;
  let stem = place;
  let nextBit = 0;
  let kept = 0;
  for (let at = 0; at < to; ) {
    const first = wedges[at + Wedge.First];
    let support = 0;
    for (let word = 0; word < stride; word++) draft[word] = 0;
    do {
      // A plain bloom's slot becomes the complement of its bit.
      const end = wedges[at + Wedge.End];
      const before = slots[end];
      const begins = isPlain(before);
      const slot = before ^ ((before ^ ~nextBit) & (0 - begins));
      const tied = slot >> 31;
      const bit = ~slot & tied;
      nextBit += begins;
      slots[end] = slot;
      draft[(bit >> 5) + Stem.Bits] |= (tied & 1) << bit;
      support += (counts[end] - stamp - 1) & tied;
      wedges[kept + Wedge.First] = first;
      wedges[kept + Wedge.Second] = wedges[at + Wedge.Second];
      wedges[kept + Wedge.End] = end;
      kept += Wedge.Words & ~tied;
      at += Wedge.Words;
    } while (at < to && wedges[at + Wedge.First] === first);
    if (support === 0) continue;
    constants[first] += support;
    draft[Stem.Edge] = first;
    for (let word = 0; word < stride; word++) blooms[stem++] = draft[word];
  }
  return kept;
}

/** Ties the start vertex's plain blooms, of which there are `plain`, if that pays. Returns the end of the other wedges. */
export function tieBouquet(walk: Walk, lister: Lister, to: number, plain: number): number {
  const { spans } = lister;
  const { blooms, listing } = spans;
  const stride = Stem.Bits + ((plain + 31) >> 5);
  const stems = stride > MOST_STRIDE ? 0 : stemsThatPay(lister, to, plain, stride);
  if (stems === 0) return to;
  const words = Bloom.Header + stems * stride;
  const bouquet = takeWords(spans, words);
  if (bouquet === NO_ROOM) return to;
  listing.blooms += 1;
  listing.words += words;
  blooms[bouquet + Bloom.Stride] = ~stride;
  blooms[bouquet + Bloom.Stems] = stems;
  const kept = writeStems(walk, lister, to, bouquet + Bloom.Header, stride);
  listing.links += stems - (((to - kept) / Wedge.Words) | 0);
  return kept;
}
