// Upper bounds from counting alone. If an edge's bitruss number is at least ε, its bitruss lies inside the
// candidate subgraph at ε, so the number is at most its support there. Hence, for every edge of the candidate,
//
//     bound = min(bound, max(support, ε − 1)).

import {
  candidateBytes,
  freeCandidate,
  type Selection,
  select,
  sliceOf,
  UNBOUNDED,
} from "../graph/candidate/candidate.js";
import type { Graph, GraphSize } from "../graph/graph.js";
import type { Run } from "../runtime/run.js";
import {
  claimChunks,
  claimRanges,
  defineTask,
  rangesIn,
  type Share,
  type Steps,
} from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { countingBytes, countSupports, extractToCount } from "./count.js";
import { returnBounds, type Supports } from "./supports.js";
import { type Extremes, tightenSlice } from "./tighten.loops.js";
import type { WedgeTotals } from "./wedges.loops.js";

interface SupportTotals extends Extremes {
  butterflies: bigint;
}

/** What one counting pass over a candidate subgraph found. */
export interface PassTotals extends WedgeTotals, SupportTotals {
  epsilon: number;
  edges: number;
  /** Edges that were in a down-list. */
  downEdges: number;
}

interface TightenJob extends Share {
  selection: Selection;
  supports: Int32Array[];
}

const loops = compiled({ tightenSlice });

function noTotals(): SupportTotals {
  return { butterflies: 0n, minSupport: UNBOUNDED, maxSupport: 0, maxBound: -1 };
}

const tightenSlices = defineTask(
  import.meta.url,
  function* tightenSlices(job: TightenJob): Steps<SupportTotals> {
    const totals = noTotals();
    const { selection, supports } = job;
    yield* claimChunks(job, (slice) => {
      const sum = loops.tightenSlice(
        selection.graph.upStart,
        selection,
        sliceOf(selection, slice),
        supports,
        totals,
      );
      totals.butterflies += BigInt(sum);
    });
    return totals;
  },
);

/** Lowers the bounds of the selected edges, and frees their supports. No peel may be writing bounds meanwhile. */
export async function tighten(run: Run, selection: Selection, counted: Supports): Promise<SupportTotals> {
  const supports = await run.team.here(returnBounds(run.memory, selection, counted));
  const parts = await run.team.spread(
    tightenSlices,
    { selection, supports },
    selection.graph.slices.length - 1,
  );
  run.memory.free(...supports);
  const totals = parts.reduce(
    (all, part) => ({
      butterflies: all.butterflies + part.butterflies,
      minSupport: Math.min(all.minSupport, part.minSupport),
      maxSupport: Math.max(all.maxSupport, part.maxSupport),
      maxBound: Math.max(all.maxBound, part.maxBound),
    }),
    noTotals(),
  );
  // A butterfly is in the support of each of its four edges.
  return { ...totals, butterflies: totals.butterflies / 4n };
}

/** One counting pass: extract, count, tighten. `share` is the part of the phase that it stands for. */
export async function recount(run: Run, selection: Selection, share: [number, number]): Promise<PassTotals> {
  run.meter.track(share[0], share[0]);
  const candidate = await extractToCount(run, selection);
  const at = (part: number): number => share[0] + part * (share[1] - share[0]);
  const { supports, ...wedges } = await countSupports(run, selection, candidate, 0, (from, to) =>
    run.meter.track(at(from), at(to), () => run.team.claimed()),
  );
  run.meter.track(share[1], share[1]);
  freeCandidate(run, candidate);
  const { epsilon, edges } = selection;
  return {
    ...wedges,
    ...(await tighten(run, selection, supports)),
    epsilon,
    edges,
    downEdges: candidate.down.length,
  };
}

const openBounds = defineTask(
  import.meta.url,
  function openBounds(job: Share & { bounds: Int32Array }): Steps<void> {
    return claimRanges(job, job.bounds.length, (from, to) => job.bounds.fill(UNBOUNDED - 1, from, to));
  },
);

/** Counts the whole graph, which leaves each edge's support in `bounds`. */
export async function countGraph(run: Run, graph: Graph, bounds: Int32Array): Promise<PassTotals> {
  await run.team.spread(openBounds, { bounds }, rangesIn(bounds.length));
  return recount(run, await select(run, graph, bounds, 0), [0.05, 0.95]);
}

/** What that needs beside the graph. */
export function countBytes(size: GraphSize, onDisk: boolean): number {
  return candidateBytes(size) + countingBytes(size, onDisk);
}
