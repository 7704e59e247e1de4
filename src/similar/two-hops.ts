// The most similar vertices of many vertices, on all threads: each one's two-hop neighbours are counted, and the best kept.

import type { Spill } from "../edges/spill.js";
import { passOver, scanRows } from "../edges/spill.js";
import type { Neighbours } from "../graph/neighbours.js";
import { degreeOf } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import type { Share, Steps } from "../runtime/threads/task.js";
import { claimRanges, defineTask, rangesIn } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { Match } from "./best.loops.js";
import type { Ranking } from "./ranking.js";
import { placeLevels, rankBatch, type TwoHops } from "./two-hops.loops.js";

const loops = compiled({ rankBatch, placeLevels });

/** Of one batch of vertices. The next is ranked while this one is written. */
const BATCH_MATCHES = 1 << 16;
/** A thread claims vertices that have about this many paths together, on average. */
const CHUNK_PATHS = 1 << 18;

export interface Batch {
  ids: Int32Array;
  counts: Int32Array;
  matches: Int32Array;
}

interface RankJob extends Share, Batch {
  hops: TwoHops[];
  ranking: Ranking;
  chunkVertices: number;
}

const rankChunks = defineTask(import.meta.url, function rankChunks(job: RankJob): Steps<void> {
  const { ids, counts, matches, hops, part } = job;
  const best = { ...job.ranking, matches, degree: 0, start: 0, count: 0, floor: 0 };
  return claimRanges(
    job,
    ids.length,
    (from, to) => loops.rankBatch(hops[part], best, ids, counts, from, to),
    job.chunkVertices,
  );
});

export class SimilarVertices {
  readonly ranking: Ranking;
  private readonly hops: TwoHops[];
  private readonly chunkVertices: number;

  /** `levels` is from `listLevels`. */
  constructor(
    private readonly run: Run,
    private readonly graph: Neighbours,
    levels: Int32Array | undefined,
    side: number,
    ranking: Ranking,
  ) {
    const { memory, team } = run;
    const { start, to, upperCount } = graph;
    const [first, end] = side === 0 ? [0, upperCount] : [upperCount, start.length - 1];
    const vertices = end - first;
    let paths = 0;
    for (let vertex = 0; vertex < start.length - 1; vertex++)
      if (vertex < first || vertex >= end) paths += degreeOf(graph, vertex) ** 2;
    team.hire(paths / 100);
    this.chunkVertices = Math.ceil((CHUNK_PATHS * vertices) / (paths + 1) || 1);
    this.ranking = { ...ranking, top: Math.max(1, Math.min(ranking.top, vertices - 1)) };
    memory.require(
      8 * vertices + 8 * Match.Words * Math.max(BATCH_MATCHES, this.ranking.top),
      "finding similar vertices",
    );
    this.hops = Array.from({ length: memory.threadsWithin(team.size, 8 * vertices, 1 / 2) }, () => ({
      ...{ start, to, levels: levels ?? to, numbered: Number(!!levels), first, vertices },
      shared: memory.zeros(vertices),
      met: memory.ints(vertices + 1),
    }));
  }

  degreeOf(id: number): number {
    return degreeOf(this.graph, this.hops[0].first + id);
  }

  /** A batch is valid until the next is asked for. */
  async *batches(ids: Iterable<number>): AsyncGenerator<Batch> {
    const { run, hops, ranking, chunkVertices } = this;
    const size = Math.ceil(BATCH_MATCHES / ranking.top);
    const rooms = [0, 1].map(() =>
      [size, size, Match.Words * ranking.top * size].map((length) => run.memory.ints(length)),
    );
    const iterator = ids[Symbol.iterator]();
    async function next(): Promise<Batch> {
      const [room, counts, matches] = rooms.reverse()[0];
      let count = 0;
      while (count < size) {
        const step = iterator.next();
        if (step.done) break;
        room[count++] = step.value;
      }
      const batch = { ids: room.subarray(0, count), counts, matches };
      const chunks = rangesIn(count, chunkVertices);
      await run.team.spread(
        rankChunks,
        { ...batch, hops, ranking, chunkVertices },
        chunks,
        Math.min(chunks, hops.length),
      );
      return batch;
    }
    for (let batch = await next(); batch.ids.length > 0; ) {
      const ahead = next();
      ahead.catch(() => {});
      yield batch;
      batch = await ahead;
    }
  }
}

/** The edges' numbers, beside their entries in the lists. */
export async function listLevels(
  run: Run,
  { start, to, upperCount }: Neighbours,
  spill: Spill,
  numbers: Int32Array,
): Promise<Int32Array> {
  const [levels, next] = [run.memory.ints(to.length, "high"), run.memory.ints(start.length)];
  next.set(start);
  await run.team.here(
    scanRows(passOver(run, spill), (rows) =>
      loops.placeLevels(levels, next, numbers, rows, rows.length, upperCount),
    ),
  );
  run.memory.free(next);
  return levels;
}
