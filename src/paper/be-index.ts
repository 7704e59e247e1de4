// The BE-Index as the listings use it (Algorithms 3 and 6): the engine's own, with every bloom kept and none
// updated lazily. A bloom stores k, from which its k(k − 1)/2 butterflies follow.

import { Bloom, Edge, Link } from "../bitruss/index/bloom.js";
import type { BloomIndex } from "../bitruss/index/bloom-index.js";
import { buildIndex, type IndexRequest } from "../bitruss/index/build-index.js";
import type { Problem } from "../bitruss/problem.js";
import type { Selection } from "../graph/candidate/candidate.js";
import { BitrussError } from "../runtime/errors.js";
import { MAX_INDEX_BYTES } from "../runtime/limits.js";
import { formatSize } from "../runtime/memory/sizes.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { Buckets, bucketBytes } from "./buckets.js";

const SHAPE = { smallBloom: 2 ** 31 - 1, delta: 0, foldConstants: false, bouquetWork: 0, allLinks: true };
const ADVICE = "raise --memory, or use --algorithm auto, which works within any cap that holds the graph";
/** A wedge is a pair of twins and two links; blooms of two wedges add a header of 3 words and 1 of workspace. */
const BYTES_PER_WEDGE = { least: 24, most: 34 };

/** The state of a peel. Edges are the index's compact ids. */
export class Peeling {
  readonly blooms: Int32Array;
  /** 1 for an edge that has left the index. A closed edge never does. */
  readonly removed: Int32Array;
  /** Room for every edge, twice, and for every bloom. */
  readonly edgeLists: [Int32Array, Int32Array];
  readonly edgeCounts: Int32Array;
  readonly bloomList: Int32Array;

  constructor(
    readonly index: BloomIndex,
    readonly buckets: Buckets,
  ) {
    const part = (n: number): Int32Array =>
      index.workspace.subarray(n * (index.edges + 1), (n + 1) * (index.edges + 1));
    this.blooms = index.blooms;
    this.removed = part(0).fill(0);
    this.edgeCounts = part(1).fill(0);
    this.edgeLists = [part(2), part(3)];
    this.bloomList = index.workspace.subarray(4 * (index.edges + 1));
  }

  /** Visits the blooms that are still linked to `edge`, with its twin in each. */
  forEachBloom(edge: number, visit: (bloom: number, twin: number) => void): void {
    const { links, linkStart } = this.index;
    for (let link = linkStart[edge]; link < linkStart[edge + 1]; link += Link.Words) {
      if (!this.removed[links[link + Link.Twin]]) visit(links[link + Link.Bloom], links[link + Link.Twin]);
    }
  }

  /** Visits the open edges that are still linked to `bloom`, and unlinks those whose twin has gone. */
  forEachEdge(bloom: number, visit: (edge: number) => void): void {
    const { blooms, removed } = this;
    const first = bloom + Bloom.Header;
    let kept = first;
    for (let pair = first, end = first + 2 * blooms[bloom + Bloom.Listed]; pair < end; pair += 2) {
      const a = blooms[pair];
      const b = blooms[pair + 1];
      if (removed[a] || removed[b]) continue;
      blooms[kept++] = a;
      blooms[kept++] = b;
      if (a !== Edge.Closed) visit(a);
      if (b !== Edge.Closed) visit(b);
    }
    blooms[bloom + Bloom.Listed] = (kept - first) >> 1;
  }

  /** Takes out all edges with the minimum support: the set S of Algorithm 5. */
  takeBatch(): Int32Array {
    const [batch] = this.edgeLists;
    let count = 0;
    for (let edge = this.buckets.take(); edge >= 0; edge = this.buckets.take()) batch[count++] = edge;
    return batch.subarray(0, count);
  }
}

/** Sizes the index before building it, and refuses if it will not fit. */
export async function indexOf(
  run: Run,
  { whole }: Problem,
  selection: Selection,
  name: string,
): Promise<BloomIndex> {
  const { memory } = run;
  const queueBytes = bucketBytes(selection.openEdges + 1, whole.maxSupport);
  const what = `${name} with its index`;
  const request: IndexRequest = {
    selection,
    shape: SHAPE,
    thresholds: [0],
    totals: whole,
    reserve: Number.POSITIVE_INFINITY,
    workspaceWords: (edges, blooms) => 4 * (edges + 1) + blooms,
    share: [0, 0],
  };
  const refuse = (bytes: number): never => {
    if (bytes > MAX_INDEX_BYTES) {
      const reason = `${name} needs an index of ${formatSize(bytes)}, and one index holds at most 8G`;
      throw new BitrussError("MEMORY", `${reason}; use --algorithm auto`);
    }
    throw memory.shortage(bytes + queueBytes, what, ADVICE);
  };
  const room = Math.min(MAX_INDEX_BYTES, memory.available - queueBytes);
  const least = BYTES_PER_WEDGE.least * whole.bloomWedges;
  if (selection.openEdges === whole.edges && least > room) refuse(least);
  if (BYTES_PER_WEDGE.most * whole.bloomWedges + 64 * whole.edges > room) {
    const sized = await buildIndex(run, { ...request, reserve: 0 });
    if (sized.kind === "index") return sized.index;
    if (sized.kind === "no room" || sized.bytes > room) refuse("bytes" in sized ? sized.bytes : least);
  }
  const built = await buildIndex(run, request);
  return built.kind === "index" ? built.index : refuse(1.2 * ("bytes" in built ? built.bytes : least));
}

export type PeelSteps = (peeling: Peeling) => Steps<void>;

/** Indexes the selected candidate and peels it. An edge that goes below ε gets the bound ε − 1. */
export async function indexAndPeel(
  run: Run,
  problem: Problem,
  selection: Selection,
  name: string,
  peel: PeelSteps,
): Promise<void> {
  const { memory, team, meter } = run;
  const { bounds, effort, whole } = problem;
  const index = await indexOf(run, problem, selection, name);
  const buckets = new Buckets(memory, index.support, whole.maxSupport);
  // The closed edges' stand-in is never above the level, and so is never updated.
  index.support[Edge.Closed] = 0;
  meter.track(0, 0);
  await team.here(buckets.fill(1));
  await team.here(peel(new Peeling(index, buckets)));
  for (let edge = 1; edge <= index.edges; edge++) {
    bounds[index.origin[edge]] = Math.max(index.support[edge], selection.epsilon - 1);
  }
  effort.iterations++;
  effort.supportUpdates += buckets.updates;
  effort.peakIndexBytes = Math.max(effort.peakIndexBytes, index.bytes - index.workspace.byteLength);
  buckets.free();
  memory.free(...index.blocks);
}
