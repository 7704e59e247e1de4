// Tip numbers (Sariyüce and Pinar): the vertices of one side are removed, the one with the fewest butterflies first.

import { type EdgeList, vertexCount } from "../edges/edge-sink.js";
import { listNeighbours, neighboursBytes } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import { inRanges } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { findClasses } from "./classes.js";
import { fillHeaps, peelVertices } from "./tips.loops.js";

const loops = compiled({ fillHeaps, peelVertices });

/** For each peeled vertex, if each is a class of its own. */
export const TIP_BYTES_PER_VERTEX = 52;

/** Replaces the butterflies of each vertex of a side, 0 for the upper, by its tip number. */
export async function peelTips(run: Run, list: EdgeList, side: number, keys: Float64Array): Promise<void> {
  const { memory, team, meter } = run;
  const count = keys.length;
  if (count === 0) return;
  memory.require(
    neighboursBytes(list) + 4 * vertexCount(list) + TIP_BYTES_PER_VERTEX * count,
    `this graph of ${list.spill.rows} edges`,
  );
  const graph = await listNeighbours(run, list);
  const first = side * graph.upperCount;
  const end = memory.ints(vertexCount(list));
  end.set(graph.start.subarray(1));
  const classes = await team.here(
    findClasses(run, graph, { first, count }, (memory.grant() - TIP_BYTES_PER_VERTEX * count) / 2),
  );
  for (const hub of classes.hubs) end[hub] = graph.start[hub];

  const [place, heap, shared, touched] = [0, 0, 0, 1].map((more) => memory.zeros(count + more));
  const [heapStart, sizes, sharedHubs, living] = [0, 0, 0, 0].map(() => memory.zeros(classes.count));
  const [charges, leastKeys] = [0, 0].map(() => memory.reals(classes.count).fill(0));
  for (let vertex = 0; vertex < count; vertex++) sizes[classes.classOf[vertex]]++;
  for (let own = 1; own < classes.count; own++) {
    heapStart[own] = heapStart[own - 1] + sizes[own - 1];
    living[own] = own;
  }
  sizes.fill(0);
  const { classOf, masks, words } = classes;
  const arrays = {
    start: graph.start,
    to: graph.to,
    end,
    classOf,
    masks,
    place,
    heap,
    shared,
    touched,
    heapStart,
    sizes,
    sharedHubs,
    living,
    charges,
    leastKeys,
  };
  const tipping = { ...arrays, keys, first, words, classes: classes.count, level: 0, removed: 0 };
  // A removal costs in proportion to the vertices that are left.
  meter.track(0, 1, () => 1 - (1 - tipping.removed / count) ** 2);
  await team.here(inRanges(0, count, (from, to) => loops.fillHeaps(tipping, from, to)));
  await team.here(
    (function* () {
      for (; tipping.classes > 0; yield) loops.peelVertices(tipping);
    })(),
  );
  memory.free(...Object.values(arrays));
}
