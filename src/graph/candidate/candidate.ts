// The candidate subgraph at ε: the edges whose bound is at least ε, copied out in order and so with compact ids,
// in the form that wedge enumeration reads. Vertices keep their ranks.

import type { Run } from "../../runtime/run.js";
import { accumulate } from "../../runtime/threads/scan.js";
import { claimChunks, defineTask, type Share, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import type { Graph, GraphSize } from "../graph.js";
import { borrowLists } from "../list-file.js";
import type { UpLists } from "../up-lists.js";
import {
  type Candidate,
  copyLists,
  countAtLeast,
  listOpen,
  type Slice,
  type Thresholds,
} from "./candidate.loops.js";
import { listDownEdges } from "./down-lists.js";

/** Which edges a candidate has. It holds as long as no bound crosses either threshold. */
export interface Selection extends Thresholds {
  graph: Graph;
  edges: number;
  openEdges: number;
  /** For each slice of the graph, the candidate's edges before it, and the open ones among those. */
  edgesBefore: Int32Array;
  openBefore: Int32Array;
}

/** The most that one with this many of a graph's edges can take. */
export function candidateBytes(graph: GraphSize, edges = graph.edges): number {
  return 8 * edges + 4 * (graph.vertices + graph.ends);
}

const loops = compiled({ countAtLeast, copyLists, listOpen });

export function sliceOf({ graph, edgesBefore }: Selection, slice: number): Slice {
  const { slices } = graph;
  return {
    first: slices[slice],
    last: slices[slice + 1],
    from: edgesBefore[slice],
    to: edgesBefore[slice + 1],
  };
}

/** A zero for each slice and one more, which all threads can write. */
export function sliceTally({ slices }: Graph): Int32Array {
  return new Int32Array(new SharedArrayBuffer(slices.byteLength));
}

const tallySlices = defineTask(import.meta.url, function tallySlices(job: Share & Selection): Steps<void> {
  const { upStart, slices } = job.graph;
  return claimChunks(job, (slice) => {
    const [from, to] = [upStart[slices[slice]], upStart[slices[slice + 1]]];
    const edges = loops.countAtLeast(job.bounds, from, to, job.epsilon);
    job.edgesBefore[slice + 1] = edges;
    job.openBefore[slice + 1] =
      edges === 0 || job.closedFrom === UNBOUNDED
        ? edges
        : edges - loops.countAtLeast(job.bounds, from, to, job.closedFrom);
  });
});

/** Bounds are below this, so at this threshold no edge is closed. */
export const UNBOUNDED = 0x7fffffff;

export async function select(
  run: Run,
  graph: Graph,
  bounds: Int32Array,
  epsilon: number,
  closedFrom = UNBOUNDED,
): Promise<Selection> {
  const [edgesBefore, openBefore] = [sliceTally(graph), sliceTally(graph)];
  const selection = { graph, bounds, epsilon, closedFrom, edges: 0, openEdges: 0, edgesBefore, openBefore };
  await run.team.spread(tallySlices, selection, graph.slices.length - 1);
  return { ...selection, edges: accumulate(edgesBefore), openEdges: accumulate(openBefore) };
}

interface CopyJob extends Share, UpLists {
  selection: Selection;
  origin?: Int32Array;
}

const copySlices = defineTask(import.meta.url, function* copySlices(job: CopyJob): Steps<number> {
  const { selection, origin } = job;
  const { graph, openBefore } = selection;
  let ends = 0;
  yield* claimChunks(job, (slice) => {
    const lists = borrowLists(graph, slice, job.part);
    ends = Math.max(ends, loops.copyLists(lists, selection, sliceOf(selection, slice), job));
    const edge = graph.upStart[graph.slices[slice]];
    if (origin) loops.listOpen(selection, edge, origin, openBefore[slice] + 1, openBefore[slice + 1] + 1);
  });
  return ends;
});

interface ExtractOptions {
  /** The most hubs to have. */
  hubs?: number;
  /** Receives the graph's ids of the open edges, from its element 1 on. */
  origin?: Int32Array;
}

export async function extract(
  run: Run,
  selection: Selection,
  options: ExtractOptions = {},
): Promise<Candidate> {
  const { memory, team } = run;
  const { graph, edges } = selection;
  const wholeStart = memory.ints(graph.vertices + 1, "high");
  const up = memory.ints(edges, "high");
  wholeStart[graph.vertices] = edges;
  const copy = { selection, upStart: wholeStart, up, origin: options.origin };
  const ends = Math.max(0, ...(await team.spread(copySlices, copy, graph.slices.length - 1)));
  let vertices = graph.vertices;
  for (let step = 1 << 29; step > 0; step >>= 1) {
    if (vertices - step >= ends && wholeStart[vertices - step] === edges) vertices -= step;
  }

  const hubs = Math.min(ends, options.hubs ?? 0);
  const { downStart, down } = await listDownEdges(run, { up, ends, hubs });
  return {
    vertices,
    edges,
    maxDegree: graph.maxDegree,
    ends,
    hubs,
    upStart: wholeStart,
    up,
    downStart,
    down,
  };
}

export function freeCandidate({ memory }: Run, { upStart, up, downStart, down }: Candidate): void {
  memory.free(upStart, up, downStart, down);
}
