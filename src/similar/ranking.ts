// How similar two vertices are, by the neighbours that they share.

import { Match, Measure } from "./best.loops.js";

export const MEASURES = {
  cosine: Measure.Cosine,
  jaccard: Measure.Jaccard,
  butterflies: Measure.Butterflies,
} as const;

export interface Ranking {
  measure: Measure;
  top: number;
  minShared: number;
}

/** The other vertex, its rank from 1, its score, the shared neighbours, and the level at which the two share a butterfly. */
export type Similar = [other: number, rank: number, score: number, shared: number, level: number];

/** Of a vertex with this degree: the `rank`th of its matches, which begin at `start`. */
export function similarAt(
  measure: Measure,
  degree: number,
  matches: Int32Array,
  start: number,
  rank: number,
): Similar {
  const at = start + Match.Words * (rank - 1);
  const shared = matches[at + Match.Shared];
  const score =
    measure === Measure.Cosine
      ? Math.sqrt((shared * shared) / (degree * matches[at + Match.Degree]))
      : measure === Measure.Jaccard
        ? shared / (degree + matches[at + Match.Degree] - shared)
        : (shared * (shared - 1)) / 2;
  return [matches[at + Match.Other], rank, score, shared, matches[at + Match.Second]];
}
