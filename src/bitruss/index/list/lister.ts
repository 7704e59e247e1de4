// What the loops share that list the blooms of one start vertex.

import type { Real } from "../../../runtime/wasm/intrinsics.js";
import type { FanScope } from "../fans.loops.js";
import type { Spans } from "../spans.loops.js";

/** A wedge to be listed. Its edges are the candidate's at first, and then open ids. */
export const enum Wedge {
  First = 0,
  Second = 1,
  End = 2,
  Words = 3,
}

/** For each end vertex: what its bloom will list, then the complement of the place for its next wedge. */
export const enum Slot {
  /** Set if a wedge's second edge is open. */
  SecondOpen = 1,
  /** For each wedge. */
  Wedge = 2,
}

export interface ListSpace {
  /** By open edge: its support in the blooms that are left out or tied. */
  constants: Int32Array;
  slots: Int32Array;
  /** The wedges of one start vertex that have an open edge. */
  wedges: Int32Array;
}

export interface Lister extends ListSpace {
  spans: Spans;
  openIds: Int32Array;
  scope: FanScope;
  /** The last place in `wedges`. */
  lastWedge: number;
  /** `Slot.Wedge` if a bloom with a single open edge is left out, else 0. */
  foldedSlot: number;
  /** The greatest slot of a bloom that needs no more than a place on the page. */
  pagedSlot: number;
  /** See `Tuning`; 0 for no bouquets. */
  bouquetWork: Real;
}

/** 1 if the slot is that of a plain bloom (see bouquets.loops.ts) with two wedges or more, else 0. */
export function isPlain(slot: number): number {
  return ((Slot.Wedge - slot) >>> 31) & ~slot;
}
