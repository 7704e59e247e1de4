// The peel without an index, for levels whose index is larger than the budget. A dense core often has most of
// its edges on one level, and that level goes in a few large rounds; a chain goes in very many small ones.
// So each round takes the cheaper of two exact ways: find the butterflies of the removed edges one by one, or
// drop them all and count again.

import { countSupports, extractToCount } from "../../../butterfly/count.js";
import { sumParts } from "../../../butterfly/sum-parts.loops.js";
import { tighten } from "../../../butterfly/tighten.js";
import {
  type Adjacency,
  adjacencyBytes,
  ButterflyFinder,
  makeAdjacency,
} from "../../../graph/candidate/adjacency.js";
import { freeCandidate, type Selection, select, UNBOUNDED } from "../../../graph/candidate/candidate.js";
import { Entry } from "../../../graph/candidate/entry.js";
import type { Run } from "../../../runtime/run.js";
import { inRanges, type Steps } from "../../../runtime/threads/task.js";
import type { Context, PeelMethod } from "../method.js";

/** Costs are in adjacency entries read. */
interface Cascade {
  level: number;
  updates: number;
  /** Work left before giving up at the next level. */
  allowance: number;
  /** If it gave up: a level that some open edge is known to reach. */
  reached?: number;
}

/** A short stack calls for more recounts, so it takes some of the `spare` bytes. */
function stackLength(edges: number, spare = 0): number {
  return Math.max(edges >> 5, Math.min(edges >> 3, Math.floor(spare / 8))) + 64;
}

/** Beside the candidate and one thread's supports. */
export function directPeelBytes(edges: number, vertices: number): number {
  return adjacencyBytes(vertices) + 4 * stackLength(edges);
}

/** A removed edge's support is the complement of its level; a closed edge's is too high to ever reach one. */
class DirectPeel {
  /** Edges at the level that are still to be removed; more than the stack holds call for a recount. */
  private waiting = 0;

  constructor(
    private readonly cascade: Cascade,
    private readonly support: Int32Array,
    private readonly stack: Int32Array,
    /** What it costs to count again, and a guess at what it costs to remove one edge. */
    private readonly costs: { pass: number; edge: number },
  ) {}

  /** Peels until a recount is cheaper, the allowance is spent, or the open edges that are left are at `top`. */
  *run(adjacency: () => Steps<Adjacency>, top: number): Steps<void> {
    const { cascade, support, stack, costs } = this;
    let finder: ButterflyFinder | undefined;
    for (let removed = 0; ; ) {
      const least = yield* this.collect();
      if (this.waiting === 0) {
        if (least > top) return;
        if (cascade.allowance < 0 && least < top) cascade.reached = least;
        else cascade.level = least;
        if (cascade.reached !== undefined || least === top) return;
        continue;
      }
      while (this.waiting > 0) {
        const edgeCost = (costs.edge + (finder?.steps ?? 0)) / (removed + 1);
        if (this.waiting > stack.length || this.waiting * edgeCost > costs.pass) return;
        finder ??= new ButterflyFinder(yield* adjacency(), support, (edge) => this.lose(edge));
        const edge = stack[--this.waiting];
        const before = finder.steps;
        support[edge] = ~cascade.level;
        finder.around(edge);
        cascade.allowance -= finder.steps - before;
        removed++;
        yield;
      }
    }
  }

  private lose(edge: number): void {
    this.cascade.updates++;
    if (--this.support[edge] === this.cascade.level) this.push(edge);
  }

  private push(edge: number): void {
    if (this.waiting < this.stack.length) this.stack[this.waiting] = edge;
    this.waiting++;
  }

  /** Stacks the edges at the level; returns the least support of a living edge. */
  private *collect(): Steps<number> {
    const { support, cascade } = this;
    let least = UNBOUNDED;
    yield* inRanges(0, support.length, (from, to) => {
      for (let edge = from; edge < to; edge++) {
        if (support[edge] < 0) continue;
        if (support[edge] < least) least = support[edge];
        if (support[edge] <= cascade.level) this.push(edge);
      }
    });
    cascade.allowance -= support.length;
    return least;
  }
}

/** One count of the candidate, and as many removals as are cheaper than the next. Returns the greatest open bound. */
async function round(run: Run, selection: Selection, cascade: Cascade, top: number): Promise<number> {
  const { memory, team } = run;
  const { edges, graph } = selection;
  const candidate = await extractToCount(run, selection);
  // The adjacency has a down-list entry for every edge.
  const later = 4 * edges + directPeelBytes(edges, candidate.vertices);
  const { supports, wedges } = await countSupports(run, selection, candidate, later);
  const [support, ...others] = supports.arrays;
  await team.here(
    inRanges(0, edges, (from, to) => {
      sumParts(supports.arrays, from, to);
      for (let edge = from; edge < to; edge++)
        if (!(candidate.up[edge] & Entry.Open)) support[edge] = UNBOUNDED;
    }),
  );
  memory.free(...others);

  const costs = {
    pass: (2 * wedges + 16 * edges + graph.edges) / team.size,
    edge: 4 * (wedges / edges) ** 2,
  };
  if (Number.isNaN(cascade.allowance)) cascade.allowance = run.tuning.directPasses * costs.pass;
  cascade.allowance -= costs.pass;
  const spare = Math.min(memory.available, memory.largest) - 4 * edges - adjacencyBytes(candidate.vertices);
  const stack = memory.ints(stackLength(edges, spare));
  const borrowed = [stack];
  function* adjacency(): Steps<Adjacency> {
    const made = yield* makeAdjacency(memory, candidate);
    borrowed.push(made.marks, made.down);
    return made;
  }
  await team.here(new DirectPeel(cascade, support, stack, costs).run(adjacency, top));
  memory.free(...borrowed);
  freeCandidate(run, candidate);

  const { level } = cascade;
  await team.here(
    inRanges(0, edges, (from, to) => {
      for (let edge = from; edge < to; edge++) {
        support[edge] = support[edge] < 0 ? ~support[edge] : Math.max(support[edge], level);
      }
    }),
  );
  return (await tighten(run, selection, { ...supports, arrays: [support] })).maxBound;
}

export function directPeel({ run, problem, peels }: Context): PeelMethod {
  return {
    // It takes any candidate, but only those that no other method can.
    cost: () => Number.MAX_VALUE,
    async peel({ selection: first }) {
      await peels.waitWhile();
      const { graph, bounds, epsilon, closedFrom } = first;
      const cascade: Cascade = { level: epsilon - 1, updates: 0, allowance: Number.NaN };
      let top = closedFrom - 1;
      for (let selection = first; selection.openEdges > 0 && cascade.reached === undefined; ) {
        top = await round(run, selection, cascade, top);
        run.meter.epsilon = cascade.level + 1;
        selection = await select(run, graph, bounds, cascade.level + 1, closedFrom);
      }
      problem.effort.supportUpdates += cascade.updates;
      const { reached } = cascade;
      return reached === undefined
        ? { kind: "peeled", epsilon, assigned: top >= epsilon }
        : { kind: "gave up", reached, top };
    },
  };
}
