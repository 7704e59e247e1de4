// Whether an index has fans (see fans.loops.ts), and their making.

import { MOST_HUBS } from "../butterfly/hubs.loops.js";
import { type Selection, sliceOf } from "../graph/candidate.js";
import type { Candidate } from "../graph/candidate.loops.js";
import { lowerBound } from "../graph/up-lists.js";
import { compiled } from "../runtime/compiled.js";
import { claimChunks, clear, defineKernel, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { Link } from "./bloom.js";
import { FanOf, type FanScope, type FanSource, type Fans, makeFans } from "./fans.loops.js";

const loops = compiled({ makeFans });

function spokeWords({ edgesBefore }: Selection, slices: number): number {
  return 2 * edgesBefore[slices] + slices;
}

/** Of `hubBlooms`, `spokes` and `fanOf`. */
export function fanLengths(selection: Selection, hubs: number): number[] {
  if (hubs === 0) return [0, 0, 0];
  const slices = selection.graph.slices.length - 1;
  return [hubs * hubs, spokeWords(selection, slices), FanOf.Words * (selection.openEdges + 1)];
}

/** Whether fans are worth having in place of this many links. */
export function fansPay({ tuning }: Run, selection: Selection, hubs: number, links: number): boolean {
  const words = fanLengths(selection, hubs).reduce((total, length) => total + length);
  return Link.Words * links >= tuning.fanGain * words;
}

/** The fans that a candidate would have. */
export function fanScope(
  { tuning }: Run,
  { graph }: Selection,
  candidate: Candidate,
  origin: Int32Array,
): FanScope {
  const wanted = Math.floor(Math.sqrt(tuning.fanCells * candidate.edges));
  const hubs = Math.min(MOST_HUBS, candidate.ends, Math.max(candidate.hubs, wanted));
  return { hubs, firstSpoke: lowerBound(origin, graph.upStart[hubs], 1, origin.length) };
}

export const NO_FANS: FanScope = { hubs: 0, firstSpoke: 1 };

interface FanJob extends Share {
  selection: Selection;
  source: FanSource;
  fans: Fans;
}

const fanSlices = defineKernel(import.meta.url, function fanSlices(job: FanJob): Steps<void> {
  const { selection, source, fans } = job;
  const { openBefore } = selection;
  return claimChunks(job, (slice) => {
    const open = { ...sliceOf(selection, slice), from: openBefore[slice] + 1, to: openBefore[slice + 1] + 1 };
    loops.makeFans(source, fans, open, spokeWords(selection, slice));
  });
});

/** Makes the fans of the edges that the last sweep left. Their table is left empty. */
export async function openFans(
  { team }: Run,
  selection: Selection,
  fans: Fans,
  { origin, tallies }: Pick<FanSource, "origin" | "tallies">,
): Promise<void> {
  if (fans.hubs === 0) return;
  const { graph, bounds, closedFrom } = selection;
  const source = { graph, bounds, closedFrom, origin, tallies };
  await Promise.all([
    team.spread(fanSlices, { selection, source, fans }, graph.slices.length - 1),
    team.here(clear(fans.hubBlooms)),
  ]);
}
