// How many hubs a candidate has (see hubs.loops.ts), and how the threads share their wedges.

import type { Selection } from "../graph/candidate/candidate.js";
import type { Candidate } from "../graph/candidate/candidate.loops.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { BLOCK_EDGES, MOST_HUBS } from "./hubs.loops.js";

/** How many hubs to have, so that the threads' tables cost little time, and a small part of `spare` bytes. */
export function chooseHubs({ team, tuning }: Run, { graph, edges }: Selection, spare: number): number {
  if (graph.edges < tuning.hubTableEdges) return 0;
  const cells = Math.min(tuning.hubCells * edges, Math.max(0, spare) / (64 * team.size));
  return Math.min(MOST_HUBS, Math.floor(Math.sqrt(2 * cells)));
}

/** A thread's share of the hubs' wedges. It is the same in every pass. */
export interface HubShare {
  candidate: Candidate;
  part: number;
  parts: number;
}

/** Whole blocks, and enough of them to repay a compiled call. */
const RANGE_EDGES = 8 * BLOCK_EDGES;

/** Gives `work` the ranges of edges that make up a share. */
export function* inHubRanges(
  { candidate, part, parts }: HubShare,
  work: (from: number, to: number) => void,
): Steps<void> {
  const { edges, hubs } = candidate;
  if (hubs < 2) return;
  for (let from = part * RANGE_EDGES; from < edges; from += parts * RANGE_EDGES) {
    work(from, Math.min(edges, from + RANGE_EDGES));
    yield;
  }
}
