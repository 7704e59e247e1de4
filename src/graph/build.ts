// Builds the graph from the spill, a chunk of rows at a time: count the up-lists, fill them, sort them, and
// write each row's edge id back to the spill.

import { claimChunks, clear, defineKernel, type Share, type Steps } from "../runtime/kernel.js";
import { keep } from "../runtime/prefetch.js";
import type { Run } from "../runtime/run.js";
import type { EdgeList } from "../spill/edge-sink.js";
import { chunksOf, claimRows, type Pass, passOver, Row, scanRows, writeRows } from "../spill/spill.js";
import { countsToCursors, ownRange } from "./cursors.js";
import { type Ranking, rankRows, rankVertices } from "./degrees.js";
import { type Graph, lowerBound } from "./graph.js";

interface ListJob extends Pass {
  ranking: Ranking;
  range: [number, number];
  cursors: Int32Array;
  /** Absent when counting. */
  up?: Int32Array;
}

/** Moves the rows that are in the graph to the front; returns their words. */
function keepRanked(ranked: Int32Array, words: number): number {
  let kept = 0;
  for (let at = 0; at < words; at += Row.Words) {
    const target = ranked[at + Row.Lower];
    ranked[kept + Row.Upper] = ranked[at + Row.Upper];
    ranked[kept + Row.Lower] = target;
    kept += Row.Words & ~(target >> 31);
  }
  return kept;
}

function takePlaces(ranked: Int32Array, words: number, cursors: Int32Array): void {
  for (let at = 0; at < words; at += Row.Words) ranked[at + Row.Edge] = cursors[ranked[at + Row.Upper]]++;
}

function place(ranked: Int32Array, words: number, up: Int32Array): void {
  for (let at = 0; at < words; at += Row.Words) up[ranked[at + Row.Edge]] = ranked[at + Row.Lower];
}

const listEdges = defineKernel(import.meta.url, function* listEdges(job: ListJob): Steps<void> {
  if (!job.up) yield* clear(job.cursors);
  const visit = (rows: Int32Array): void => {
    rankRows(job.ranking, rows, rows);
    const words = keepRanked(rows, rows.length);
    takePlaces(rows, words, job.cursors);
    if (job.up) place(rows, words, job.up);
  };
  yield* scanRows(job, visit, ...job.range);
});

const INSERTION_SORT = 24;

function sortSlice({ upStart, up }: Graph, first: number, last: number): void {
  for (let vertex = first; vertex < last; vertex++) {
    const start = upStart[vertex];
    const end = upStart[vertex + 1];
    if (end - start > INSERTION_SORT) {
      up.subarray(start, end).sort();
      continue;
    }
    for (let next = start + 1; next < end; next++) {
      const target = up[next];
      let at = next;
      for (; at > start && up[at - 1] > target; at--) up[at] = up[at - 1];
      up[at] = target;
    }
  }
}

const sortLists = defineKernel(
  import.meta.url,
  function sortLists(job: Share & { graph: Graph }): Steps<void> {
    const { slices } = job.graph;
    return claimChunks(job, (slice) => sortSlice(job.graph, slices[slice], slices[slice + 1]));
  },
);

const LOCATE_WORDS = 256 * Row.Words;

function locate(
  { upStart, up }: Graph,
  rows: Int32Array,
  ranked: Int32Array,
  from: number,
  to: number,
): void {
  for (let at = from; at < to; at += Row.Words) {
    const source = ranked[at + Row.Upper] & ~(ranked[at + Row.Lower] >> 31);
    ranked[at + Row.Upper] = upStart[source];
    ranked[at + Row.Edge] = upStart[source + 1];
  }
  let sum = 0;
  const last = up.length - 1;
  for (let at = from; at < to; at += Row.Words) {
    sum |= up[Math.min(last, (ranked[at + Row.Upper] + ranked[at + Row.Edge]) >> 1)];
  }
  keep(sum);
  for (let at = from; at < to; at += Row.Words) {
    const target = ranked[at + Row.Lower];
    rows[at + Row.Edge] =
      target < 0 ? -1 : lowerBound(up, target, ranked[at + Row.Upper], ranked[at + Row.Edge]);
  }
}

interface LocateJob extends Pass, Share {
  ranking: Ranking;
  graph: Graph;
  given?: Int32Array;
}

/** Returns whether the input gave a number above 0 to an edge that is left out. */
const locateRows = defineKernel(import.meta.url, function* locateRows(job: LocateJob): Steps<boolean> {
  const ranked = new Int32Array(Row.Words * job.chunkRows);
  const { given } = job;
  let contradicted = false;
  yield* claimRows(job, (rows, first) => {
    const numbers = given && rows.slice();
    rankRows(job.ranking, rows, ranked);
    for (let from = 0; from < rows.length; from += LOCATE_WORDS) {
      locate(job.graph, rows, ranked, from, Math.min(from + LOCATE_WORDS, rows.length));
    }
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

export type GraphSize = Pick<Graph, "vertices" | "edges" | "maxDegree">;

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
  const later = options.needs({ vertices, edges, maxDegree });
  memory.require(8 * edges + Math.max(0, later - passing), `this graph of ${list.spill.rows} edges`);
  const up = memory.ints(edges, "high");
  const numbers = memory.ints(edges, "high");
  meter.track(0.5, 0.5);
  await Promise.all(jobs.map((job) => team.run(listEdges, { ...job, up })));
  memory.free(...cursors);

  const slices = cutSlices(upStart, edges, 16 * run.tuning.chunkEdges);
  const graph = { vertices, edges, upStart, up, maxDegree, slices };
  meter.track(0.65, 0.75, () => team.claimed());
  await team.spread(sortLists, { graph }, slices.length - 1);
  meter.track(0.75, 1, () => team.claimed());
  const given = options.keepGiven ? numbers : undefined;
  const located = await team.spread(locateRows, { ...pass, ranking, graph, given }, chunksOf(pass));
  memory.free(ranking.rank);
  return { graph, numbers, contradicted: located.includes(true) };
}
