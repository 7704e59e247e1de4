// Builds the graph from the spill, a chunk of rows at a time: count the up-lists, fill them, sort them, and
// write each row's edge id back to the spill.

import { compiled } from "../runtime/compiled.js";
import { claimChunks, clear, defineKernel, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import type { EdgeList } from "../spill/edge-sink.js";
import { Row } from "../spill/row.js";
import { SEED } from "../spill/seed.js";
import { chunksOf, claimRows, type Pass, passOver, scanRows, writeRows } from "../spill/spill.js";
import { countUp, fillUp, locateEdges, sortUpLists } from "./build.loops.js";
import { countsToCursors, ownRange } from "./cursors.js";
import { type Ranking, rankVertices } from "./degrees.js";
import type { Graph } from "./graph.js";
import { openIfTight, saveUpLists } from "./lending.js";
import { lowerBound } from "./up-lists.js";

interface ListJob extends Pass {
  ranking: Ranking;
  range: [number, number];
  cursors: Int32Array;
  /** Absent when counting. */
  up?: Int32Array;
}

const loops = compiled({ countUp, fillUp, sortUpLists, locateEdges });

const listEdges = defineKernel(import.meta.url, function* listEdges(job: ListJob): Steps<void> {
  const { ranking, cursors, up } = job;
  if (!up) yield* clear(cursors);
  const visit = (rows: Int32Array): void =>
    up
      ? loops.fillUp(ranking, rows, rows.length, cursors, up)
      : loops.countUp(ranking, rows, rows.length, cursors);
  yield* scanRows(job, visit, ...job.range);
});

const sortLists = defineKernel(
  import.meta.url,
  function sortLists(job: Share & { graph: Graph }): Steps<void> {
    const { slices } = job.graph;
    return claimChunks(job, (slice) => loops.sortUpLists(job.graph, slices[slice], slices[slice + 1], SEED));
  },
);

interface LocateJob extends Pass, Share {
  ranking: Ranking;
  graph: Graph;
  given?: Int32Array;
}

/** Returns whether the input gave a number above 0 to an edge that is left out. */
const locateRows = defineKernel(import.meta.url, function* locateRows(job: LocateJob): Steps<boolean> {
  const { given } = job;
  let contradicted = false;
  yield* claimRows(job, (rows, first) => {
    const numbers = given && rows.slice();
    loops.locateEdges(job.graph, job.ranking, rows, rows.length);
    for (let at = Row.Edge; numbers && at < rows.length; at += Row.Words) {
      if (rows[at] >= 0) given[rows[at]] = numbers[at];
      else contradicted ||= numbers[at] > 0;
    }
    writeRows(job.spill, first, rows);
  });
  return contradicted;
});

function cutSlices(upStart: Int32Array, edges: number, size: number): Int32Array {
  const vertices = upStart.length - 1;
  // Even with no edges there is a slice, since every vertex must be in one.
  const slices = new Int32Array(Math.max(1, Math.ceil(edges / size)) + 1);
  for (let slice = 1; slice < slices.length; slice++) {
    slices[slice] = lowerBound(upStart, Math.min(edges, slice * size), 0, vertices);
  }
  slices[slices.length - 1] = vertices;
  return slices;
}

export type GraphSize = Pick<Graph, "vertices" | "edges" | "maxDegree" | "saved">;

interface BuildOptions {
  /** Bytes that the caller will need beside the graph; the run is refused before the work if they are not there. */
  needs(size: GraphSize): number;
  /** Keep the numbers that the input gave its edges. */
  keepGiven?: boolean;
}

export interface BuiltGraph {
  graph: Graph;
  /** An array by edge id: the given numbers if they were kept, else the caller's to fill. */
  numbers: Int32Array;
  /** A given number is above 0 though its edge can be in no butterfly. */
  contradicted: boolean;
}

export async function buildGraph(run: Run, list: EdgeList, options: BuildOptions): Promise<BuiltGraph> {
  const { memory, team, meter } = run;
  meter.track(0.3, 0.3);
  const ranking = await rankVertices(run, list);
  const { vertices, maxDegree } = ranking;
  const pass = passOver(run, list.spill);
  const upStart = memory.ints(vertices + 1, "high");
  const parts = memory.threadsWithin(team.size, 4 * vertices, 0.25);
  const jobs = Array.from({ length: parts }, (_, part) => ({
    ...pass,
    ranking,
    range: ownRange(list.spill.rows, part, parts),
    cursors: memory.ints(vertices),
  }));
  const cursors = jobs.map((job) => job.cursors);
  meter.track(0.4, 0.4);
  await Promise.all(jobs.map((job) => team.run(listEdges, job)));
  const edges = await team.here(countsToCursors(cursors, upStart));

  const passing = ranking.rank.byteLength + parts * 4 * vertices;
  const saved = openIfTight(run, list.spill, edges, memory.available + passing - 8 * edges);
  const later = options.needs({ vertices, edges, maxDegree, saved });
  memory.require(8 * edges + Math.max(0, later - passing), `this graph of ${list.spill.rows} edges`);
  const up = memory.ints(edges, "high");
  const numbers = memory.ints(edges, "high");
  meter.track(0.5, 0.5);
  await Promise.all(jobs.map((job) => team.run(listEdges, { ...job, up })));
  memory.free(...cursors);

  const slices = cutSlices(upStart, edges, 16 * run.tuning.chunkEdges);
  const graph = { vertices, edges, upStart, up, maxDegree, slices, saved };
  meter.track(0.65, 0.75, () => team.claimed());
  await team.spread(sortLists, { graph }, slices.length - 1);
  meter.track(0.75, 1, () => team.claimed());
  const given = options.keepGiven ? numbers : undefined;
  const located = await team.spread(locateRows, { ...pass, ranking, graph, given }, chunksOf(pass));
  memory.free(ranking.rank);
  await team.here(saveUpLists(graph));
  return { graph, numbers, contradicted: located.includes(true) };
}
