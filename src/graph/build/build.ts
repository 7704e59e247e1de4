// Builds the graph from the spill, a chunk of rows at a time: count the up-lists, fill them, sort them, and
// write each row's edge id back to the spill.

import { type EdgeList, vertexCount } from "../../edges/edge-sink.js";
import { SEED } from "../../edges/seed.js";
import {
  chunksOf,
  claimRows,
  type Pass,
  passOver,
  type Spill,
  scanRows,
  writeRows,
} from "../../edges/spill.js";
import { lowerBound } from "../../runtime/lower-bound.js";
import { MIB } from "../../runtime/memory/sizes.js";
import { type Run, widenFor } from "../../runtime/run.js";
import { claimChunks, clear, defineTask, type Share, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { ownRange, spreadCursors } from "../cursors.js";
import type { Graph, GraphSize } from "../graph.js";
import { moveToDisk, openListFile } from "../list-file.js";
import type { UpLists } from "../up-lists.js";
import { countUp, fillUp, locateEdges, sortUpLists } from "./build.loops.js";
import { markSides, type Ranking, rankVertices } from "./degrees.js";

/** With this many times the least that it needs, a job is faster in a 32-bit memory than with any room in a wide one. */
const ROOMY = 1.6;

interface ListJob extends Pass {
  ranking: Ranking;
  range: [number, number];
  cursors: Int32Array;
}

const loops = compiled({ countUp, fillUp, sortUpLists, locateEdges });

/** Returns the `ends` of its rows. */
const countEdges = defineTask(import.meta.url, function* countEdges(job: ListJob): Steps<number> {
  const { ranking, cursors } = job;
  let ends = 0;
  yield* clear(cursors);
  const visit = (rows: Int32Array): void => {
    ends = Math.max(ends, loops.countUp(ranking, rows, rows.length, cursors));
  };
  yield* scanRows(job, visit, ...job.range);
  return ends;
});

const listEdges = defineTask(
  import.meta.url,
  function listEdges(job: ListJob & { up: Int32Array }): Steps<void> {
    const { ranking, cursors, up } = job;
    return scanRows(job, (rows) => loops.fillUp(ranking, rows, rows.length, cursors, up), ...job.range);
  },
);

const sortLists = defineTask(
  import.meta.url,
  function sortLists(job: Share & { lists: UpLists; slices: Int32Array }): Steps<void> {
    const { lists, slices } = job;
    return claimChunks(job, (slice) => loops.sortUpLists(lists, slices[slice], slices[slice + 1], SEED));
  },
);

const locateRows = defineTask(
  import.meta.url,
  function locateRows(job: Pass & Share & { ranking: Ranking; lists: UpLists }): Steps<void> {
    return claimRows(job, (rows, first) => {
      loops.locateEdges(job.lists, job.ranking, rows, rows.length);
      writeRows(job.spill, first, rows);
    });
  },
);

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

interface BuildOptions {
  /** Bytes that the caller will need beside the graph; the run is refused before the work if they are not there. */
  needs(size: GraphSize, onDisk: boolean): number;
  /** What it may need on top of that. Only the cap that a refusal names allows for it. */
  further(size: GraphSize): number;
  /** More rows of the same edges, which get their edge ids too. */
  repeats?: Spill;
}

export interface BuiltGraph {
  graph: Graph;
  /** A word for each edge, by its id, for the bounds on the bitruss numbers. It is not filled yet. */
  bounds: Int32Array;
}

export async function buildGraph(run: Run, list: EdgeList, options: BuildOptions): Promise<BuiltGraph> {
  const { memory, team, meter } = run;
  meter.track(0.3, 0.3);
  const listBytes = memory.placement.used;
  const forecastFor = (size: GraphSize): void => {
    // Whether a larger cap would keep the up-lists on disk is not known, unless the rows are there.
    const onDisk = list.spill.file !== undefined;
    const graphBytes = 4 * size.vertices + (onDisk ? 4 : 8) * size.edges;
    const building = 8 * size.edges + 8 * size.vertices + 4 * labels;
    const total =
      listBytes + Math.max(building, graphBytes + options.needs(size, onDisk) + options.further(size));
    memory.expect(total + (onDisk ? team.limit * MIB : 0));
  };
  const labels = vertexCount(list);
  const most = Math.min(labels, list.spill.rows);
  forecastFor({ vertices: most, ends: most, edges: list.spill.rows, maxDegree: most / 2 });
  // Half of a large graph's vertices typically have degree 1, and most of the others are in no up-list.
  const likely = { vertices: most / 2, ends: most / 8, edges: list.spill.rows, maxDegree: most / 8 };
  const roomy = ROOMY * options.needs(likely, true) + options.further(likely);
  widenFor(run, likely.edges, 4 * (likely.edges + labels) + roomy);
  const ranking = await rankVertices(run, list);
  const { vertices, maxDegree } = ranking;
  const pass = passOver(run, list.spill);
  const upStart = memory.ints(vertices + 1, "high");
  const sides = await team.here(markSides(run, ranking));
  const parts = memory.threadsWithin(team.size, 4 * vertices, 0.25);
  const jobs = Array.from({ length: parts }, (_, part) => ({
    ...pass,
    ranking,
    range: ownRange(list.spill.rows, part, parts),
    cursors: memory.ints(vertices),
  }));
  const cursors = jobs.map((job) => job.cursors);
  meter.track(0.4, 0.4);
  const ends = Math.max(...(await Promise.all(jobs.map((job) => team.run(countEdges, job)))));
  const edges = await spreadCursors(team, cursors, upStart);
  const size = { vertices, edges, ends, maxDegree };
  const slices = cutSlices(upStart, edges, 16 * run.tuning.chunkEdges);

  const passing = ranking.rank.byteLength + parts * 4 * vertices;
  forecastFor(size);
  const room = memory.available + passing - 8 * edges;
  const tight =
    room < Math.max(run.tuning.tightBytes * edges, options.needs(size, false) + options.further(size));
  // A run that has not needed the disk goes without.
  const listFile = tight && list.spill.file ? openListFile(run, { upStart, slices }) : undefined;
  const more = options.needs(size, listFile !== undefined) - passing - (listFile ? 4 * edges : 0);
  memory.require(8 * edges + Math.max(0, more), `this graph of ${list.spill.rows} edges`);
  // In this order, moving the up-lists to disk leaves no hole.
  const bounds = memory.ints(edges, "high");
  const up = memory.ints(edges, "high");
  meter.track(0.5, 0.5);
  await Promise.all(jobs.map((job) => team.run(listEdges, { ...job, up })));
  memory.free(...cursors);

  const lists = { upStart, up };
  meter.track(0.65, 0.75, () => team.claimed());
  await team.spread(sortLists, { lists, slices }, slices.length - 1);
  meter.track(0.75, 1, () => team.claimed());
  for (const spill of [list.spill, options.repeats].filter((each) => each !== undefined)) {
    const rows = passOver(run, spill);
    await team.spread(locateRows, { ...rows, ranking, lists }, chunksOf(rows));
  }
  memory.free(ranking.rank);
  if (listFile) await team.here(moveToDisk(memory, up, listFile));
  const graph = { ...size, upStart, up: listFile ?? up, sides, slices };
  return { graph, bounds };
}
