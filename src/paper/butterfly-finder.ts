// The butterflies of one edge, from its neighbourhood: lines 4 and 5 of Algorithm 1.

import type { Adjacency } from "../graph/candidate/adjacency.js";
import { downPlace } from "../graph/candidate/candidate.loops.js";
import { Entry } from "../graph/candidate/entry.js";
import { lowerBound } from "../runtime/lower-bound.js";

/** Finds butterflies among the edges whose `support` is not negative. */
export class ButterflyFinder {
  constructor(
    private readonly graph: Adjacency,
    private readonly support: Int32Array,
    /** Gets each of the other three edges of each butterfly. */
    private readonly visit: (edge: number) => void,
  ) {}

  /** `edge` = (u, v) must already have a negative support. Looks for w ∈ N(v) and x ∈ N(w) ∩ N(u). */
  around(edge: number): void {
    const { vertices, upStart, up, marks } = this.graph;
    const ends = [lowerBound(upStart, edge + 1, 0, vertices + 1) - 1, up[edge] >>> Entry.Shift];
    const costs = ends.map((end) => {
      let cost = 0;
      this.everNeighbours(end, (vertex) => {
        cost += this.degree(vertex);
      });
      return cost;
    });
    const [u, v] = costs[1] <= costs[0] ? ends : [ends[1], ends[0]];
    this.neighbours(u, (x, ux) => {
      marks[x] = ux + 1;
    });
    this.neighbours(v, (w, vw) => this.close(w, vw));
    this.everNeighbours(u, (x) => {
      marks[x] = 0;
    });
  }

  private degree(vertex: number): number {
    const { graph } = this;
    const { upStart } = graph;
    return upStart[vertex + 1] - upStart[vertex] + downPlace(graph, vertex + 1) - downPlace(graph, vertex);
  }

  /** Removed edges included, which saves finding them. */
  private everNeighbours(vertex: number, each: (neighbour: number) => void): void {
    const { graph } = this;
    const { upStart, up, downFrom } = graph;
    for (let edge = upStart[vertex]; edge < upStart[vertex + 1]; edge++) each(up[edge] >>> Entry.Shift);
    for (let at = downPlace(graph, vertex), end = downPlace(graph, vertex + 1); at < end; at++)
      each(downFrom[at]);
  }

  private neighbours(vertex: number, each: (neighbour: number, edge: number) => void): void {
    const { graph } = this;
    const { upStart, up, downFrom } = graph;
    for (let edge = upStart[vertex]; edge < upStart[vertex + 1]; edge++) {
      if (this.support[edge] >= 0) each(up[edge] >>> Entry.Shift, edge);
    }
    for (let at = downPlace(graph, vertex), end = downPlace(graph, vertex + 1); at < end; at++) {
      const edge = this.downEdge(at, vertex);
      if (this.support[edge] >= 0) each(downFrom[at], edge);
    }
  }

  /** The edge at a place in the down-list of `to`. */
  private downEdge(at: number, to: number): number {
    const { upStart, up, downFrom, down } = this.graph;
    if (down.length > 0) return down[at];
    const from = downFrom[at];
    let edge = upStart[from];
    for (let count = upStart[from + 1] - edge; count > 1; count -= count >> 1) {
      edge += (count >> 1) & (((up[edge + (count >> 1)] >>> Entry.Shift) - to - 1) >> 31);
    }
    return edge;
  }

  /** The inner loop: `neighbours` again, but the mark is tested first, and nothing is called on a miss. */
  private close(w: number, vw: number): void {
    const { graph } = this;
    const { upStart, up, downFrom, marks } = graph;
    for (let wx = upStart[w], end = upStart[w + 1]; wx < end; wx++) {
      const mark = marks[up[wx] >>> Entry.Shift];
      if (mark !== 0) this.found(vw, wx, mark - 1);
    }
    for (let at = downPlace(graph, w), end = downPlace(graph, w + 1); at < end; at++) {
      const mark = marks[downFrom[at]];
      if (mark !== 0) this.found(vw, this.downEdge(at, w), mark - 1);
    }
  }

  private found(vw: number, wx: number, ux: number): void {
    if (this.support[wx] < 0) return;
    this.visit(vw);
    this.visit(wx);
    this.visit(ux);
  }
}
