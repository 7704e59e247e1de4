// The candidate subgraph at ε: the edges whose bound is at least ε, copied out in order and so with compact ids,
// in the form that wedge enumeration reads. Vertices keep their ranks.

import { claimChunks, defineKernel, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import type { GraphSize } from "./build.js";
import { listDownEdges } from "./down-lists.js";
import { Entry } from "./entry.js";
import type { Graph } from "./graph.js";

const FAR_ENTRIES = 11;

/** Which edges a candidate has. It holds as long as no bound crosses either threshold. */
export interface Selection {
  graph: Graph;
  bounds: Int32Array;
  epsilon: number;
  /** Edges with a bound of at least this are closed; the others are open. */
  closedFrom: number;
  edges: number;
  openEdges: number;
  /** For each slice of the graph, the candidate's edges before it, and the open ones among those. */
  edgesBefore: Int32Array;
  openBefore: Int32Array;
}

export interface Candidate {
  vertices: number;
  edges: number;
  maxDegree: number;
  /** No vertex from this rank on is in an up-list, so none is the end of a wedge. */
  ends: number;
  /** The vertices before this rank have their wedges taken from the up-lists alone, and so have no down-lists. */
  hubs: number;
  upStart: Int32Array;
  up: Int32Array;
  /** For each vertex, the edges that point up at it, except the first of an up-list, which starts no wedge. */
  downStart: Int32Array;
  down: Int32Array;
}

/** The most that it can take. */
export function candidateBytes({ vertices, edges }: Omit<GraphSize, "maxDegree">): number {
  return 8 * edges + 8 * vertices;
}

function countAtLeast(bounds: Int32Array, from: number, to: number, least: number): number {
  let count = 0;
  for (let edge = from; edge < to; edge++) count += (least - 1 - bounds[edge]) >>> 31;
  return count;
}

const tallySlices = defineKernel(import.meta.url, function tallySlices(job: Share & Selection): Steps<void> {
  const { upStart, slices } = job.graph;
  return claimChunks(job, (slice) => {
    const [from, to] = [upStart[slices[slice]], upStart[slices[slice + 1]]];
    const edges = countAtLeast(job.bounds, from, to, job.epsilon);
    job.edgesBefore[slice + 1] = edges;
    job.openBefore[slice + 1] =
      edges === 0 || job.closedFrom === UNBOUNDED
        ? edges
        : edges - countAtLeast(job.bounds, from, to, job.closedFrom);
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
  const slices = graph.slices.length - 1;
  const tally = (): Int32Array => new Int32Array(new SharedArrayBuffer(4 * (slices + 1)));
  const [edgesBefore, openBefore] = [tally(), tally()];
  const selection = { graph, bounds, epsilon, closedFrom, edges: 0, openEdges: 0, edgesBefore, openBefore };
  await run.team.spread(tallySlices, selection, slices);
  for (let slice = 0; slice < slices; slice++) {
    edgesBefore[slice + 1] += edgesBefore[slice];
    openBefore[slice + 1] += openBefore[slice];
  }
  return { ...selection, edges: edgesBefore[slices], openEdges: openBefore[slices] };
}

interface CopyJob extends Share {
  selection: Selection;
  upStart: Int32Array;
  up: Int32Array;
  origin?: Int32Array;
}

/** Returns the highest rank in the copied up-lists, plus one. */
function copySlice(selection: Selection, upStart: Int32Array, up: Int32Array, slice: number): number {
  const { graph, bounds, epsilon, closedFrom } = selection;
  const { upStart: wholeStart, up: whole } = graph;
  const last = graph.slices[slice + 1];
  const stop = selection.edgesBefore[slice + 1];
  let at = selection.edgesBefore[slice];
  let ends = 0;
  let vertex = graph.slices[slice];
  for (let edge = wholeStart[vertex]; vertex < last; vertex++) {
    const start = at;
    upStart[vertex] = start;
    // Every edge is written, and only those that belong move `at` on: no branch depends on a bound.
    for (const end = wholeStart[vertex + 1]; edge < end && at < stop; edge++) {
      const bound = bounds[edge];
      const open = ((bound - closedFrom) >> 31) & Entry.Open;
      const far = ((start + FAR_ENTRIES - at) >> 31) & Entry.Far;
      up[at] = (whole[edge] << Entry.Shift) | far | open | ((at - start - 1) >>> 31);
      at += (epsilon - 1 - bound) >>> 31;
    }
    if (at > start) ends = Math.max(ends, (up[at - 1] >>> Entry.Shift) + 1);
  }
  return ends;
}

function listOpen(selection: Selection, origin: Int32Array, slice: number): void {
  const { graph, bounds, epsilon, closedFrom } = selection;
  const stop = selection.openBefore[slice + 1] + 1;
  let edge = graph.upStart[graph.slices[slice]];
  for (let at = selection.openBefore[slice] + 1; at < stop; edge++) {
    origin[at] = edge;
    at += ((epsilon - 1 - bounds[edge]) & (bounds[edge] - closedFrom)) >>> 31;
  }
}

const copySlices = defineKernel(import.meta.url, function* copySlices(job: CopyJob): Steps<number> {
  let ends = 0;
  yield* claimChunks(job, (slice) => {
    ends = Math.max(ends, copySlice(job.selection, job.upStart, job.up, slice));
    if (job.origin) listOpen(job.selection, job.origin, slice);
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
  const { downStart, down } = await listDownEdges(run, { up, vertices, ends, hubs });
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

export function freeCandidate(run: Run, { upStart, up, downStart, down }: Candidate): void {
  run.memory.free(upStart, up, downStart, down);
}
