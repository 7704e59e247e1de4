// A second opinion on the edges that degrees explain. A pair has at most one edge, however often it is drawn, so
// where the busiest vertices have nearly all the edges that they can have, d(u)·d(v)/m is too high for them and too
// low for their lesser neighbours. Here each vertex has a weight, an edge the chance 1 − exp(−w(u)·w(v)), and the
// weights are fitted so that every vertex is expected to have its degree. Vertices of nearly one degree share a weight.

import { inRanges, type Steps } from "../runtime/threads/task.js";
import type { Sizes } from "./score.js";

const CLASSES_PER_DOUBLING = 6;
const FITTING_ROUNDS = 200;

interface DegreeClass {
  vertices: number;
  degrees: number;
  weight: number;
}

/** By side. */
type Weights = Map<number, DegreeClass>[];

function classOf(degree: number): number {
  return Math.round(CLASSES_PER_DOUBLING * Math.log2(degree));
}

function chanceOf(a: DegreeClass, b: DegreeClass): number {
  return -Math.expm1(-a.weight * b.weight);
}

/** `whole` counts the vertices that `degreeOn` takes, those without an edge included. */
export function* fitWeights(
  whole: Sizes,
  degreeOn: (side: number, vertex: number) => number,
): Steps<Weights> {
  const sides: Weights = [new Map(), new Map()];
  for (const [side, classes] of sides.entries())
    yield* inRanges(0, side === 0 ? whole.upper : whole.lower, (from, to) => {
      for (let vertex = from; vertex < to; vertex++) {
        const degree = degreeOn(side, vertex);
        if (degree === 0) continue;
        const own = classes.get(classOf(degree)) ?? {
          vertices: 0,
          degrees: 0,
          weight: degree / Math.sqrt(whole.edges),
        };
        own.vertices++;
        own.degrees += degree;
        classes.set(classOf(degree), own);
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

/** The edges that the weights explain between vertices of these degrees, by side. */
export function fittedEdges(weights: Weights, members: Iterable<number>[]): number {
  const [upper, lower] = members.map((degrees, side) => {
    const counts = new Map<DegreeClass, number>();
    for (const degree of degrees) {
      const own = weights[side].get(classOf(degree)) as DegreeClass;
      counts.set(own, (counts.get(own) ?? 0) + 1);
    }
    return counts;
  });
  let edges = 0;
  for (const [a, many] of upper) for (const [b, more] of lower) edges += many * more * chanceOf(a, b);
  return edges;
}
