// Whether an index has fans (see fans.loops.ts), and their making.

import { MOST_HUBS } from "../../butterfly/hubs.loops.js";
import { type Selection, sliceOf, sliceTally } from "../../graph/candidate/candidate.js";
import type { Candidate, Slice } from "../../graph/candidate/candidate.loops.js";
import { borrowLists } from "../../graph/list-file.js";
import { lowerBound } from "../../runtime/lower-bound.js";
import type { Run } from "../../runtime/run.js";
import { accumulate } from "../../runtime/threads/scan.js";
import { claimChunks, clear, defineTask, type Share, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { Link } from "./bloom.js";
import { boundFans, FanOf, type FanScope, type FanSource, type Fans, makeFans } from "./fans.loops.js";

export interface FanPlan {
  scope: FanScope;
  /** For each slice of the graph, the words of `spokes` before its own. */
  wordsBefore: Int32Array;
  /** The lengths that the arrays `hubBlooms`, `spokes` and `fanOf` need. */
  lengths: number[];
}

export const NO_FANS: FanPlan = {
  scope: { hubs: 0, firstSpoke: 1 },
  wordsBefore: new Int32Array(0),
  lengths: [0, 0, 0],
};

interface FanJob extends Share, Pick<FanSource, "origin">, Pick<FanPlan, "wordsBefore"> {
  selection: Selection;
}

const loops = compiled({ boundFans, makeFans });

function openSlice(selection: Selection, slice: number): Slice {
  const { openBefore } = selection;
  return { ...sliceOf(selection, slice), from: openBefore[slice] + 1, to: openBefore[slice + 1] + 1 };
}

const boundSlices = defineTask(
  import.meta.url,
  function boundSlices(job: FanJob & Pick<Candidate, "upStart">): Steps<void> {
    const { selection, upStart, origin, wordsBefore } = job;
    return claimChunks(job, (slice) => {
      wordsBefore[slice + 1] = loops.boundFans(
        selection.graph.upStart,
        upStart,
        origin,
        openSlice(selection, slice),
      );
    });
  },
);

/** The fans that a candidate would have. */
export async function planFans(
  { team, tuning }: Run,
  selection: Selection,
  candidate: Candidate,
  origin: Int32Array,
): Promise<FanPlan> {
  const { graph, openEdges } = selection;
  const wanted = Math.floor(Math.sqrt(tuning.fanCells * candidate.edges));
  const hubs = Math.min(MOST_HUBS, candidate.ends, Math.max(candidate.hubs, wanted));
  if (hubs === 0) return NO_FANS;
  const slices = graph.slices.length - 1;
  const wordsBefore = sliceTally(graph);
  await team.spread(boundSlices, { selection, upStart: candidate.upStart, origin, wordsBefore }, slices);
  const words = accumulate(wordsBefore);
  return {
    scope: { hubs, firstSpoke: lowerBound(origin, graph.upStart[hubs], 1, origin.length) },
    wordsBefore,
    lengths: [hubs * hubs, words, FanOf.Words * (openEdges + 1)],
  };
}

/** Whether fans are worth having in place of this many links. */
export function fansPay({ tuning }: Run, { lengths }: FanPlan, links: number): boolean {
  return Link.Words * links >= tuning.fanGain * lengths.reduce((total, length) => total + length);
}

const fanSlices = defineTask(
  import.meta.url,
  function fanSlices(job: FanJob & Pick<FanSource, "tallies"> & { fans: Fans }): Steps<void> {
    const { selection, origin, tallies, fans, wordsBefore } = job;
    const { graph, bounds, closedFrom } = selection;
    return claimChunks(job, (slice) => {
      const open = openSlice(selection, slice);
      if (open.from === open.to) return;
      const source = { lists: borrowLists(graph, slice, job.part), bounds, closedFrom, origin, tallies };
      loops.makeFans(source, fans, open, wordsBefore[slice]);
    });
  },
);

/** Makes the fans of the edges that the last sweep left. Their table is left empty. */
export async function openFans(
  { team }: Run,
  selection: Selection,
  { wordsBefore }: FanPlan,
  fans: Fans,
  { origin, tallies }: Pick<FanSource, "origin" | "tallies">,
): Promise<void> {
  if (fans.hubs === 0) return;
  await Promise.all([
    team.spread(
      fanSlices,
      { selection, origin, tallies, fans, wordsBefore },
      selection.graph.slices.length - 1,
    ),
    team.here(clear(fans.hubBlooms)),
  ]);
}
