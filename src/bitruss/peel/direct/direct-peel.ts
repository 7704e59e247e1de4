// The peel without an index, for levels whose index is larger than the budget. A dense core often has most of
// its edges on one level, and that level goes in a few large rounds; a chain goes in very many small ones.
// So each round takes the cheaper of two exact ways: find the butterflies of the removed edges one by one, or
// drop them all and count again.

import { countSupports, extractToCount } from "../../../butterfly/count.js";
import { sumParts } from "../../../butterfly/sum-parts.loops.js";
import { tighten } from "../../../butterfly/tighten.js";
import { type Adjacency, adjacencyBytes, makeAdjacency } from "../../../graph/candidate/adjacency.js";
import { freeCandidate, type Selection, select, UNBOUNDED } from "../../../graph/candidate/candidate.js";
import { Entry } from "../../../graph/candidate/entry.js";
import type { Run } from "../../../runtime/run.js";
import { inRanges, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import type { Attempt, Context, Outcome } from "../method.js";
import { type Removing, removeStacked, stackWeak } from "./direct-peel.loops.js";

/** Costs are in adjacency entries read. */
interface Cascade {
  level: number;
  updates: number;
  /** One by one, since the last count. */
  removed: number;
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

const loops = compiled({ stackWeak, removeStacked, sumParts });

/** Peels until a recount is cheaper, the allowance is spent, or the open edges that are left are at `top`. */
function* peelDirectly(
  cascade: Cascade,
  removing: Removing,
  adjacency: () => Steps<Adjacency>,
  { passCost, top }: { passCost: number; top: number },
): Steps<void> {
  const { support, stack } = removing;
  for (let prepared = false; ; ) {
    let least = UNBOUNDED;
    removing.level = cascade.level;
    yield* inRanges(0, support.length, (from, to) => {
      least = loops.stackWeak(removing, from, to, least);
    });
    cascade.allowance -= support.length;
    if (removing.waiting === 0) {
      if (least > top) return;
      if (cascade.allowance < 0 && least < top) cascade.reached = least;
      else cascade.level = least;
      if (cascade.reached !== undefined || least === top) return;
    }
    for (; removing.waiting > 0; yield) {
      if (
        removing.waiting > stack.length ||
        (removing.waiting * removing.steps) / removing.removed > passCost
      )
        return;
      if (!prepared) {
        const { down, marks } = yield* adjacency();
        Object.assign(removing, { marks, downEdges: down, hasDownEdges: Number(down.length > 0) });
        prepared = true;
      }
      const before = removing.steps;
      loops.removeStacked(removing);
      cascade.allowance -= removing.steps - before;
      cascade.removed = removing.removed;
    }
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
      loops.sumParts(supports.arrays, from, to);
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
  const spare = memory.grant() - 4 * edges - adjacencyBytes(candidate.vertices);
  const stack = memory.ints(stackLength(edges, spare));
  const borrowed = [stack];
  function* adjacency(): Steps<Adjacency> {
    const made = yield* makeAdjacency(memory, candidate);
    borrowed.push(made.marks, made.down);
    return made;
  }
  // Until there is an adjacency, any array stands for its two. The first removal is a guess at what one costs.
  const unprepared = { marks: stack, downEdges: stack, hasDownEdges: 0, removed: 1, steps: costs.edge };
  const removing = {
    ...unprepared,
    graph: candidate,
    support,
    stack,
    stackLength: stack.length,
    waiting: 0,
    level: 0,
    updates: 0,
  };
  await team.here(peelDirectly(cascade, removing, adjacency, { passCost: costs.pass, top }));
  cascade.updates += removing.updates;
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

export async function directPeel(
  { run, problem, planner, peels }: Context,
  { selection: first }: Attempt,
): Promise<Outcome> {
  await peels.waitWhile();
  const { graph, bounds, epsilon, closedFrom } = first;
  const cascade: Cascade = { level: epsilon - 1, updates: 0, removed: 0, allowance: Number.NaN };
  let top = closedFrom - 1;
  const [before, after] = planner.advance(first);
  for (let selection = first; selection.openEdges > 0 && cascade.reached === undefined; ) {
    const gone = first.openEdges - selection.openEdges;
    cascade.removed = 0;
    run.meter.track(before, after, () => (gone + cascade.removed) / first.openEdges);
    top = await round(run, selection, cascade, top);
    run.meter.epsilon = cascade.level + 1;
    selection = await select(run, graph, bounds, cascade.level + 1, closedFrom);
  }
  problem.effort.supportUpdates += cascade.updates;
  const { reached } = cascade;
  return reached === undefined
    ? { kind: "peeled", epsilon, assigned: top >= epsilon }
    : { kind: "gave up", reached, top };
}
