// Vertex-priority butterfly counting. Each wedge of a bloom of size k is in k − 1 butterflies, and so are both its
// edges. A thread adds to supports of its own if the budget has room for them; else it shares, with atomics.
// A support is below the number of edges, so it fits 32 bits.

import { candidateBytes, extract, type Selection } from "../graph/candidate/candidate.js";
import type { Candidate } from "../graph/candidate/candidate.loops.js";
import type { GraphSize } from "../graph/graph.js";
import { listFileOf } from "../graph/list-file.js";
import type { Run } from "../runtime/run.js";
import { claimRanges, clear, defineTask, rangesIn, type Share, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { countStarts } from "./count.loops.js";
import { creditHubWedges, sizeHubWedges, sumHubRows } from "./count-hubs.loops.js";
import { chooseHubs, claimHubRanges, type HubShare, hubRanges } from "./hubs.js";
import { rowOf } from "./hubs.loops.js";
import { type Supports, takeSupports } from "./supports.js";
import { forEachChunk, type WedgeJob, wedgeChunks, wedgeSpace, wedgeSpaceBytes } from "./wedges.js";
import type { WedgeTotals } from "./wedges.loops.js";

interface Counted extends WedgeTotals {
  supports: Supports;
}

const loops = compiled({ sizeHubWedges, sumHubRows, creditHubWedges, countStarts });

/** Rows of the hubs' tables that a thread sums at a time. */
const HUB_ROWS = 32;

/** For progress: about the shares of a pass that are gone before each of its three steps, and after the last. */
const STEPS = [0, 0.2, 0.45, 1];

type OnStep = (from: number, to: number) => void;

function noWedges(): WedgeTotals {
  return { wedges: 0, bloomWedges: 0, startWedges: 0 };
}

interface SupportJob extends HubShare {
  /** One for each thread, or fewer. */
  supports: Int32Array[];
  /** One for each thread. */
  tables: Int32Array[];
}

/** The array that a thread adds to, and 1 if others do too. */
function arrayOf({ part, supports, tables }: SupportJob): [support: Int32Array, shared: number] {
  const own = part % supports.length;
  return [supports[own], Number(own + supports.length < tables.length)];
}

/** Clears the supports as well. */
const sizeHubPart = defineTask(import.meta.url, function* sizeHubPart(job: SupportJob): Steps<void> {
  const { part, supports, tables, candidate } = job;
  if (part < supports.length) yield* clear(supports[part]);
  yield* clear(tables[part]);
  yield* claimHubRanges(job, (from, to) => loops.sizeHubWedges(candidate, from, to, tables[part]));
});

const sumHubPart = defineTask(
  import.meta.url,
  function* sumHubPart(job: Share & { tables: Int32Array[]; hubs: number }): Steps<WedgeTotals> {
    const totals = noWedges();
    yield* claimRanges(job, job.hubs, (from, to) => loops.sumHubRows(job.tables, from, to, totals), HUB_ROWS);
    return totals;
  },
);

const creditHubPart = defineTask(import.meta.url, function creditHubPart(job: SupportJob): Steps<void> {
  return claimHubRanges(job, (from, to) =>
    loops.creditHubWedges(job.candidate, from, to, job.tables[0], ...arrayOf(job)),
  );
});

/** Each thread sizes its share of the hubs' blooms in a table of its own; the sums are left in the first. */
async function countHubWedges(
  { team }: Run,
  job: Omit<SupportJob, keyof Share>,
  onStep: OnStep,
): Promise<WedgeTotals[]> {
  const { candidate, tables } = job;
  const ranges = hubRanges(candidate);
  onStep(STEPS[0], ranges > 0 ? STEPS[1] : 0);
  await team.spread(sizeHubPart, job, ranges, tables.length);
  if (ranges === 0) return [];
  const { hubs } = candidate;
  const totals = await team.spread(sumHubPart, { tables, hubs }, rangesIn(hubs, HUB_ROWS));
  onStep(STEPS[1], STEPS[2]);
  await team.spread(creditHubPart, job, ranges, tables.length);
  return totals;
}

const countPart = defineTask(
  import.meta.url,
  function* countPart(job: WedgeJob & SupportJob): Steps<WedgeTotals> {
    const [support, shared] = arrayOf(job);
    const totals = noWedges();
    yield* forEachChunk(job, (walk) => loops.countStarts(walk, support, shared, totals));
    return totals;
  },
);

/** The least beside a candidate of this size: for one thread, with no hubs. */
export function countingBytes({ edges, ends, maxDegree }: GraphSize, onDisk: boolean): number {
  return (onDisk ? 0 : 4 * edges) + wedgeSpaceBytes(ends, maxDegree);
}

/** The candidate, with as many hubs as counting it has room for. */
export function extractToCount(run: Run, selection: Selection): Promise<Candidate> {
  const { graph, edges } = selection;
  const needed =
    candidateBytes(graph, edges) + countingBytes({ ...graph, edges }, listFileOf(graph) !== undefined);
  return extract(run, selection, { hubs: chooseHubs(run, selection, run.memory.available - needed) });
}

/**
 * Takes time in proportion to the wedges, on as many threads as the budget has room for. The bounds are not to be read
 * until they are tightened. `later` is what the caller will need before that, beside one array of supports.
 */
export async function countSupports(
  run: Run,
  selection: Selection,
  candidate: Candidate,
  later = 0,
  onStep: OnStep = () => {},
): Promise<Counted> {
  const { memory, team } = run;
  const { ends, hubs, maxDegree } = candidate;
  const walking = wedgeSpaceBytes(ends, maxDegree) + 4 * rowOf(hubs);
  const supports = await team.here(takeSupports(run, selection, { walking, later }));
  const owners = supports.arrays.length;
  const parts = Math.max(owners, memory.threadsWithin(team.size, walking, 0.9));
  const spaces = Array.from({ length: parts }, () => wedgeSpace(run, candidate));
  const tables = spaces.map(() => memory.ints(rowOf(hubs), "high"));
  const job = { candidate, tables, supports: supports.arrays };
  const ofHubs = await countHubWedges(run, job, onStep);
  onStep(ofHubs.length > 0 ? STEPS[2] : 0, STEPS[3]);
  const totals = [
    ...ofHubs,
    ...(await team.spread(countPart, { ...job, spaces }, wedgeChunks(run, candidate), parts)),
  ];
  memory.free(...tables, ...spaces.flatMap(({ runs, counts }) => [runs, counts]));
  return {
    supports,
    wedges: totals.reduce((sum, part) => sum + part.wedges, 0),
    bloomWedges: totals.reduce((sum, part) => sum + part.bloomWedges, 0),
    startWedges: Math.max(0, ...totals.map((part) => part.startWedges)),
  };
}
