// The unassigned edges by support, as the listings assume: "an edge with minimum support" in constant time.
// Each support has a doubly linked list. Levels only rise, since no support is taken below the level.

import type { Memory } from "../runtime/memory/memory.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";

const NONE = -1;

export function bucketBytes(edges: number, maxSupport: number): number {
  return 8 * edges + 4 * (maxSupport + 1);
}

export class Buckets {
  /** The support of the edges that are being removed. */
  level = 0;
  updates = 0;
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;

  constructor(
    private readonly memory: Memory,
    readonly support: Int32Array,
    maxSupport: number,
  ) {
    this.first = memory.ints(maxSupport + 1).fill(NONE);
    this.next = memory.ints(support.length);
    this.previous = memory.ints(support.length);
  }

  *fill(firstEdge: number): Steps<void> {
    yield* inRanges(firstEdge, this.support.length, (from, to) => {
      for (let edge = from; edge < to; edge++) this.insert(edge);
    });
  }

  /** Raises the level to the minimum support; false if no edge is left. */
  advance(): boolean {
    while (this.level < this.first.length && this.first[this.level] === NONE) this.level++;
    return this.level < this.first.length;
  }

  /** Takes out an edge whose support is the level, or returns -1. */
  take(): number {
    const edge = this.first[this.level];
    if (edge !== NONE) this.unlink(edge);
    return edge;
  }

  /** One support update: lowers an unassigned edge's support, but not below the level. */
  lower(edge: number, amount: number): void {
    if (this.support[edge] <= this.level) return;
    this.updates++;
    this.unlink(edge);
    this.support[edge] = Math.max(this.level, this.support[edge] - amount);
    this.insert(edge);
  }

  free(): void {
    this.memory.free(this.first, this.next, this.previous);
  }

  private insert(edge: number): void {
    const head = this.first[this.support[edge]];
    this.next[edge] = head;
    this.previous[edge] = NONE;
    if (head !== NONE) this.previous[head] = edge;
    this.first[this.support[edge]] = edge;
  }

  private unlink(edge: number): void {
    const before = this.previous[edge];
    const after = this.next[edge];
    if (before === NONE) this.first[this.support[edge]] = after;
    else this.next[before] = after;
    if (after !== NONE) this.previous[after] = before;
  }
}
