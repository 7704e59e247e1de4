// How many hubs a candidate has (see hubs.loops.ts), and how the threads share their wedges.

import type { Selection } from "../graph/candidate/candidate.js";
import type { Candidate } from "../graph/candidate/candidate.loops.js";
import type { Run } from "../runtime/run.js";
import { claimRanges, rangesIn, type Share, type Steps } from "../runtime/threads/task.js";
import { BLOCK_EDGES, MOST_HUBS } from "./hubs.loops.js";

/** How many hubs to have, so that the threads' tables cost little time, and a small part of `spare` bytes. */
export function chooseHubs({ team, tuning }: Run, { graph, edges }: Selection, spare: number): number {
  if (graph.edges < tuning.hubTableEdges) return 0;
  const cells = Math.min(tuning.hubCells * edges, Math.max(0, spare) / (64 * team.size));
  return Math.min(MOST_HUBS, Math.floor(Math.sqrt(2 * cells)));
}

export interface HubShare extends Share {
  candidate: Candidate;
}

/** Whole blocks, and enough of them to repay a compiled call. */
const RANGE_EDGES = 4 * BLOCK_EDGES;

/** The ranges of edges that the hubs' wedges are found by. */
export function hubRanges({ edges, hubs }: Candidate): number {
  return hubs < 2 ? 0 : rangesIn(edges, RANGE_EDGES);
}

export function claimHubRanges(share: HubShare, work: (from: number, to: number) => void): Steps<void> {
  return claimRanges(share, share.candidate.edges, work, RANGE_EDGES);
}
