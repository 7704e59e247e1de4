// For each vertex of a side, the rings or groups that hold it. Vertices with the same holders share one list, which is a
// path in a tree, so it takes a word for each vertex and little else.

import type { Memory } from "../runtime/memory/memory.js";

export class Holders {
  /** By vertex: its list. List 0 is empty, and any other is an earlier one and one holder more. */
  readonly listOf: Int32Array;
  readonly lists: [earlier: number, holder: number][] = [[0, 0]];

  constructor(
    private readonly memory: Memory,
    vertices: number,
  ) {
    this.listOf = memory.zeros(vertices, "high");
  }

  /** Each member must come once. */
  add(members: Iterable<number>, holder: number): void {
    const longer = new Map<number, number>();
    for (const vertex of members) {
      const list = this.listOf[vertex];
      if (!longer.has(list)) longer.set(list, this.lists.push([list, holder]) - 1);
      this.listOf[vertex] = longer.get(list) as number;
    }
  }

  of(vertex: number): number[] {
    return this.inList(this.listOf[vertex]);
  }

  /** In the order in which they were added. */
  inList(list: number): number[] {
    const holders: number[] = [];
    for (let at = list; at > 0; at = this.lists[at][0]) holders.push(this.lists[at][1]);
    return holders.reverse();
  }

  close(): void {
    this.memory.free(this.listOf);
  }
}
