// The open edges that a sweep has shown to fall short of ε, as a bit for each.

import {
  claimRanges,
  defineTask,
  inRanges,
  rangesIn,
  type Share,
  type Steps,
} from "../../../runtime/threads/task.js";
import type { Team } from "../../../runtime/threads/team.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import { dropInRange, type Tallied } from "./weak-edges.loops.js";

const loops = compiled({ dropInRange });

/** A multiple of 512, so that no two threads write to one cache line of bits. */
const CHUNK_EDGES = 1 << 13;

export function droppedWords(edges: number): number {
  return (edges >> 5) + 1;
}

const dropInChunks = defineTask(
  import.meta.url,
  function* dropInChunks(job: Tallied & Share & { epsilon: number; fanLinks: number }): Steps<number> {
    let weakLinks = 0;
    const drop = (from: number, to: number): void => {
      weakLinks += loops.dropInRange(job, job.epsilon, job.fanLinks, Math.max(1, from), to);
    };
    yield* claimRanges(job, job.constants.length, drop, CHUNK_EDGES);
    return weakLinks;
  },
);

/** Drops the edges whose support is below ε; returns the links that they have, with `fanLinks` more for each. */
export async function dropWeak(
  team: Team,
  { tallies, constants, dropped }: Tallied,
  epsilon: number,
  fanLinks = 0,
): Promise<number> {
  const parts = await team.spread(
    dropInChunks,
    { tallies, constants, dropped, epsilon, fanLinks },
    rangesIn(constants.length, CHUNK_EDGES),
  );
  return parts.reduce((sum, links) => sum + links);
}

/** Lowers the bounds of the dropped edges to `most`. */
export function lowerDropped(
  dropped: Int32Array,
  origin: Int32Array,
  bounds: Int32Array,
  most: number,
): Steps<void> {
  return inRanges(1, origin.length, (from, to) => {
    for (let edge = from; edge < to; edge++) {
      if ((dropped[edge >> 5] >> edge) & 1) bounds[origin[edge]] = Math.min(bounds[origin[edge]], most);
    }
  });
}
