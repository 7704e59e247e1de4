// When a candidate has few vertices for its edges, a table of their pairs is smaller than its index, and faster.

import type { Selection } from "../../../graph/candidate/candidate.js";
import { candidateBytes, extract, freeCandidate } from "../../../graph/candidate/candidate.js";
import type { Candidate } from "../../../graph/candidate/candidate.loops.js";
import type { Run } from "../../../runtime/run.js";
import type { Share, Steps } from "../../../runtime/threads/task.js";
import { claimChunks, defineTask, inRanges } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import type { Context, PeelMethod } from "../method.js";
import type { DensePeel } from "./dense-peel.loops.js";
import {
  countShared,
  countSupport,
  fillLists,
  MASK_WORDS,
  peelDense,
  tallyEnds,
} from "./dense-peel.loops.js";

/**
 * In bytes of index that take as long (see workload.ts): a step along a list, with the table in cache and far beyond
 * it; an edge's payment for a batch; and what else an open edge takes.
 */
const COST = { nearStep: 0.5, farStep: 2.5, payment: 4.5, edge: 300 };
const CACHED_CELLS = 1 << 22;
/** So that a cell's place fits 30 bits. */
const MOST_VERTICES = 46_000;
/** A candidate that costs this many times its index rules out all larger ones. */
const HOPELESS = 3;

const loops = compiled({ tallyEnds, fillLists, countShared, countSupport, peelDense });

interface Shape {
  vertices: number;
  /** The sum of the squares of the degrees. */
  squares: number;
}

/** The caller frees `degrees`, which is by rank, and the candidate. */
async function measure(
  run: Run,
  selection: Selection,
): Promise<Shape & { candidate: Candidate; degrees: Int32Array }> {
  const candidate = await extract(run, selection, { hubs: Number.POSITIVE_INFINITY });
  const degrees = run.memory.zeros(candidate.vertices);
  await run.team.here(
    inRanges(0, degrees.length, (from, to) => loops.tallyEnds(candidate, degrees, from, to), 1 << 10),
  );
  let [vertices, squares] = [0, 0];
  for (let rank = 0; rank < degrees.length; rank++) {
    vertices += Math.sign(degrees[rank]);
    squares += degrees[rank] ** 2;
  }
  return { candidate, degrees, vertices, squares };
}

/** Of `start`, `end`, `lists`, `shared`, `masks`, `ends`, `support`, `levels`, `open`, `near` and `gone`. */
function lengthsOf({ edges, openEdges }: Selection, vertices: number): number[] {
  const cells = (vertices * (vertices - 1)) / 2;
  return [
    vertices,
    vertices,
    4 * edges,
    cells,
    MASK_WORDS * vertices,
    2 * edges,
    edges,
    edges,
    openEdges,
    openEdges,
    openEdges,
  ];
}

function costOf({ edges, openEdges }: Selection, { vertices, squares }: Shape): number {
  const step = vertices ** 2 / 2 < CACHED_CELLS ? COST.nearStep : COST.farStep;
  // The table takes half a step for each square to fill. Removals take as many if all edges go, and more for each if few do.
  const steps = squares * (1 / 2 + Math.min(1 / 2, openEdges / edges)) + vertices ** 2 / 8;
  return step * steps + (COST.payment * openEdges ** 2) / (64 * MASK_WORDS) + COST.edge * openEdges;
}

const fillTable = defineTask(
  import.meta.url,
  function fillTable(job: Share & { peel: DensePeel }): Steps<void> {
    return claimChunks(job, (vertex) => loops.countShared(job.peel, vertex));
  },
);

const SUPPORT_CHUNK = 1 << 11;
const fillSupports = defineTask(
  import.meta.url,
  function fillSupports(job: Share & { peel: DensePeel }): Steps<void> {
    const { peel } = job;
    return claimChunks(job, (chunk) =>
      loops.countSupport(peel, chunk * SUPPORT_CHUNK, Math.min(peel.edges, (chunk + 1) * SUPPORT_CHUNK)),
    );
  },
);

/** Its arrays are `held`, for the caller to free. */
async function openPeel(run: Run, selection: Selection): Promise<{ peel: DensePeel; held: Int32Array[] }> {
  const { memory, team } = run;
  const { candidate, degrees, vertices } = await measure(run, selection);
  const held = lengthsOf(selection, vertices).map((length) => memory.ints(length));
  const [start, end, lists, shared, masks, ends, support, levels, open, near, gone] = held;
  for (let rank = 0, vertex = 0, place = 0; rank < degrees.length; rank++) {
    if (degrees[rank] === 0) continue;
    start[vertex] = end[vertex] = place;
    place += 2 * degrees[rank];
    degrees[rank] = vertex++;
  }
  const counts = { openCount: 0, nearCount: 0, nearUpTo: -1, head: 0, tail: 0, owed: 0, updates: 0 };
  const peel = {
    ...counts,
    vertices,
    start,
    end,
    lists,
    shared,
    masks,
    ends,
    support,
    levels,
    open,
    near,
    gone,
    edges: selection.openEdges,
    level: selection.epsilon - 1,
  };
  await team.here(
    inRanges(0, degrees.length, (from, to) => loops.fillLists(peel, candidate, degrees, from, to), 1 << 8),
  );
  memory.free(degrees);
  freeCandidate(run, candidate);
  await team.spread(fillTable, { peel }, vertices);
  await team.spread(fillSupports, { peel }, Math.ceil(peel.edges / SUPPORT_CHUNK));
  return { peel, held };
}

export function densePeel({ run, problem, planner }: Context): PeelMethod {
  const { memory, team, tuning } = run;
  /** The edges of the smallest candidate that was hopeless. */
  let hopeless = Number.POSITIVE_INFINITY;
  return {
    async cost({ selection }) {
      const { graph, edges } = selection;
      const room =
        Math.min(memory.available, memory.largest) -
        candidateBytes(graph, edges) -
        4 * (graph.vertices + team.size * graph.ends);
      const bytesWith = (vertices: number): number =>
        4 * lengthsOf(selection, vertices).reduce((sum, length) => sum + length + 16);
      const index = planner.expectedBytes(selection.openEdges);
      const least = tuning.denseCost * costOf(selection, { vertices: 0, squares: 0 });
      if (edges >= hopeless || bytesWith(0) > room || least > index) return Number.POSITIVE_INFINITY;
      const { candidate, degrees, ...shape } = await measure(run, selection);
      memory.free(degrees);
      freeCandidate(run, candidate);
      const fits = shape.vertices <= MOST_VERTICES && bytesWith(shape.vertices) <= room;
      const cost = fits ? tuning.denseCost * costOf(selection, shape) : Number.POSITIVE_INFINITY;
      if (cost > HOPELESS * index) hopeless = edges;
      return cost;
    },
    async peel({ selection }) {
      const { bounds, epsilon, closedFrom } = selection;
      const { peel, held } = await openPeel(run, selection);
      const [before, after] = planner.advance(selection);
      run.meter.track(before, after, () => 1 - (1 - peel.tail / peel.edges) ** 2);
      function* steps(): Steps<void> {
        for (let more = 1; more; yield) {
          more = loops.peelDense(peel, closedFrom - 1);
          problem.effort.supportUpdates += peel.updates;
        }
      }
      await team.here(steps());
      // The peels under way lower bounds only down to `closedFrom`, so the same edges are still in the candidate.
      let [at, assigned] = [0, false];
      await team.here(
        inRanges(0, bounds.length, (from, to) => {
          for (let edge = from; edge < to; edge++) {
            if (bounds[edge] < epsilon) continue;
            const level = peel.levels[at++];
            if (bounds[edge] >= closedFrom) continue;
            bounds[edge] = Math.min(bounds[edge], level);
            assigned ||= level >= epsilon;
          }
        }),
      );
      memory.free(...held);
      return { kind: "peeled", epsilon, assigned };
    },
  };
}
