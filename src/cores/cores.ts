// Cores, by removing vertices of too low a degree. That needs no wedges, and takes time in proportion to the edges.

import { type EdgeList, vertexCount } from "../edges/edge-sink.js";
import { listNeighbours, neighboursBytes } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { type Coring, collectWeak, tellNeighbours } from "./cores.loops.js";

const loops = compiled({ collectWeak, tellNeighbours });

function* peel({ meter }: Run, coring: Coring, all: Int32Array, limits: Iterable<number[]>): Steps<void> {
  const { start, degree } = coring;
  yield* inRanges(0, all.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) {
      all[vertex] = vertex;
      degree[vertex] = start[vertex + 1] - start[vertex];
    }
  });
  meter.track(0, 1, () => coring.head / all.length);
  let [living, since] = [all.length, 0];
  for ([coring.upperLimit, coring.lowerLimit] of limits) {
    let kept = 0;
    yield* inRanges(0, living, (from, to) => {
      kept = loops.collectWeak(coring, all, from, to, kept, since);
    });
    for (; coring.head < coring.tail; yield) loops.tellNeighbours(coring);
    if (coring.tail === all.length) return;
    [living, since] = [kept, coring.upperLimit];
  }
}

function* risingLimits(): Generator<number[]> {
  for (let limit = 2; ; limit++) yield [limit, limit];
}

/**
 * By vertex, the upper side first: its core number. With `limits`, the least degrees of the two sides, a number that
 * reaches its side's limit if and only if the vertex is in that core.
 */
export async function findCores(run: Run, list: EdgeList, limits?: number[]): Promise<Int32Array> {
  const { memory, team } = run;
  const vertices = vertexCount(list);
  const needed = neighboursBytes(list) + 12 * vertices;
  memory.expect(0);
  memory.require(needed, `this graph of ${list.spill.rows} edges`);
  memory.placement.widen(needed);
  const degree = memory.ints(vertices, "high");
  const graph = await listNeighbours(run, list);
  const [gone, living] = [memory.ints(vertices), memory.ints(vertices)];
  const coring = { ...graph, degree, gone, head: 0, tail: 0, upperLimit: 0, lowerLimit: 0 };
  await team.here(peel(run, coring, living, limits ? [limits] : risingLimits()));
  memory.free(gone, living, graph.start, graph.to);
  return degree;
}
