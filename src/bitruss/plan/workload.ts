// What the counting passes tell of the work in any candidate subgraph. Each pass is a point on a curve, from the whole
// graph down to nothing, and a candidate between two of them is taken to lie on the line that joins them.
//
// An iteration pays for a pass over its whole candidate, closed edges included. In return a small one keeps its
// supports in cache, lists few wedges, and can be peeled beside the next. So the fastest is in proportion to that pass.

import type { PassTotals } from "../../butterfly/tighten.js";

type Size = Pick<PassTotals, "edges" | "wedges" | "bloomWedges">;

/** An index whose edges are all open, with what the peel keeps. */
const BYTES_PER_WEDGE = 32;
export const BYTES_PER_EDGE = 24;
/** An open edge costs the peel as much time as this many further bytes of index would. */
const QUEUE_COST_BYTES = 100;
/** The cost of a pass for each of its edges, in wedges. */
const EDGE_COST = 2;
/** Effort worth making for each wedge of the pass that lists it. */
const EFFORT_PER_PASS_WEDGE = 5.5;
/** The least share of `Tuning.iterationBytes` that an iteration has, when a small graph is split for the threads. */
const LEAST_SHARE = 1 / 8;

/** The edges that a pass drops each cost about this many times what those of the pass before did. */
const WEAK_EDGE_GROWTH = 1.3;

/** A sum along the curve has this many terms. */
const STEPS = 32;

const NOTHING: Size = { edges: 0, wedges: 0, bloomWedges: 0 };

export function indexBytes({ bloomWedges, edges }: Size): number {
  return BYTES_PER_WEDGE * bloomWedges + BYTES_PER_EDGE * edges;
}

/** The time to index and peel a subgraph, as the bytes of index that take so long. */
export function effortOf(size: Size): number {
  return indexBytes(size) + QUEUE_COST_BYTES * size.edges;
}

const edgesOf = (size: Size): number => size.edges;

export class Workload {
  /** Ever smaller. */
  readonly passes: PassTotals[];
  private readonly leastEffort: number;

  constructor(
    readonly whole: PassTotals,
    threads: number,
    iterationBytes: number,
  ) {
    this.passes = [whole];
    const forEachThread = Math.max(LEAST_SHARE * iterationBytes, effortOf(whole) / threads);
    this.leastEffort = Math.min(iterationBytes, forEachThread);
  }

  get last(): PassTotals {
    return this.passes[this.passes.length - 1];
  }

  /** For each edge that the next pass drops: a little more than for the last pass's, and near the average. */
  get weakEdgeEffort(): number {
    const { last } = this;
    const before = this.passes.at(-2);
    const average = effortOf(last) / last.edges;
    if (!before) return average;
    const lately = (effortOf(before) - effortOf(last)) / Math.max(1, before.edges - last.edges);
    return Math.min(2 * average, Math.max(average / 2, WEAK_EDGE_GROWTH * lately));
  }

  /** In wedges, of a pass over a candidate of this many edges. */
  passCost(edges: number): number {
    return this.wedgesAt(edges) + EDGE_COST * edges + this.whole.edges;
  }

  /** Of an iteration whose candidate has this many edges. */
  fastestEffort(edges: number): number {
    return Math.max(this.leastEffort, EFFORT_PER_PASS_WEDGE * this.passCost(edges));
  }

  wedgesAt(edges: number): number {
    return this.interpolate(edgesOf, edges, (size) => size.wedges);
  }

  /** For the densest `edges` edges. The effort for the edges of one iteration is a difference of two of these. */
  effortAt(edges: number): number {
    return this.interpolate(edgesOf, edges, effortOf);
  }

  edgesAt(effort: number): number {
    return this.interpolate(effortOf, effort, edgesOf);
  }

  /** Sums the effort between the densest `from` and `to` edges, each part weighted by `worth` of its candidate's size. */
  sumBetween(from: number, to: number, worth: (edges: number) => number): number {
    let sum = 0;
    for (let step = 0; step < STEPS; step++) {
      const [low, high] = [step, step + 1].map((at) => from + ((to - from) * at) / STEPS);
      sum += (this.effortAt(high) - this.effortAt(low)) * worth(high);
    }
    return sum;
  }

  private interpolate(known: (size: Size) => number, value: number, wanted: (size: Size) => number): number {
    const above = this.passes.findLast((pass) => known(pass) >= value) ?? this.whole;
    const below = this.passes.find((pass) => known(pass) < value) ?? NOTHING;
    const between = (value - known(below)) / Math.max(1, known(above) - known(below));
    return wanted(below) + (wanted(above) - wanted(below)) * Math.min(1, between);
  }
}
