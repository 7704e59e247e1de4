// The open edges that a sweep has shown to fall short of ε, as a bit for each.

import { claimChunks, defineKernel, inRanges, type Share, type Steps } from "../runtime/kernel.js";
import type { Team } from "../runtime/team.js";

/** A thread's tallies for one open edge. */
export const enum Tally {
  Support = 0,
  Links = 1,
  Words = 2,
}

interface Tallied {
  tallies: Int32Array[];
  /** The support that each edge has from blooms that are not listed. */
  constants: Int32Array;
  dropped: Int32Array;
  epsilon: number;
}

/** A multiple of 512, so that no two threads write to one cache line of bits. */
const CHUNK_EDGES = 1 << 13;

export function droppedWords(edges: number): number {
  return (edges >> 5) + 1;
}

function dropInRange({ tallies, constants, dropped, epsilon }: Tallied, from: number, to: number): number {
  let weakLinks = 0;
  for (let edge = from; edge < to; edge++) {
    let support = constants[edge];
    let links = 0;
    for (let part = 0; part < tallies.length; part++) {
      const own = tallies[part];
      support += own[Tally.Words * edge + Tally.Support];
      links += own[Tally.Words * edge + Tally.Links];
    }
    const weak = (support - epsilon) >> 31;
    dropped[edge >> 5] |= (weak & 1) << edge;
    weakLinks += links & weak;
  }
  return weakLinks;
}

const dropInChunks = defineKernel(
  import.meta.url,
  function* dropInChunks(job: Tallied & Share): Steps<number> {
    let weakLinks = 0;
    yield* claimChunks(job, (chunk) => {
      const to = Math.min(job.constants.length, (chunk + 1) * CHUNK_EDGES);
      weakLinks += dropInRange(job, Math.max(1, chunk * CHUNK_EDGES), to);
    });
    return weakLinks;
  },
);

/** Drops the edges whose support is below ε; returns the links that they have. */
export async function dropWeak(team: Team, tallied: Tallied): Promise<number> {
  const parts = await team.spread(dropInChunks, tallied, Math.ceil(tallied.constants.length / CHUNK_EDGES));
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
