// The degree pass over the spill, and the ranking that follows from it.

import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import type { EdgeList } from "../spill/edge-sink.js";
import { type Pass, passOver, Row, scanRows } from "../spill/spill.js";

export interface Ranking {
  /** By vertex id, the upper side first; -1 for a vertex of degree 1. */
  rank: Int32Array;
  upperCount: number;
  /** Vertices that have a rank. */
  vertices: number;
  maxDegree: number;
}

const countDegrees = defineKernel(
  import.meta.url,
  function* countDegrees(job: Pass & { column: number; degree: Int32Array }): Steps<number> {
    const { column, degree } = job;
    let max = 0;
    yield* clear(degree);
    yield* scanRows(job, (rows) => {
      for (let at = column; at < rows.length; at += Row.Words) degree[rows[at]]++;
    });
    yield* inRanges(0, degree.length, (from, to) => {
      for (let vertex = from; vertex < to; vertex++) if (degree[vertex] > max) max = degree[vertex];
    });
    return max;
  },
);

/** A counting sort, in place: degrees become ranks, and equal degrees keep the order of their ids. */
function* rankByDegree(degree: Int32Array, next: Int32Array): Steps<number> {
  yield* inRanges(0, degree.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) next[degree[vertex]]++;
  });
  let ranked = 0;
  for (let value = next.length - 1; value > 1; value--) {
    ranked += next[value];
    next[value] = ranked - next[value];
  }
  next[1] = -1;
  yield* inRanges(0, degree.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) {
      const value = degree[vertex];
      degree[vertex] = next[value];
      next[value] += (1 - value) >>> 31;
    }
  });
  return ranked;
}

export async function rankVertices(run: Run, list: EdgeList): Promise<Ranking> {
  const { memory, team } = run;
  const upperCount = list.upper.codes.length;
  const rank = memory.ints(upperCount + list.lower.codes.length);
  const pass = passOver(run, list.spill);
  const maxima = await Promise.all([
    team.run(countDegrees, { ...pass, column: Row.Upper, degree: rank.subarray(0, upperCount) }),
    team.run(countDegrees, { ...pass, column: Row.Lower, degree: rank.subarray(upperCount) }),
  ]);
  const maxDegree = Math.max(1, ...maxima);
  const next = memory.zeros(maxDegree + 1);
  const vertices = await team.here(rankByDegree(rank, next));
  memory.free(next);
  return { rank, upperCount, vertices, maxDegree };
}

/** Rewrites the ends of each row as ranks: `Upper` the lower-priority end, `Lower` the other, or -1 if left out. */
export function rankRows({ rank, upperCount }: Ranking, rows: Int32Array, ranked: Int32Array): void {
  for (let at = 0; at < rows.length; at += Row.Words) {
    const a = rank[rows[at + Row.Upper]];
    const b = rank[upperCount + rows[at + Row.Lower]];
    const excess = (a - b) & ((a - b) >> 31);
    ranked[at + Row.Upper] = a - excess;
    ranked[at + Row.Lower] = b + excess;
  }
}
