// A second opinion on the edges that degrees explain. A pair has at most one edge, however often it is drawn, so
// where the busiest vertices have nearly all the edges that they can have, d(u)·d(v)/m is too high for them and too
// low for their lesser neighbours. Here each vertex has a weight, an edge the chance 1 − exp(−w(u)·w(v)), and the
// weights are fitted so that every vertex is expected to have its degree. Vertices of nearly one degree share a weight.

import { degreeOf, type Neighbours } from "../graph/neighbours.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";

const CLASSES_PER_DOUBLING = 6;
const FITTING_ROUNDS = 200;

interface DegreeClass {
  vertices: number;
  degrees: number;
  weight: number;
}

/** By side. */
type Weights = Map<number, DegreeClass>[];

function classOf(graph: Neighbours, vertex: number): number {
  return Math.round(CLASSES_PER_DOUBLING * Math.log2(degreeOf(graph, vertex)));
}

function chanceOf(a: DegreeClass, b: DegreeClass): number {
  return -Math.expm1(-a.weight * b.weight);
}

export function* fitWeights(graph: Neighbours): Steps<Weights> {
  const sides: Weights = [new Map(), new Map()];
  const scale = Math.sqrt(graph.to.length / 2);
  yield* inRanges(0, graph.start.length - 1, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) {
      const classes = sides[Number(vertex >= graph.upperCount)];
      const key = classOf(graph, vertex);
      const own = classes.get(key) ?? { vertices: 0, degrees: 0, weight: degreeOf(graph, vertex) / scale };
      own.vertices++;
      own.degrees += degreeOf(graph, vertex);
      classes.set(key, own);
    }
  });
  for (let round = 0; round < FITTING_ROUNDS; round++) {
    const others = [...sides[1 - (round % 2)].values()];
    for (const own of sides[round % 2].values())
      own.weight *=
        own.degrees /
        own.vertices /
        others.reduce((sum, other) => sum + other.vertices * chanceOf(own, other), 0);
    yield;
  }
  return sides;
}

/** The edges that the weights explain between these members of the two sides. */
export function fittedEdges(graph: Neighbours, weights: Weights, members: Int32Array[]): number {
  const [upper, lower] = members.map((vertices, side) => {
    const counts = new Map<DegreeClass, number>();
    for (const vertex of vertices) {
      const own = weights[side].get(classOf(graph, vertex)) as DegreeClass;
      counts.set(own, (counts.get(own) ?? 0) + 1);
    }
    return counts;
  });
  let edges = 0;
  for (const [a, many] of upper) for (const [b, more] of lower) edges += many * more * chanceOf(a, b);
  return edges;
}
