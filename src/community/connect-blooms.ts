// Connects edges through blooms, not butterfly by butterfly. A wedge's level is the lower bitruss number of its
// two edges. In the k-bitruss a bloom keeps its wedges of level k or more, and if those are two or more, all their
// edges are connected. So it is enough to connect each wedge to the bloom's best one, at its own level or that of
// the second best, whichever is lower. Each thread grows a forest of its own, and these are then merged in pairs.

import {
  forEachChunk,
  type WedgeJob,
  wedgeChunks,
  wedgeSpace,
  wedgeSpaceBytes,
} from "../butterfly/wedges.js";
import type { Candidate } from "../graph/candidate/candidate.loops.js";
import type { Run } from "../runtime/run.js";
import { clear, defineTask, inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { Best, connectStarts } from "./connect-blooms.loops.js";
import { mergeForest, Node } from "./forest.loops.js";

interface ConnectJob extends WedgeJob {
  numbers: Int32Array;
  forests: Int32Array[];
  bests: Int32Array[];
}

const loops = compiled({ connectStarts, mergeForest });

const connectPart = defineTask(import.meta.url, function* connectPart(job: ConnectJob): Steps<void> {
  const connecting = { numbers: job.numbers, forest: job.forests[job.part], best: job.bests[job.part] };
  yield* clear(connecting.forest);
  yield* forEachChunk(job, (walk) => loops.connectStarts(walk, connecting));
});

interface MergeJob {
  forest: Int32Array;
  other: Int32Array;
  numbers: Int32Array;
  edges: number;
}

const mergePair = defineTask(import.meta.url, function mergePair(job: MergeJob): Steps<void> {
  return inRanges(0, job.edges, (from, to) =>
    loops.mergeForest(job.forest, job.numbers, job.other, from, to),
  );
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
  for (let left = parts; left > 1; left -= left >> 1) {
    const merged = forests.slice(left - (left >> 1), left);
    await Promise.all(
      merged.map((other, at) => team.run(mergePair, { forest: forests[at], other, numbers, edges })),
    );
  }
  const [forest, ...others] = forests;
  memory.free(...others, ...bests, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  return forest;
}
