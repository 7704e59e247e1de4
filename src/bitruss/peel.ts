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
//
// One word holds all that an update reads: the queue's slack, flagged if the edge is cold, or, once the edge has
// been removed, the complement of its level.

import { offsetOf, pin, pins } from "../runtime/pinned.js";
import { keep } from "../runtime/prefetch.js";
import { Bloom, type BloomIndex, Link } from "./bloom.js";
import { Queue, queueWords, Slack } from "./queue.js";

/** Edges or blooms whose cache misses are made to overlap. */
const BATCH = 32;
/** Updates and visits between two yields. */
const STRETCH = 30_000;

export function peelWords(edges: number, blooms: number): number {
  return queueWords(edges) + blooms + 2;
}

/** The size down to which a large bloom can shrink before it must update its cold edges again. */
function floorOf(size: number, listed: number, delta: number): number {
  return size - ((delta * Math.min(listed, size - 1)) | 0);
}

const pinned = pins<"slack" | "blooms" | "linkStart" | "links" | "hot" | "touched">();
const batch = new Int32Array(BATCH);
/** Where the living links of each edge in the batch begin and end. */
const batchStart = new Int32Array(BATCH);
const batchEnd = new Int32Array(BATCH);

export class Peel {
  readonly queue: Queue;
  /** In the latest stretch of work: support updates, and a rough count of the other steps. */
  updates = 0;
  private visits = 0;
  private readonly views: typeof pinned;
  private readonly slackAt: number;
  private readonly bloomsAt: number;
  private readonly linkStartAt: number;
  private readonly linksAt: number;
  private readonly hotAt: number;
  /** The blooms that have lost wedges in this round: the small ones from the front, the large ones from the back. */
  private readonly touchedAt: number;
  private readonly touchedLast: number;
  private nextSmall: number;
  private nextLarge: number;
  private readonly delta: number;

  constructor(index: BloomIndex, level: number, taken: number) {
    const { support: slack, blooms, linkStart, links, hot, workspace } = index;
    const touched = workspace.subarray(queueWords(index.edges));
    this.queue = new Queue({ slack, words: workspace }, level, taken);
    this.views = { slack, blooms, linkStart, links, hot, touched };
    this.slackAt = offsetOf(slack);
    this.bloomsAt = offsetOf(blooms);
    this.linkStartAt = offsetOf(linkStart);
    this.linksAt = offsetOf(links);
    this.hotAt = offsetOf(hot);
    this.touchedAt = offsetOf(touched);
    this.touchedLast = this.touchedAt + touched.length - 1;
    this.nextSmall = this.touchedAt;
    this.nextLarge = this.touchedLast;
    this.delta = index.delta;
  }

  /** Works for a while, on the levels up to `last`; false when they are done. */
  work(last: number): boolean {
    const { queue } = this;
    queue.pin();
    pin(pinned, this.views);
    for (this.updates = this.visits = 0; this.updates + this.visits < STRETCH; this.visits += BATCH) {
      if (queue.ready > 0) this.removeBatch();
      else if (this.nextSmall > this.touchedAt) this.updateSmallBatch();
      else if (this.nextLarge < this.touchedLast) this.updateLargeBatch();
      else if (queue.level >= last || !queue.advance() || queue.level > last) return false;
    }
    return true;
  }

  private removeBatch(): void {
    const { slack, linkStart, links } = pinned;
    const { queue, slackAt, linkStartAt, linksAt } = this;
    const count = Math.min(BATCH, queue.ready);
    let sum = 0;
    for (let i = 0; i < count; i++) {
      batch[i] = queue.take();
      batchStart[i] = linksAt + linkStart[linkStartAt + batch[i]];
      sum |= links[batchStart[i]] | slack[slackAt + batch[i]];
    }
    keep(sum);
    for (let i = 0; i < count; i++) batchEnd[i] = this.livingLinks(batch[i], batchStart[i]);
    let going = 0;
    for (let i = 0; i < count; i++) {
      const edge = batch[i];
      if ((slack[slackAt + edge] & Slack.Flag) !== 0 && this.warm(edge, batchStart[i], batchEnd[i])) continue;
      batch[going] = edge;
      batchStart[going] = batchStart[i];
      batchEnd[going++] = batchEnd[i];
    }
    for (let i = 0; i < going; i++) this.prefetchBlooms(batchStart[i], batchEnd[i]);
    for (let i = 0; i < going; i++) this.remove(batch[i], batchStart[i], batchEnd[i]);
  }

  /**
   * Moves the links whose twin is still there to the front, and returns their end. Half have gone, at random, so a
   * test in the later loops would be mispredicted. An edge with no large bloom left is exact, and so becomes hot.
   */
  private livingLinks(edge: number, from: number): number {
    const { slack, linkStart, links } = pinned;
    const { slackAt, linkStartAt, linksAt } = this;
    const to = linksAt + linkStart[linkStartAt + edge + 1];
    let kept = from;
    let large = 0;
    this.visits += to - from;
    for (let link = from; link < to; link += Link.Words) {
      const reference = links[link + Link.Bloom];
      const twin = links[link + Link.Twin];
      const alive = ~(slack[slackAt + twin] >> 31);
      links[link + Link.Twin] = links[kept + Link.Twin];
      links[kept + Link.Bloom] = reference;
      links[kept + Link.Twin] = twin;
      kept += Link.Words & alive;
      large |= reference & alive;
    }
    slack[slackAt + edge] &= ~Slack.Flag | (large >>> 31);
    return kept;
  }

  private prefetchBlooms(from: number, to: number): void {
    const { blooms, links } = pinned;
    const { bloomsAt } = this;
    let sum = 0;
    for (let link = from; link < to; link += Link.Words) {
      const reference = links[link + Link.Bloom];
      sum |= blooms[bloomsAt + (reference ^ (reference >> 31))];
    }
    keep(sum);
  }

  /** Makes a cold edge hot and queues it again, unless its true support is at the level too. */
  private warm(edge: number, from: number, to: number): boolean {
    const { slack, blooms, links, hot } = pinned;
    const { slackAt, bloomsAt, hotAt, queue } = this;
    let support = slack[slackAt + edge] >> Slack.Shift;
    for (let link = from; link < to; link += Link.Words) {
      const reference = links[link + Link.Bloom];
      // For a small bloom, any word that is in cache is taken from itself.
      const bloom = bloomsAt + (~reference & (reference >> 31));
      support += blooms[bloom + Bloom.Size] - blooms[bloom + (Bloom.Floor & (reference >> 31))];
    }
    if (support <= queue.level) return false;
    for (let link = from; link < to; link += Link.Words) {
      const reference = links[link + Link.Bloom];
      if (reference >= 0) continue;
      const end = blooms[bloomsAt + ~reference + Bloom.HotEnd];
      hot[hotAt + end] = edge;
      hot[hotAt + end + 1] = links[link + Link.Twin];
      blooms[bloomsAt + ~reference + Bloom.HotEnd] = end + 2;
    }
    queue.requeue(edge, support);
    return true;
  }

  private remove(edge: number, from: number, to: number): void {
    const { slack, blooms, links, touched } = pinned;
    const { slackAt, bloomsAt, queue } = this;
    let { nextSmall, nextLarge } = this;
    let twins = 0;
    for (let link = from; link < to; link += Link.Words) {
      const twin = links[link + Link.Twin];
      const word = slack[slackAt + twin];
      if (word < 0) continue;
      const reference = links[link + Link.Bloom];
      const large = reference >> 31;
      const bloom = bloomsAt + (reference ^ large);
      const lost = blooms[bloom + Bloom.Lost]++;
      const untouched = (lost - 1) >> 31;
      touched[nextSmall] = bloom;
      touched[nextLarge] = bloom;
      nextSmall -= untouched & ~large;
      nextLarge += untouched & large;
      // The twin loses all the butterflies that it reckons to have in this bloom.
      const seen = blooms[bloom + (Bloom.Floor & large & (0 - (word & Slack.Flag)))];
      const left = (word - ((seen - 1) << Slack.Shift)) | 0;
      slack[slackAt + twin] = left;
      if (left < 0) queue.fall(twin);
      twins += (0 - twin) >>> 31;
    }
    this.nextSmall = nextSmall;
    this.nextLarge = nextLarge;
    this.updates += twins;
    slack[slackAt + edge] = ~queue.level;
  }

  /** Takes a bloom's lost wedges off its size; returns what that costs each of its edges, as slack. */
  private shrink(bloom: number): number {
    const { blooms } = pinned;
    const lost = blooms[bloom + Bloom.Lost];
    blooms[bloom + Bloom.Lost] = 0;
    blooms[bloom + Bloom.Size] -= lost;
    return lost << Slack.Shift;
  }

  private updateSmallBatch(): void {
    const { blooms, touched } = pinned;
    const to = this.nextSmall;
    const from = Math.max(this.touchedAt, to - BATCH);
    let sum = 0;
    for (let at = from; at < to; at++) {
      const words = 2 * blooms[touched[at] + Bloom.Listed];
      sum |=
        blooms[touched[at] + Bloom.Header - 1 + words] | blooms[touched[at] + Bloom.Header + (words >> 1)];
    }
    keep(sum);
    for (let at = from; at < to; at++) this.updateSmall(touched[at], this.shrink(touched[at]));
    this.nextSmall = from;
  }

  private updateLargeBatch(): void {
    const { blooms, hot, touched } = pinned;
    const { hotAt } = this;
    const from = this.nextLarge + 1;
    const to = Math.min(this.touchedLast + 1, from + BATCH);
    let sum = 0;
    for (let at = from; at < to; at++) sum |= hot[hotAt + blooms[touched[at] + Bloom.HotStart]];
    keep(sum);
    for (let at = from; at < to; at++) {
      const bloom = touched[at];
      this.updateHot(bloom, this.shrink(bloom));
      if (blooms[bloom + Bloom.Size] < blooms[bloom + Bloom.Floor]) this.updateCold(bloom);
    }
    this.nextLarge = to - 1;
  }

  private updateSmall(bloom: number, charge: number): void {
    const { slack, blooms } = pinned;
    const { slackAt, queue } = this;
    const first = bloom + Bloom.Header;
    let end = first + 2 * blooms[bloom + Bloom.Listed];
    for (let pair = first; pair < end; ) {
      const a = blooms[pair];
      const b = blooms[pair + 1];
      const wordA = slack[slackAt + a];
      const wordB = slack[slackAt + b];
      if ((wordA | wordB) < 0) {
        end -= 2;
        blooms[pair] = blooms[end];
        blooms[pair + 1] = blooms[end + 1];
        continue;
      }
      slack[slackAt + a] = wordA - charge;
      slack[slackAt + b] = wordB - charge;
      if (wordA < charge) queue.fall(a);
      if (wordB < charge) queue.fall(b);
      pair += 2;
    }
    blooms[bloom + Bloom.Listed] = (end - first) >> 1;
    this.updates += end - first;
  }

  private updateHot(bloom: number, charge: number): void {
    const { slack, blooms, hot } = pinned;
    const { slackAt, hotAt, queue } = this;
    const first = hotAt + blooms[bloom + Bloom.HotStart];
    let end = hotAt + blooms[bloom + Bloom.HotEnd];
    for (let pair = first; pair < end; ) {
      const edge = hot[pair];
      const word = slack[slackAt + edge];
      if ((word | slack[slackAt + hot[pair + 1]]) < 0) {
        end -= 2;
        hot[pair] = hot[end];
        hot[pair + 1] = hot[end + 1];
        continue;
      }
      slack[slackAt + edge] = word - charge;
      if (word < charge) queue.fall(edge);
      pair += 2;
    }
    blooms[bloom + Bloom.HotEnd] = end - hotAt;
    this.updates += (end - first) >> 1;
  }

  /** Lowers the bloom's floor and charges its cold edges for that. Pairs with no cold edge leave the list. */
  private updateCold(bloom: number): void {
    const { blooms } = pinned;
    const listed = blooms[bloom + Bloom.Listed];
    const floor = floorOf(blooms[bloom + Bloom.Size], listed, this.delta);
    const charge = (blooms[bloom + Bloom.Floor] - floor) << Slack.Shift;
    blooms[bloom + Bloom.Floor] = floor;
    const first = bloom + Bloom.LargeHeader;
    let kept = first;
    for (let from = first, end = first + 2 * listed; from < end; from += 4 * BATCH) {
      kept = this.chargeCold(from, Math.min(end, from + 4 * BATCH), kept, charge);
    }
    blooms[bloom + Bloom.Listed] = (kept - first) >> 1;
    this.updates += kept - first;
  }

  /** Moves the pairs that stay to `place`; returns their end. */
  private chargeCold(from: number, to: number, place: number, charge: number): number {
    const { slack, blooms } = pinned;
    const { slackAt, queue } = this;
    let kept = place;
    for (let pair = from; pair < to; pair += 2) {
      const a = blooms[pair];
      const b = blooms[pair + 1];
      const either = slack[slackAt + a] | slack[slackAt + b];
      blooms[kept] = a;
      blooms[kept + 1] = b;
      kept += (either & ~(either >> 31) & Slack.Flag) << 1;
    }
    for (let at = place; at < kept; at++) {
      const edge = blooms[at];
      const word = slack[slackAt + edge];
      const left = (word - (charge & (0 - (word & Slack.Flag)))) | 0;
      slack[slackAt + edge] = left;
      if (left < 0) queue.fall(edge);
    }
    return kept;
  }
}
