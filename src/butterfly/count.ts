// Vertex-priority butterfly counting. Each wedge of a bloom of size k is in k − 1 butterflies, and so are both its
// edges. A thread adds to supports of its own if the budget has room for them; else it shares, with atomics.
// A support is below the number of edges, so it fits 32 bits.

import { candidateBytes, extract, type Selection } from "../graph/candidate.js";
import type { Candidate } from "../graph/candidate.loops.js";
import { compiled } from "../runtime/compiled.js";
import { clear, defineKernel, inRanges, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { countStarts } from "./count.loops.js";
import { creditHubWedges, sizeHubWedges, sumHubRows } from "./count-hubs.loops.js";
import { chooseHubs, type HubShare, inHubRanges } from "./hubs.js";
import { rowOf } from "./hubs.loops.js";
import { forEachChunk, type WedgeJob, wedgeChunks, wedgeSpace, wedgeSpaceBytes } from "./wedges.js";
import type { WedgeTotals } from "./wedges.loops.js";

interface Counted extends WedgeTotals {
  /** By the candidate's edge id; an edge's support is the sum over these arrays. The caller frees them. */
  supports: Int32Array[];
}

const loops = compiled({ sizeHubWedges, sumHubRows, creditHubWedges, countStarts });

/** Rows of the hubs' table that are summed between two yields. */
const HUB_ROWS = 32;

function noWedges(): WedgeTotals {
  return { wedges: 0, bloomWedges: 0, startWedges: 0 };
}

const sizeHubPart = defineKernel(
  import.meta.url,
  function* sizeHubPart(job: HubShare & { sizes: Int32Array }): Steps<void> {
    yield* clear(job.sizes);
    yield* inHubRanges(job, (from, to) => loops.sizeHubWedges(job.candidate, from, to, job.sizes));
  },
);

/** Each thread sizes its share of the hubs' blooms in a table of its own; the sums are left in the first. */
async function sizeHubBlooms(
  { team }: Run,
  candidate: Candidate,
  tables: Int32Array[],
): Promise<WedgeTotals> {
  const { hubs } = candidate;
  const totals = noWedges();
  if (hubs === 0) return totals;
  const parts = tables.length;
  await Promise.all(tables.map((sizes, part) => team.run(sizeHubPart, { candidate, part, parts, sizes })));
  await team.here(inRanges(1, hubs, (from, to) => loops.sumHubRows(tables, from, to, totals), HUB_ROWS));
  return totals;
}

const creditHubPart = defineKernel(
  import.meta.url,
  function* creditHubPart(job: HubShare & { sizes: Int32Array; support: Int32Array }): Steps<void> {
    const { candidate, sizes, support } = job;
    yield* clear(support);
    yield* inHubRanges(job, (from, to) => loops.creditHubWedges(candidate, from, to, sizes, support));
  },
);

const countPart = defineKernel(
  import.meta.url,
  function* countPart(job: WedgeJob & { supports: Int32Array[] }): Steps<WedgeTotals> {
    const { part, supports, spaces } = job;
    const own = part % supports.length;
    const shared = Number(own + supports.length < spaces.length);
    const totals = noWedges();
    yield* forEachChunk(job, (walk) => loops.countStarts(walk, supports[own], shared, totals));
    return totals;
  },
);

/** Bytes for each thread that counts, with no hubs. */
export function countingBytes(edges: number, ends: number, maxDegree: number): number {
  return 4 * edges + wedgeSpaceBytes(ends, maxDegree);
}

/** The candidate, with as many hubs as counting it has room for. */
export function extractToCount(run: Run, selection: Selection): Promise<Candidate> {
  const { edges } = selection;
  const { ends, maxDegree } = selection.graph;
  const needed = candidateBytes(selection.graph, edges) + countingBytes(edges, ends, maxDegree);
  return extract(run, selection, { hubs: chooseHubs(run, selection, run.memory.available - needed) });
}

/** Takes time in proportion to the wedges, on as many threads as the budget has room for. */
export async function countSupports(run: Run, candidate: Candidate): Promise<Counted> {
  const { memory, team } = run;
  const { edges, ends, hubs, maxDegree } = candidate;
  const walking = wedgeSpaceBytes(ends, maxDegree) + 4 * rowOf(hubs);
  const owners = memory.threadsWithin(Math.min(team.size, run.tuning.supportArrays), 4 * edges + walking);
  const supports = Array.from({ length: owners }, () => memory.ints(edges));
  const parts = Math.max(owners, memory.threadsWithin(team.size, walking, 0.9));
  const spaces = Array.from({ length: parts }, () => wedgeSpace(run, candidate));
  const tables = spaces.map(() => memory.ints(rowOf(hubs), "high"));
  const ofHubs = await sizeHubBlooms(run, candidate, tables);
  await Promise.all(
    supports.map((support, part) =>
      team.run(creditHubPart, { candidate, part, parts: owners, sizes: tables[0], support }),
    ),
  );
  const job = { candidate, spaces, supports };
  const totals = [ofHubs, ...(await team.spread(countPart, job, wedgeChunks(run, candidate), parts))];
  memory.free(...tables, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  return {
    supports,
    wedges: totals.reduce((sum, part) => sum + part.wedges, 0),
    bloomWedges: totals.reduce((sum, part) => sum + part.bloomWedges, 0),
    startWedges: Math.max(...totals.map((part) => part.startWedges)),
  };
}
