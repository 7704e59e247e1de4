// Checks a range of levels at once, by way of their tiers, if those fit the budget.

import { edgesIn, type Histogram } from "../butterfly/histogram.js";
import {
  forEachChunk,
  type WedgeJob,
  wedgeChunks,
  wedgeSpace,
  wedgeSpaceBytes,
} from "../butterfly/wedges.js";
import { candidateBytes, extract, freeCandidate, select } from "../graph/candidate/candidate.js";
import type { Graph } from "../graph/graph.js";
import { MAX_INDEX_BYTES } from "../runtime/limits.js";
import { MIB } from "../runtime/memory/sizes.js";
import type { Run } from "../runtime/run.js";
import { clear, defineTask, inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { Count, Found, listTiers, Tier, type TierLister } from "./list-tiers.loops.js";
import { linkTiers, numberEdges, queueWeak, type Removal, sumCounts, visitTiers } from "./remove.loops.js";

/** What a check tells of each edge of its levels, by its id in the graph. */
export interface Findings {
  /** It has fewer butterflies than its level, before anything is removed. */
  short(edge: number): void;
  /** It was not removed. */
  stays(edge: number): void;
}

/** What an edge of the levels takes: its level, origin, excess and first link; and for each thread its counts. */
const BYTES_PER_ID = 16;
const COUNT_BYTES = 4 * Count.Words;
/** Of what is free: for the wedges of the threads' start vertices; and of the rest for tiers, which leaves room for their links. */
const SHARE = { found: 1 / 4, tiers: 1 / 2 };

const loops = compiled({ numberEdges, listTiers, sumCounts, linkTiers, queueWeak, visitTiers });

const listPart = defineTask(
  import.meta.url,
  function* listPart(job: WedgeJob & { listers: TierLister[] }): Steps<TierLister["top"]> {
    const lister = job.listers[job.part];
    yield* clear(lister.counts);
    yield* clear(lister.slots);
    yield* forEachChunk(job, (walk) => {
      loops.listTiers(walk, lister);
      if (lister.overflowed) Atomics.store(job.cursor, 0, job.chunks);
    });
    return lister.overflowed ? -1 : lister.top;
  },
);

const linkPart = defineTask(
  import.meta.url,
  function* linkPart(job: Removal & { counts: Int32Array; from: number; to: number }): Steps<void> {
    for (let tier = job.from; tier < job.to; yield)
      tier = loops.linkTiers(job, job.counts, tier, Math.min(job.to, tier + (1 << 16)));
  },
);

/** `from` and `to` are ids at which levels begin. Levels share no tier, so no two threads meet. */
const removePart = defineTask(
  import.meta.url,
  function* removePart(job: Removal & { from: number; to: number }): Steps<void> {
    yield* inRanges(job.from, job.to, (from, to) => loops.queueWeak(job, from, to), 1 << 10);
    for (; job.head !== Tier.NotQueued; yield) loops.visitTiers(job);
  },
);

/** `claimed` has the levels to check. Returns the share of the room for tiers that they took; or Infinity, with nothing found, if they did not fit. */
export async function checkLevels(
  run: Run,
  graph: Graph,
  claims: Int32Array,
  claimed: Histogram,
  findings: Findings,
): Promise<number> {
  const { memory, team, tuning } = run;
  const { levels } = claimed;
  const selection = await select(run, graph, claims, levels[0]);
  const ids = 1 + edgesIn(claimed);
  const forThread = COUNT_BYTES * ids + 4 * graph.ends + wedgeSpaceBytes(graph.ends, graph.maxDegree);
  const least =
    candidateBytes(graph, selection.edges) +
    4 * selection.edges +
    BYTES_PER_ID * ids +
    8 * levels.length +
    forThread +
    MIB;
  if (!memory.fits(least)) return Number.POSITIVE_INFINITY;
  const held: Int32Array[] = [];
  const ints = (length: number): Int32Array => held[held.push(memory.ints(Math.floor(length), "high")) - 1];
  const numbering = {
    claims,
    levels: ints(levels.length),
    levelCount: levels.length,
    levelEnds: ints(levels.length),
    ids: ints(selection.edges),
    edges: 0,
    levelOf: ints(ids),
    origin: ints(ids),
  };
  numbering.levels.set(levels);
  for (let at = 0, id = 1; at < levels.length; id += claimed.edges[at++]) numbering.levelEnds[at] = id;
  await team.here(inRanges(0, claims.length, (from, to) => loops.numberEdges(numbering, from, to)));
  const [excess, linkStart] = [ints(ids), ints(ids + 1)];

  const candidate = await extract(run, selection);
  const parts = memory.threadsWithin(team.size, forThread, 1 / 2);
  const spaces = Array.from({ length: parts }, () => wedgeSpace(run, candidate));
  const own = spaces.map(() => ({ counts: ints(Count.Words * ids), slots: ints(candidate.ends) }));
  const room = (share: number): number =>
    Math.floor((share * memory.grant(Math.min(tuning.indexBytes, MAX_INDEX_BYTES))) / 4 / parts);
  const foundWords =
    Found.Words * (1 + Math.min(candidate.edges, Math.floor(room(SHARE.found) / Found.Words / 2)));
  const buffers = spaces.map(() => ({
    found: memory.ints(foundWords),
    spare: memory.ints(foundWords),
    lastFound: foundWords - Found.Words,
  }));
  const words = room(SHARE.tiers);
  const tiers = memory.ints(parts * words);
  const shared = {
    ids: numbering.ids,
    levelOf: numbering.levelOf,
    levelEnds: numbering.levelEnds,
    levelBits: 32 - Math.clz32(levels.length - 1),
    tiers,
    overflowed: 0,
  };
  const listers = own.map((arrays, part) => ({
    ...shared,
    ...arrays,
    ...buffers[part],
    top: part * words,
    limit: (part + 1) * words,
  }));
  const tops = await team.spread(
    listPart,
    { candidate, spaces, listers },
    wedgeChunks(run, candidate),
    parts,
  );
  freeCandidate(run, candidate);
  memory.free(
    ...spaces.flatMap(({ runs, counts }) => [runs, counts]),
    ...buffers.flatMap(({ found, spare }) => [found, spare]),
  );
  if (tops.includes(-1)) {
    memory.free(tiers, ...held);
    return Number.POSITIVE_INFINITY;
  }

  const counts = own.map((arrays) => arrays.counts);
  const removal = { excess, linkStart, links: tiers, tiers, head: Tier.NotQueued as number, tail: 0 };
  [excess[0], linkStart[1]] = [0, 0];
  await team.here(inRanges(1, ids, (from, to) => loops.sumCounts(removal, numbering, counts, from, to)));
  const report = (holds: (excess: number) => boolean, tell: (edge: number) => void): Promise<void> =>
    team.here(
      inRanges(1, ids, (from, to) => {
        for (let id = from; id < to; id++) if (holds(excess[id])) tell(numbering.origin[id]);
      }),
    );
  await report((left) => left < -1, findings.short);
  removal.links = ints(linkStart[ids]);
  await Promise.all(
    tops.map((to, part) => team.run(linkPart, { ...removal, counts: counts[part], from: part * words, to })),
  );

  // Whole levels, with enough links to repay a task, and few enough to stay in cache.
  const cuts = [1];
  for (const end of numbering.levelEnds)
    if (end === ids || linkStart[end] - linkStart[cuts[cuts.length - 1]] > 1 << 17) cuts.push(end);
  await Promise.all(
    cuts
      .slice(1)
      .map((to, at) => ({ ...removal, from: cuts[at], to }))
      .reverse()
      .map((job) => team.run(removePart, job)),
  );
  await report((left) => left >= 0, findings.stays);
  memory.free(tiers, ...held);
  return Math.max(...tops.map((top, part) => top / Math.max(1, words) - part));
}
