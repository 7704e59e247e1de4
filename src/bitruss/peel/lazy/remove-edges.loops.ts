// The first half of a peel's round: ready edges leave, and their blooms are told how many wedges they lose.

import { keep } from "../../../runtime/wasm/intrinsics.js";
import { addHot, BATCH, Bloom, Link } from "../../index/bloom.js";
import { fanWord, unfold } from "../../index/fans.loops.js";
import type { Peel } from "./peel-state.js";
import { deferFall, readyEdges, requeue, Slack, takeReady } from "./queue.loops.js";

/** An edge of the batch, and where its living links begin and end: the stored ones, and those of its fan. */
const enum Taken {
  Edge = 0,
  From = 1,
  To = 2,
  FanFrom = 3,
  FanTo = 4,
  Words = 5,
}

const batch = new Int32Array(Taken.Words * BATCH);
/** The places in the batch of the edges that go. */
const leaving = new Int32Array(BATCH);

export function removeBatch(peel: Peel): void {
  const { slack, queue } = peel;
  const end = takeBatch(peel);
  if (peel.fans.hubs > 0) unfoldBatch(peel, end);
  for (let at = 0; at < end; at += Taken.Words) batch[at + Taken.To] = livingLinks(peel, at);
  let going = 0;
  for (let at = 0; at < end; at += Taken.Words) {
    if ((slack[batch[at + Taken.Edge]] & Slack.Flag) === 0 || !warm(peel, at)) leaving[going++] = at;
  }
  for (let i = 0; i < going; i++) {
    const at = leaving[i];
    prefetchBlooms(peel, batch[at + Taken.From], batch[at + Taken.To]);
    prefetchBlooms(peel, batch[at + Taken.FanFrom], batch[at + Taken.FanTo]);
  }
  for (let i = 0; i < going; i++) {
    const at = leaving[i];
    removeWedges(peel, batch[at + Taken.From], batch[at + Taken.To]);
    if (peel.fans.hubs > 0) removeWedges(peel, batch[at + Taken.FanFrom], batch[at + Taken.FanTo]);
    slack[batch[at + Taken.Edge]] = ~queue.level;
  }
}

/** Returns the batch's end. */
function takeBatch(peel: Peel): number {
  const { slack, linkStart, links, queue } = peel;
  const end = Taken.Words * Math.min(BATCH, readyEdges(queue));
  let sum = 0;
  for (let at = 0; at < end; at += Taken.Words) {
    const edge = takeReady(queue);
    batch[at + Taken.Edge] = edge;
    batch[at + Taken.From] = linkStart[edge];
    batch[at + Taken.FanFrom] = 0;
    batch[at + Taken.FanTo] = 0;
    sum |= links[linkStart[edge]] | slack[edge];
  }
  keep(sum);
  return end;
}

function unfoldBatch(peel: Peel, end: number): void {
  const { fans, slack, links } = peel;
  let sum = 0;
  for (let at = 0; at < end; at += Taken.Words) sum |= fanWord(fans, batch[at + Taken.Edge]);
  keep(sum);
  let place = peel.unfolding;
  for (let at = 0; at < end; at += Taken.Words) {
    batch[at + Taken.FanFrom] = place;
    place = unfold(fans, slack, batch[at + Taken.Edge], links, place);
    batch[at + Taken.FanTo] = place;
  }
  peel.visits += place - peel.unfolding;
}

/**
 * Moves the links whose twin is still there to the front, and returns their end. Half have gone, at random, so a
 * test in the later loops would be mispredicted. An edge with no large bloom left is exact, and so becomes hot.
 */
function livingLinks(peel: Peel, at: number): number {
  const { slack, linkStart, links } = peel;
  const edge = batch[at + Taken.Edge];
  const from = batch[at + Taken.From];
  const to = linkStart[edge + 1];
  let kept = from;
  // Any bloom of its fan may be large.
  let large = batch[at + Taken.FanFrom] - batch[at + Taken.FanTo];
  peel.visits += to - from;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    const twin = links[link + Link.Twin];
    const alive = ~(slack[twin] >> 31);
    links[link + Link.Twin] = links[kept + Link.Twin];
    links[kept + Link.Bloom] = reference;
    links[kept + Link.Twin] = twin;
    kept += Link.Words & alive;
    large |= reference & alive;
  }
  slack[edge] &= ~Slack.Flag | (large >>> 31);
  return kept;
}

function prefetchBlooms(peel: Peel, from: number, to: number): void {
  const { blooms, links } = peel;
  let sum = 0;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    sum |= blooms[reference ^ (reference >> 31)];
  }
  keep(sum);
}

/** What a cold edge has been charged in advance by the blooms of some links. */
function overcharge(peel: Peel, from: number, to: number): number {
  const { blooms, links } = peel;
  let charged = 0;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    // For a small bloom, any word that is in cache is taken from itself.
    const bloom = ~reference & (reference >> 31);
    charged += blooms[bloom + Bloom.Size] - blooms[bloom + (Bloom.Floor & (reference >> 31))];
  }
  return charged;
}

function joinHotLists(peel: Peel, edge: number, from: number, to: number): void {
  const { blooms, links, hot } = peel;
  for (let link = from; link < to; link += Link.Words) {
    const reference = links[link + Link.Bloom];
    if (reference >= 0) continue;
    const end = blooms[~reference + Bloom.HotEnd];
    blooms[~reference + Bloom.HotEnd] = addHot(
      hot,
      end,
      blooms[~reference + Bloom.HotLimit],
      edge,
      links[link + Link.Twin],
    );
  }
}

/** Makes a cold edge of the batch hot and queues it again, unless its true support is at the level too. */
function warm(peel: Peel, at: number): boolean {
  const { slack, queue } = peel;
  const edge = batch[at + Taken.Edge];
  const support =
    (slack[edge] >> Slack.Shift) +
    overcharge(peel, batch[at + Taken.From], batch[at + Taken.To]) +
    overcharge(peel, batch[at + Taken.FanFrom], batch[at + Taken.FanTo]);
  if (support <= queue.level) return false;
  joinHotLists(peel, edge, batch[at + Taken.From], batch[at + Taken.To]);
  joinHotLists(peel, edge, batch[at + Taken.FanFrom], batch[at + Taken.FanTo]);
  requeue(queue, edge, support);
  return true;
}

function removeWedges(peel: Peel, from: number, to: number): void {
  const { slack, blooms, links, touched, queue } = peel;
  let { nextSmall, nextLarge } = peel;
  let twins = 0;
  for (let link = from; link < to; link += Link.Words) {
    const twin = links[link + Link.Twin];
    const word = slack[twin];
    if (word < 0) continue;
    const reference = links[link + Link.Bloom];
    const large = reference >> 31;
    const bloom = reference ^ large;
    const lost = blooms[bloom + Bloom.Lost]++;
    const untouched = (lost - 1) >> 31;
    touched[nextSmall] = bloom;
    touched[nextLarge] = bloom;
    // A small bloom that lists only this wedge has no other edge to update.
    nextSmall -= untouched & ~large & ((1 - blooms[bloom + Bloom.Listed]) >> 31);
    nextLarge += untouched & large;
    // The twin loses all the butterflies that it reckons to have in this bloom. A closed one, such as a stem's,
    // may be charged anything.
    const seen = blooms[bloom + (Bloom.Floor & large & (0 - (word & Slack.Flag)))];
    const left = (word - ((seen - 1) << Slack.Shift)) | 0;
    slack[twin] = left;
    if (left < 0) deferFall(queue, twin);
    twins += (0 - twin) >>> 31;
  }
  peel.nextSmall = nextSmall;
  peel.nextLarge = nextLarge;
  peel.updates += twins;
}
