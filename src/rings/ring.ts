// What a search hands on, and how the many versions of one ring that it finds become one list.

import { mix } from "../edges/hash.js";
import type { ListStore, StoredList } from "../runtime/list-store.js";
import type { Run } from "../runtime/run.js";
import type { Log, Scales } from "./events.js";
import { Holders } from "./holders.js";
import type { Block, Sizes } from "./score.js";

export interface FoundRing extends Block {
  score: number;
  /** By side: vertex ids in order, and the edges that each has in the ring. */
  members: StoredList[];
  memberEdges: StoredList[];
  /** With times or ratings, for each item: the way in which the ring rated it, and the tick at which its window opens. */
  slots?: StoredList[];
  /** In seconds: the window, and the first and last of the ring's events. */
  when?: { window: number; from: number; to: number };
  meanRating?: number;
}

/** All rings of a log, the best first, with what is needed to tell of them. */
export interface RingList {
  rings: FoundRing[];
  store: ListStore;
  log: Log;
  scales: Scales;
  /** By side and vertex. */
  degrees: Int32Array[];
}

/** Many seeds grow into the same ring, which need be described only once. */
export function keyOf({ upper, lower, edges, expected }: Block, members: Int32Array[]): string {
  const hashes = members.map((ids) => ids.reduce((sum, id) => (sum + mix(id + 1)) | 0, 0));
  return [upper, lower, edges, expected, ...hashes].join();
}

/**
 * The best first. A ring is left out if a better one has most of the smaller one's members on both sides. With
 * `byAccounts`, also if the better ones together have most of its accounts.
 */
export async function distinctRings(
  run: Run,
  store: ListStore,
  whole: Sizes,
  candidates: FoundRing[],
  byAccounts: boolean,
): Promise<FoundRing[]> {
  const { memory } = run;
  const rings: FoundRing[] = [];
  const holders = [whole.upper, whole.lower].map((vertices) => new Holders(memory, vertices));
  for (const ring of candidates.sort((a, b) => b.score - a.score)) {
    await run.team.breathe();
    let known = 0;
    const shared = holders.map((own, side) => {
      const counts = new Map<number, number>();
      for (const vertex of store.read(ring.members[side])) {
        const others = own.of(vertex);
        if (side === 0 && others.length > 0) known++;
        for (const other of others) counts.set(other, (counts.get(other) ?? 0) + 1);
      }
      return counts;
    });
    const overlaps = (other: number): boolean =>
      shared.every(
        (counts, side) =>
          2 * (counts.get(other) ?? 0) >
          Math.min(ring.members[side].length, rings[other].members[side].length),
      );
    if ((byAccounts && 2 * known > ring.upper) || [...shared[0].keys()].some(overlaps)) continue;
    for (const [side, own] of holders.entries()) own.add(store.read(ring.members[side]), rings.length);
    rings.push(ring);
  }
  for (const own of holders) own.close();
  return rings;
}
