// From a seed to a ring, on all edges of the graph. A seed lacks the members whose edges chance could explain, such
// as very active accounts that were hijacked, and may have bystanders.
//
// Each side in turn is chosen afresh, given the other. A ring is taken to add the same number of edges to each
// member, on top of those that its degree explains. A vertex belongs if that makes its edges into the ring likelier
// by more than it costs to name it.

import { degreeOf, type Neighbours } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import type { Block, Sizes } from "./score.js";

/** A side is chosen at most this often. The sides mostly come to rest after three or four turns. */
export const MOST_TURNS = 12;
/** Neighbours that are read between two yields. */
const STRETCH = 1 << 16;

/**
 * Whether a vertex belongs, by its edges into the block and its degree. Its side has `size` members out of `all`, and the
 * other side's members have `volume` of the graph's `edges`.
 */
export function belonging(
  block: Block,
  size: number,
  all: number,
  volume: number,
  edges: number,
): (own: number, degree: number) => boolean {
  const excess = block.edges - block.expected;
  const added = excess / size;
  // The chance that an edge from outside the ring ends in it.
  const chance = (volume - excess) / edges;
  const cost = added + Math.log(all / size);
  // The logarithm of the ratio of two Poisson chances. One edge is in no butterfly.
  return (own, degree) => own >= 2 && own * Math.log1p(added / (chance * degree)) > cost;
}

/** One block of the graph at a time. Vertices are numbered as in `Neighbours`. */
export class Refiner {
  /** By side, at the front of `room`. */
  readonly members: Int32Array[];
  /** Neighbours that have been read so far. */
  work = 0;
  private readonly room: Int32Array[];
  /** By vertex; all 0 between two calls. */
  private readonly marks: Int32Array;

  constructor(
    private readonly run: Run,
    private readonly graph: Neighbours,
    private readonly whole: Sizes,
  ) {
    this.room = [whole.upper, whole.lower].map((length) => run.memory.ints(length));
    this.members = [...this.room];
    this.marks = run.memory.zeros(whole.upper + whole.lower);
  }

  /** `sides` has vertex ids. */
  load(sides: Iterable<number>[]): void {
    for (const [side, ids] of sides.entries()) {
      let count = 0;
      for (const id of ids) this.room[side][count++] = id + side * this.whole.upper;
      this.members[side] = this.room[side].subarray(0, count);
    }
  }

  /** The members' vertex ids, in order. The block is then lost. */
  unload(): Int32Array[] {
    return this.members.map((members, side) => {
      for (let at = 0; at < members.length; at++) members[at] -= side * this.whole.upper;
      return members.sort();
    });
  }

  /** Gives `visit` each member of a side by its place, with its edges in the block. */
  *edgesOf(side: number, visit: (place: number, edges: number) => void): Steps<void> {
    const { marks, members } = this;
    const { start, to } = this.graph;
    for (const vertex of members[1 - side]) marks[vertex] = 1;
    yield* this.inStretches(side, (vertex, place) => {
      let edges = 0;
      for (let at = start[vertex]; at < start[vertex + 1]; at++) edges += marks[to[at]];
      visit(place, edges);
    });
    for (const vertex of members[1 - side]) marks[vertex] = 0;
  }

  *measure(): Steps<Block> {
    let edges = 0;
    yield* this.edgesOf(this.volume(0) < this.volume(1) ? 0 : 1, (_, own) => {
      edges += own;
    });
    return this.block(edges);
  }

  *refine(): Steps<Block> {
    let block = yield* this.measure();
    for (
      let turn = 0, resting = 0;
      turn < MOST_TURNS && resting < 2 && block.edges > block.expected;
      turn++
    ) {
      const next = yield* this.choose(turn % 2, block);
      resting = next.edges === block.edges && next.expected === block.expected ? resting + 1 : 0;
      block = next;
    }
    return block;
  }

  close(): void {
    this.run.memory.free(this.marks, ...this.room);
  }

  private *inStretches(side: number, visit: (vertex: number, place: number) => void): Steps<void> {
    const members = this.members[side];
    for (let place = 0; place < members.length; yield) {
      for (let read = 0; read < STRETCH && place < members.length; place++) {
        read += degreeOf(this.graph, members[place]);
        this.work += degreeOf(this.graph, members[place]);
        visit(members[place], place);
      }
    }
  }

  private volume(side: number): number {
    return this.members[side].reduce((sum, vertex) => sum + degreeOf(this.graph, vertex), 0);
  }

  private block(edges: number): Block {
    const [upper, lower] = this.members.map(({ length }) => length);
    return { upper, lower, edges, expected: (this.volume(0) * this.volume(1)) / this.whole.edges };
  }

  private *choose(side: number, block: Block): Steps<Block> {
    const { marks: inside, graph } = this;
    const { start, to } = graph;
    const room = this.room[side];
    const belongs = belonging(
      block,
      this.members[side].length,
      room.length,
      this.volume(1 - side),
      this.whole.edges,
    );
    let touched = 0;
    yield* this.inStretches(1 - side, (vertex) => {
      for (let at = start[vertex]; at < start[vertex + 1]; at++)
        if (inside[to[at]]++ === 0) room[touched++] = to[at];
    });
    let [kept, edges] = [0, 0];
    yield* inRanges(0, touched, (from, end) => {
      for (let at = from; at < end; at++) {
        const vertex = room[at];
        const own = inside[vertex];
        inside[vertex] = 0;
        if (!belongs(own, degreeOf(graph, vertex))) continue;
        room[kept++] = vertex;
        edges += own;
      }
    });
    this.members[side] = room.subarray(0, kept);
    return this.block(edges);
  }
}
