// The first step of index construction: one walk over the candidate's wedges writes the blooms. Wedges of two closed
// edges are only counted, which is what makes a later iteration cheap. When the space runs out the walk goes on
// without writing, to learn the true size.

import { forEachChunk, type WedgeJob } from "../../../butterfly/wedges.js";
import { clear, defineTask, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import { Bloom } from "../bloom.js";
import type { IndexShape } from "../bloom-index.js";
import type { FanScope } from "../fans.loops.js";
import { startSpans } from "../spans.js";
import { type BloomSpace, closePage, type Listing, PAGED_WORDS } from "../spans.loops.js";
import { listStarts } from "./list-blooms.loops.js";
import { type ListSpace, Slot, Wedge } from "./lister.js";

interface ListJob extends WedgeJob {
  space: BloomSpace;
  shape: IndexShape;
  openIds: Int32Array;
  scope: FanScope;
  own: ListSpace[];
}

const loops = compiled({ listStarts });

export const listBlooms = defineTask(import.meta.url, function* listBlooms(job: ListJob): Steps<Listing> {
  const { constants, slots, wedges } = job.own[job.part];
  const spans = startSpans(job.space);
  const foldedSlot = job.shape.foldConstants ? Slot.Wedge : 0;
  const paged = Math.min(spans.smallBloom, (PAGED_WORDS - Bloom.Header) >> 1);
  const pagedSlot = Math.max(foldedSlot, Slot.Wedge * paged + Slot.SecondOpen);
  const lastWedge = wedges.length - Wedge.Words;
  const lister = {
    constants,
    slots,
    wedges,
    spans,
    openIds: job.openIds,
    scope: job.scope,
    lastWedge,
    foldedSlot,
    pagedSlot,
    bouquetWork: job.shape.bouquetWork,
  };
  yield* clear(constants);
  yield* clear(slots);
  yield* forEachChunk(job, (walk) => loops.listStarts(walk, lister));
  closePage(spans);
  return spans.listing;
});
