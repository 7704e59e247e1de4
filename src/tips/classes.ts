// The hubs of the other side, and the classes of the peeled vertices: those of a class have the same hubs as
// neighbours. More hubs leave fewer wedges to walk, but make more classes to go through at each removal.

import { degreeOf, type Neighbours } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";

interface Classes {
  count: number;
  /** By peeled vertex. */
  classOf: Int32Array;
  /** For each class, a bit for each hub, in `words` words. */
  masks: Int32Array;
  words: number;
  hubs: number[];
}

/** The peeled vertices are `count` from `first`, and the others the rest. */
interface Peeled {
  first: number;
  count: number;
}

const MOST_HUBS = 1024;
/** In the time of walking one wedge: a visit of a class, with each word of its mask; and an update of a vertex. */
const COST = { visit: 1.5, word: 0.3, update: 2 };

const wordsFor = (hubs: number): number => (hubs + 31) >> 5;

/** Splits the classes by one hub after another, and yields how many there are then. */
function* split(
  { memory }: Run,
  graph: Neighbours,
  { first }: Peeled,
  hubs: number[],
  classOf: Int32Array,
): Generator<number> {
  const [sizes, moving] = [0, 0].map(() => memory.zeros(classOf.length));
  classOf.fill(0);
  sizes[0] = classOf.length;
  let count = 1;
  for (const hub of hubs) {
    const members = graph.to.subarray(graph.start[hub], graph.start[hub + 1]);
    const reached: number[] = [];
    for (let at = 0; at < members.length; at++)
      if (moving[classOf[members[at] - first]]++ === 0) reached.push(classOf[members[at] - first]);
    // From how many of a class's members are the hub's, to the class that those get.
    for (const old of reached) {
      const next = moving[old] === sizes[old] ? old : count++;
      sizes[old] -= moving[old];
      sizes[next] = moving[old];
      moving[old] = next;
    }
    for (let at = 0; at < members.length; at++)
      classOf[members[at] - first] = moving[classOf[members[at] - first]];
    for (const old of reached) moving[old] = 0;
    yield count;
  }
  memory.free(sizes, moving);
}

export function* findClasses(run: Run, graph: Neighbours, peeled: Peeled, maskBytes: number): Steps<Classes> {
  const { first, count: vertices } = peeled;
  const wedgesOf = (vertex: number): number => degreeOf(graph, vertex) ** 2 / 2;
  let hubs: number[] = [];
  let wedges = 0;
  let least = 2;
  yield* inRanges(first === 0 ? vertices : 0, first === 0 ? graph.start.length - 1 : first, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) {
      wedges += wedgesOf(vertex);
      if (degreeOf(graph, vertex) > least) hubs.push(vertex);
    }
    hubs = hubs.sort((a, b) => degreeOf(graph, b) - degreeOf(graph, a)).slice(0, MOST_HUBS);
    if (hubs.length === MOST_HUBS) least = degreeOf(graph, hubs[MOST_HUBS - 1]);
  });

  const costOf = (taken: number, classes: number): number =>
    ((vertices * classes) / 2) * (COST.visit + COST.word * wordsFor(taken)) +
    wedges +
    COST.update * Math.min(wedges, vertices ** 2 / 2);
  const classOf = run.memory.ints(vertices);
  let [best, taken] = [{ hubs: 0, classes: 1, cost: costOf(0, 1) }, 0];
  for (const classes of split(run, graph, peeled, hubs, classOf)) {
    wedges -= wedgesOf(hubs[taken++]);
    if (costOf(taken, classes) < best.cost && 4 * classes * wordsFor(taken) <= maskBytes)
      best = { hubs: taken, classes, cost: costOf(taken, classes) };
    yield;
  }
  hubs = hubs.slice(0, best.hubs);
  for (const _ of split(run, graph, peeled, hubs, classOf)) yield;
  const words = wordsFor(hubs.length);
  const masks = run.memory.zeros(best.classes * words);
  for (const [bit, hub] of hubs.entries()) {
    for (let at = graph.start[hub]; at < graph.start[hub + 1]; at++)
      masks[words * classOf[graph.to[at] - first] + (bit >> 5)] |= 1 << bit;
    yield;
  }
  return { count: best.classes, classOf, masks, words, hubs };
}
