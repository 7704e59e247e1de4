// Connects edges through blooms, not butterfly by butterfly. A wedge's level is the lower bitruss number of its
// two edges. In the k-bitruss a bloom keeps its wedges of level k or more, and if those are two or more, all their
// edges are connected. So it is enough to connect each wedge to the bloom's best one, at its own level or that of
// the second best, whichever is lower. Each thread grows a forest of its own, and these are then merged.

import {
  countWedge,
  forEachStart,
  type StartVisitor,
  type WedgeJob,
  WedgeRun,
  wedgeChunks,
  wedgeSpace,
  wedgeSpaceBytes,
} from "../butterfly/wedges.js";
import type { Candidate } from "../graph/candidate.js";
import { Entry } from "../graph/entry.js";
import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import { offsetOf } from "../runtime/pinned.js";
import { keep } from "../runtime/prefetch.js";
import type { Run } from "../runtime/run.js";
import { connect, Node } from "./forest.js";

/** By end vertex, for the bloom that ends there. */
const enum Best {
  Edge = 0,
  Level = 1,
  SecondLevel = 2,
  Words = 3,
}

interface ConnectJob extends WedgeJob {
  numbers: Int32Array;
  forests: Int32Array[];
  bests: Int32Array[];
}

class BloomConnector implements StartVisitor {
  private readonly up: Int32Array;
  private readonly numbers: Int32Array;
  private readonly runs: Int32Array;
  private readonly runsAt: number;
  private readonly counts: Int32Array;
  private readonly forest: Int32Array;
  private readonly best: Int32Array;

  constructor({ candidate, numbers, spaces, forests, bests, part }: ConnectJob) {
    this.up = candidate.up;
    this.numbers = numbers;
    this.runs = spaces[part].runs;
    this.runsAt = offsetOf(this.runs);
    this.counts = spaces[part].counts;
    this.forest = forests[part];
    this.best = bests[part];
  }

  visit(first: number, end: number, stamp: number): void {
    const { runs, numbers, forest } = this;
    const from = first - this.runsAt;
    const to = end - this.runsAt;
    let sum = 0;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const last = runs[run + WedgeRun.End] - 1;
      sum |= numbers[last] | forest[Node.Words * last];
    }
    keep(sum);
    this.findBest(from, to, stamp);
    this.connectAll(from, to);
  }

  private findBest(from: number, to: number, stamp: number): void {
    const { up, numbers, runs, counts, best } = this;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const firstLevel = numbers[runs[run + WedgeRun.Edge]];
      let second = runs[run + WedgeRun.End];
      let entry: number;
      do {
        entry = up[--second];
        const at = Best.Words * (entry >>> Entry.Shift);
        // All ones unless this is the bloom's first wedge, which must not see an older bloom's levels.
        const later = (0 - countWedge(counts, entry >>> Entry.Shift, stamp)) >> 31;
        const level = lesser(firstLevel, numbers[second]);
        const top = best[at + Best.Level] & later;
        const better = (top - level) >> 31;
        best[at + Best.SecondLevel] =
          0 - lesser(0 - (best[at + Best.SecondLevel] & later), 0 - lesser(top, level));
        best[at + Best.Level] = top ^ ((top ^ level) & better);
        best[at + Best.Edge] ^= (best[at + Best.Edge] ^ second) & better;
      } while ((entry & Entry.First) === 0);
    }
  }

  private connectAll(from: number, to: number): void {
    const { up, numbers, runs, best, forest } = this;
    for (let run = from; run < to; run += WedgeRun.Words) {
      const first = runs[run + WedgeRun.Edge];
      const firstLevel = numbers[first];
      let second = runs[run + WedgeRun.End];
      let entry: number;
      do {
        entry = up[--second];
        const at = Best.Words * (entry >>> Entry.Shift);
        const level = lesser(lesser(firstLevel, numbers[second]), best[at + Best.SecondLevel]);
        if (level === 0) continue;
        const anchor = best[at + Best.Edge];
        // Mostly all three hang from one parent already, which needs no climbing to see.
        const parent = forest[Node.Words * anchor + Node.Parent];
        const apart =
          (forest[Node.Words * first + Node.Parent] ^ parent) |
          (forest[Node.Words * second + Node.Parent] ^ parent);
        const weak =
          (forest[Node.Words * anchor + Node.Weight] - level) |
          (forest[Node.Words * first + Node.Weight] - level) |
          (forest[Node.Words * second + Node.Weight] - level);
        if ((apart | (weak >> 31)) === 0) continue;
        connect(forest, numbers, first, anchor, level);
        connect(forest, numbers, second, anchor, level);
      } while ((entry & Entry.First) === 0);
    }
  }
}

/** The minimum, without a branch that would be mispredicted half the time. */
function lesser(a: number, b: number): number {
  return (b + ((a - b) & ((a - b) >> 31))) | 0;
}

const connectPart = defineKernel(import.meta.url, function* connectPart(job: ConnectJob): Steps<void> {
  yield* clear(job.forests[job.part]);
  yield* forEachStart(job, new BloomConnector(job));
});

/** Bytes for each thread. */
export function connectingBytes(edges: number, ends: number, maxDegree: number): number {
  return 4 * Node.Words * edges + 4 * Best.Words * ends + wedgeSpaceBytes(ends, maxDegree);
}

/** `numbers` are the bitruss numbers of the candidate's edges, all at least 1. The caller frees the forest. */
export async function connectBlooms(
  run: Run,
  candidate: Candidate,
  numbers: Int32Array,
): Promise<Int32Array> {
  const { memory, team, meter } = run;
  const { edges, ends, maxDegree } = candidate;
  const parts = memory.threadsWithin(team.size, connectingBytes(edges, ends, maxDegree));
  const forests = Array.from({ length: parts }, () => memory.ints(Node.Words * edges));
  const bests = forests.map(() => memory.ints(Best.Words * ends));
  const spaces = forests.map(() => wedgeSpace(run, candidate));
  meter.track(0.05, 0.7, () => team.claimed());
  await team.spread(
    connectPart,
    { candidate, spaces, numbers, forests, bests },
    wedgeChunks(run, candidate),
    parts,
  );
  meter.track(0.7, 0.7);
  const [forest, ...others] = forests;
  for (const other of others) {
    const merge = (from: number, to: number): void => {
      for (let edge = from; edge < to; edge++) {
        connect(
          forest,
          numbers,
          edge,
          other[Node.Words * edge + Node.Parent],
          other[Node.Words * edge + Node.Weight],
        );
      }
    };
    await team.here(inRanges(0, edges, merge));
  }
  memory.free(...others, ...bests, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  return forest;
}
