// The degree pass over the spill, and the ranking that follows from it.

import { type EdgeList, vertexCount } from "../../edges/edge-sink.js";
import { Row } from "../../edges/row.js";
import { type Pass, passOver, scanRows } from "../../edges/spill.js";
import type { Run } from "../../runtime/run.js";
import { clear, defineTask, inRanges, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { greatest, markRanks, placeDegrees, type Ranks, takeRanks, tallyValues } from "./degrees.loops.js";

export interface Ranking extends Ranks {
  /** Vertices that have a rank. */
  vertices: number;
  maxDegree: number;
}

const loops = compiled({ tallyValues, greatest, placeDegrees, takeRanks, markRanks });

export function* greatestOf(values: Int32Array): Steps<number> {
  let most = 0;
  yield* inRanges(0, values.length, (from, to) => {
    most = Math.max(most, loops.greatest(values, from, to));
  });
  return most;
}

const countDegrees = defineTask(
  import.meta.url,
  function* countDegrees(job: Pass & { column: number; degree: Int32Array }): Steps<number> {
    const { column, degree } = job;
    yield* clear(degree);
    yield* scanRows(job, (rows) => loops.tallyValues(degree, rows, column, rows.length, Row.Words));
    return yield* greatestOf(degree);
  },
);

/** A counting sort, in place: degrees become ranks, and equal degrees keep the order of their ids. */
function* rankByDegree(degree: Int32Array, next: Int32Array): Steps<number> {
  yield* inRanges(0, degree.length, (from, to) => loops.tallyValues(next, degree, from, to, 1));
  const ranked = loops.placeDegrees(next, next.length - 1);
  yield* inRanges(0, degree.length, (from, to) => loops.takeRanks(degree, next, from, to));
  return ranked;
}

/** Fills an array for each side, by vertex id; returns the greatest degree. */
export async function findSideDegrees(run: Run, { spill }: EdgeList, sides: Int32Array[]): Promise<number> {
  const pass = passOver(run, spill);
  const counted = [Row.Upper, Row.Lower].map((column) =>
    run.team.run(countDegrees, { ...pass, column, degree: sides[column] }),
  );
  return Math.max(...(await Promise.all(counted)));
}

/** The same in one array, the upper side first. */
export function findDegrees(run: Run, list: EdgeList, degrees: Int32Array): Promise<number> {
  const { length } = list.upper.codes;
  return findSideDegrees(run, list, [degrees.subarray(0, length), degrees.subarray(length)]);
}

export async function rankVertices(run: Run, list: EdgeList): Promise<Ranking> {
  const { memory, team } = run;
  const upperCount = list.upper.codes.length;
  const rank = memory.ints(vertexCount(list));
  const maxDegree = Math.max(1, await findDegrees(run, list, rank));
  const next = memory.zeros(maxDegree + 1);
  const vertices = await team.here(rankByDegree(rank, next));
  memory.free(next);
  return { rank, upperCount, vertices, maxDegree };
}

/** See `Graph.sides`. */
export function* markSides({ memory }: Run, { rank, upperCount, vertices }: Ranking): Steps<Int32Array> {
  const sides = memory.zeros((vertices >> 5) + 1, "high");
  yield* inRanges(upperCount, rank.length, (from, to) => loops.markRanks(rank, sides, from, to));
  return sides;
}
