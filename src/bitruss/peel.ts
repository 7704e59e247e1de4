// The lazy batch peel. A round removes all edges at or below the level, then visits each bloom that they touched
// once. Updating every edge of those blooms would cost up to one update per butterfly, so:
//
// - A small bloom updates all its edges every round.
// - A large bloom updates only its hot edges every round. Its cold edges are charged in advance, as if it had
//   already shrunk to its floor, and are charged again only when it falls through that floor.
// - When a cold edge's key reaches the level, it takes back what it was charged too much, joins the hot lists of
//   its large blooms and is queued again.
//
// Invariant: between rounds a hot edge's key is its support, and a cold edge's key is at most its support. An edge
// is removed only when its support is at most the level, so the result is exact.

import { defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import { keep } from "../runtime/prefetch.js";
import { Bloom, type BloomIndex, Edge, Link } from "./bloom.js";
import { Queue } from "./queue.js";

const enum State {
  Hot = 0,
  Cold = 1,
  Removed = 2,
}

/** Edges or blooms whose cache misses are made to overlap. */
const BATCH = 32;
/** With fewer open edges than this, their keys are in cache anyway. */
const CACHED_EDGES = 200_000;
/** Updates and visits between two yields. */
const STRETCH = 20_000;

export function peelWords(edges: number, blooms: number): number {
  return 2 * edges + 1 + (blooms + 1) + 2 * ((edges >> 2) + 1);
}

/** The size down to which a large bloom can shrink before it must update its cold edges again. */
function floorOf(size: number, listed: number, delta: number): number {
  return size - ((delta * Math.min(listed, size - 1)) | 0);
}

class Peel {
  readonly queue: Queue;
  readonly state: Uint8Array;
  /** In the latest stretch of work: support updates, and a rough count of the other steps. */
  updates = 0;
  private visits = 0;
  /** The queue's slack while an edge lives, then the level at which it went. */
  readonly slack: Int32Array;
  private readonly blooms: Int32Array;
  private readonly linkStart: Int32Array;
  private readonly links: Int32Array;
  private readonly hot: Int32Array;
  private readonly delta: number;
  /** The blooms that have lost wedges in this round. */
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly batch = new Int32Array(BATCH);

  constructor(index: BloomIndex, level: number, head: number) {
    const { edges, workspace } = index;
    this.slack = index.support;
    this.blooms = index.blooms;
    this.linkStart = index.linkStart;
    this.links = index.links;
    this.hot = index.hot;
    this.delta = index.delta;
    const bytesAt = 2 * edges + 1 + index.bloomCount + 1;
    const bytes = new Uint8Array(workspace.buffer, workspace.byteOffset + 4 * bytesAt, 2 * (edges + 1));
    const [order, place] = [workspace.subarray(0, edges), workspace.subarray(edges, 2 * edges + 1)];
    this.touched = workspace.subarray(2 * edges + 1, bytesAt);
    this.state = bytes.subarray(0, edges + 1);
    this.queue = new Queue(
      { slack: this.slack, order, place, bucket: bytes.subarray(edges + 1) },
      level,
      head,
    );
  }

  /** Works for a while, on the levels up to `last`; false when they are done. */
  work(last: number): boolean {
    const { queue } = this;
    for (this.updates = this.visits = 0; this.updates + this.visits < STRETCH; this.visits += BATCH) {
      if (queue.ready > 0) this.removeBatch();
      else if (this.touchedCount > 0) this.updateTouched();
      else if (queue.level >= last || !queue.advance() || queue.level > last) return false;
    }
    return true;
  }

  private removeBatch(): void {
    const { queue, batch, linkStart, links, blooms, state } = this;
    const count = Math.min(BATCH, queue.ready);
    let sum = 0;
    for (let i = 0; i < count; i++) {
      batch[i] = queue.take();
      sum |= links[linkStart[batch[i]]] | state[batch[i]];
    }
    for (let i = 0; i < count; i++) {
      for (let link = linkStart[batch[i]], end = linkStart[batch[i] + 1]; link < end; link += Link.Words) {
        const reference = links[link + Link.Bloom];
        // A wedge that went with its twin needs no look at its bloom.
        const alive = (state[links[link + Link.Twin]] - State.Removed) >> 31;
        sum |= blooms[(reference ^ (reference >> 31)) & alive];
      }
    }
    keep(sum);
    for (let i = 0; i < count; i++) {
      const edge = batch[i];
      this.visits += linkStart[edge + 1] - linkStart[edge];
      if (state[edge] === State.Hot || !this.warm(edge)) this.remove(edge);
    }
  }

  /** Makes a cold edge hot and queues it again, unless its true support is at the level too. */
  private warm(edge: number): boolean {
    const { links, blooms, hot, state } = this;
    const from = this.linkStart[edge];
    const to = this.linkStart[edge + 1];
    let support = this.slack[edge];
    for (let link = from; link < to; link += Link.Words) {
      const bloom = ~links[link + Link.Bloom];
      if (bloom < 0 || state[links[link + Link.Twin]] === State.Removed) continue;
      support += blooms[bloom + Bloom.Size] - blooms[bloom + Bloom.Floor];
    }
    if (support <= this.queue.level) return false;
    for (let link = from; link < to; link += Link.Words) {
      const bloom = ~links[link + Link.Bloom];
      const twin = links[link + Link.Twin];
      if (bloom < 0 || state[twin] === State.Removed) continue;
      const end = blooms[bloom + Bloom.HotEnd];
      hot[end] = edge;
      hot[end + 1] = twin;
      blooms[bloom + Bloom.HotEnd] = end + 2;
    }
    state[edge] = State.Hot;
    this.queue.requeue(edge, support);
    return true;
  }

  private remove(edge: number): void {
    const { links, blooms, state, slack, touched, queue } = this;
    let count = this.touchedCount;
    let twins = 0;
    for (let link = this.linkStart[edge], end = this.linkStart[edge + 1]; link < end; link += Link.Words) {
      const twin = links[link + Link.Twin];
      const twinState = state[twin];
      if (twinState === State.Removed) continue;
      const reference = links[link + Link.Bloom];
      const large = reference >> 31;
      const bloom = reference ^ large;
      const lost = blooms[bloom + Bloom.Lost]++;
      touched[count] = reference;
      count += (lost - 1) >>> 31;
      // The twin loses all the butterflies that it reckons to have in this bloom.
      const seen = blooms[bloom + (Bloom.Floor & large & (0 - twinState))];
      const left = slack[twin] - seen + 1;
      slack[twin] = left;
      if (left < 0) queue.fall(twin);
      twins += (0 - twin) >>> 31;
    }
    this.touchedCount = count;
    this.updates += twins;
    state[edge] = State.Removed;
    slack[edge] = queue.level;
  }

  private updateTouched(): void {
    const { touched, blooms } = this;
    const to = this.touchedCount;
    const from = Math.max(0, to - BATCH);
    let sum = 0;
    for (let at = from; at < to; at++) sum |= blooms[touched[at] ^ (touched[at] >> 31)];
    for (let at = from; at < to; at++) {
      // The far end of a small bloom's list, or the start of a large one's hot list.
      const reference = touched[at];
      if (reference < 0) sum |= this.hot[blooms[~reference + Bloom.HotStart]];
      else sum |= blooms[reference + Bloom.Header - 1 + 2 * blooms[reference + Bloom.Listed]];
    }
    keep(sum);
    for (let at = from; at < to; at++) {
      const reference = touched[at];
      const bloom = reference ^ (reference >> 31);
      const lost = blooms[bloom + Bloom.Lost];
      blooms[bloom + Bloom.Lost] = 0;
      blooms[bloom + Bloom.Size] -= lost;
      if (reference >= 0) this.updateSmall(bloom, lost);
      else {
        this.updateHot(bloom, lost);
        if (blooms[bloom + Bloom.Size] < blooms[bloom + Bloom.Floor]) this.updateCold(bloom);
      }
    }
    this.touchedCount = from;
  }

  private updateSmall(bloom: number, lost: number): void {
    const { blooms, state, slack, queue } = this;
    const first = bloom + Bloom.Header;
    let end = first + 2 * blooms[bloom + Bloom.Listed];
    for (let pair = first; pair < end; ) {
      const a = blooms[pair];
      const b = blooms[pair + 1];
      if ((state[a] | state[b]) >= State.Removed) {
        end -= 2;
        blooms[pair] = blooms[end];
        blooms[pair + 1] = blooms[end + 1];
        continue;
      }
      slack[a] -= lost;
      if (slack[a] < 0) queue.fall(a);
      slack[b] -= lost;
      if (slack[b] < 0) queue.fall(b);
      pair += 2;
    }
    blooms[bloom + Bloom.Listed] = (end - first) >> 1;
    this.updates += end - first;
  }

  private updateHot(bloom: number, lost: number): void {
    const { blooms, hot, state, slack, queue } = this;
    const first = blooms[bloom + Bloom.HotStart];
    let end = blooms[bloom + Bloom.HotEnd];
    for (let pair = first; pair < end; ) {
      const edge = hot[pair];
      if ((state[edge] | state[hot[pair + 1]]) >= State.Removed) {
        end -= 2;
        hot[pair] = hot[end];
        hot[pair + 1] = hot[end + 1];
        continue;
      }
      const left = slack[edge] - lost;
      slack[edge] = left;
      if (left < 0) queue.fall(edge);
      pair += 2;
    }
    blooms[bloom + Bloom.HotEnd] = end;
    this.updates += (end - first) >> 1;
  }

  private prefetchEdges(from: number, to: number): void {
    const { blooms, state, slack } = this;
    let sum = 0;
    if (slack.length > CACHED_EDGES)
      for (let at = from; at < to; at++) sum |= slack[blooms[at]] | state[blooms[at]];
    keep(sum);
  }

  /** Lowers the bloom's floor and charges its cold edges for that. Pairs with no cold edge leave the list. */
  private updateCold(bloom: number): void {
    const { blooms, state, slack, queue } = this;
    const listed = blooms[bloom + Bloom.Listed];
    const floor = floorOf(blooms[bloom + Bloom.Size], listed, this.delta);
    const charge = blooms[bloom + Bloom.Floor] - floor;
    blooms[bloom + Bloom.Floor] = floor;
    const first = bloom + Bloom.LargeHeader;
    let kept = first;
    for (let pair = first, end = first + 2 * listed; pair < end; pair += 2) {
      if (((pair - first) & (4 * BATCH - 1)) === 0) this.prefetchEdges(pair, Math.min(end, pair + 4 * BATCH));
      const a = blooms[pair];
      const b = blooms[pair + 1];
      const stateA = state[a];
      const stateB = state[b];
      // All ones if neither is removed and one is cold.
      const stays = (((stateA | stateB) ^ State.Cold) - 1) >> 31;
      blooms[kept] = a;
      blooms[kept + 1] = b;
      kept += 2 & stays;
      slack[a] -= charge & stays & (0 - stateA);
      if (slack[a] < 0) queue.fall(a);
      slack[b] -= charge & stays & (0 - stateB);
      if (slack[b] < 0) queue.fall(b);
    }
    blooms[bloom + Bloom.Listed] = (kept - first) >> 1;
    this.updates += kept - first;
  }
}

export interface PeelJob {
  index: BloomIndex;
  /** By the graph's edge id; each removed edge's level is written here. */
  bounds: Int32Array;
  epsilon: number;
}

interface Peeled {
  removed: number;
  updates: number;
}

function* finish(peel: Peel, { index, bounds }: PeelJob, last: number): Steps<Peeled> {
  let updates = 0;
  for (let more = true; more; updates += peel.updates) {
    more = peel.work(last);
    yield;
  }
  const { state, slack } = peel;
  const { origin } = index;
  yield* inRanges(1, index.edges + 1, (from, to) => {
    for (let edge = from; edge < to; edge++) {
      if (state[edge] !== State.Removed || origin[edge] < 0) continue;
      bounds[origin[edge]] = slack[edge];
      // A trimmed edge belongs to the next iteration now, which may already have lowered its bound.
      origin[edge] = -1;
    }
  });
  return { removed: peel.queue.head, updates };
}

/** Peels level ε − 1. The edges that go stay open, with that as their bound; the others are the ε-bitruss. */
export const trim = defineKernel(import.meta.url, function* trim(job: PeelJob): Steps<Peeled> {
  const peel = new Peel(job.index, job.epsilon - 1, 0);
  peel.state.fill(State.Cold)[Edge.Closed] = State.Hot;
  yield* inRanges(1, job.index.edges + 1, (from, to) => peel.queue.fill(from, to));
  return yield* finish(peel, job, job.epsilon - 1);
});

/** Peels a trimmed index. The edges that outlast the level below `top`, the greatest bound, have that bound. */
export const peelRest = defineKernel(
  import.meta.url,
  function peelRest(job: PeelJob & { removed: number; top: number }): Steps<Peeled> {
    return finish(new Peel(job.index, job.epsilon - 1, job.removed), job, job.top - 1);
  },
);
