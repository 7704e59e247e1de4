// Chooses the thresholds: how many edges each bounding pass drops, and the ε of each iteration.
//
// An iteration pays for a pass over its whole candidate subgraph, closed edges included. In return a small one
// keeps its supports in cache, lists few wedges, and can be peeled beside the next. So an index is planned in
// proportion to the cost of that pass, or as large as the budget allows if that is less.
// Quantiles of the bounds come from a sample; a wrong guess costs time, and never changes a result.

import type { Census } from "../butterfly/tighten.js";
import { candidateBytes, type Selection } from "../graph/candidate.js";
import type { Graph } from "../graph/graph.js";
import { compiled } from "../runtime/compiled.js";
import { MAX_INDEX_BYTES } from "../runtime/limits.js";
import type { Run } from "../runtime/run.js";
import { MIB } from "../runtime/sizes.js";
import { sampleBounds } from "./planner.loops.js";

const SAMPLE = 1 << 13;
/** An index whose edges are all open, with what the peel keeps. */
const BYTES_PER_WEDGE = 32;
const BYTES_PER_EDGE = 24;
/** An open edge costs the peel as much time as this many further bytes of index would. */
const QUEUE_COST_BYTES = 100;
/** The cost of a pass for each of its edges, in wedges. */
const EDGE_COST = 2;
/** Index bytes worth building for each wedge of the pass that builds them. */
const BYTES_PER_PASS_WEDGE = 4;
/** What a bounding pass drops, in iterations. A bound is too high by about that much; a smaller step costs passes. */
const BOUND_STEP = 1.4;
/** Below its cache-sized minimum, an index is still split this many ways, to give the threads peels to overlap. */
const FEWEST_ITERATIONS = 3;
/** The most of the budget that the lanes and a candidate may take. */
const LANES_SHARE = 0.7;

/** Nothing runs beside the last peel. If it has more than `most` of an iteration's edges, it keeps `share` of them. */
const LAST = { most: 0.75, share: 0.45 };
/** How often ε is raised for blooms that are listed but cannot be linked, and by what share of the levels above it. */
const RAISES = { most: 4, share: 1 / 4 };

const loops = compiled({ sampleBounds });

/** A selection's own ε, and the higher ones to fall back on. Sweeping again costs far less than listing again. */
export function risingThresholds({ epsilon, closedFrom }: Selection): number[] {
  const thresholds = [epsilon];
  for (let last = epsilon; thresholds.length <= RAISES.most && last < closedFrom - 1; thresholds.push(last)) {
    last += Math.ceil(RAISES.share * (closedFrom - 1 - last));
  }
  return thresholds;
}

export class Planner {
  /** Bytes of index for an open edge, as last seen. */
  private bytesPerEdge: number;
  /** Most open edges to try next, after an index did not fit. */
  private edgeLimit = Number.POSITIVE_INFINITY;
  /** Grows while iterations assign nothing, since bounds overshoot most at the top of a dense core. */
  private boldness = 1;
  /** See index-space.ts; 0 if the budget has no room for a lane for each thread. */
  readonly laneWords: number;
  private readonly laneBloomBytes: number;
  private readonly budget: number;
  private readonly passes: Census[];

  /** Nothing but the graph and its bounds may be in the budget. */
  constructor(
    private readonly run: Run,
    private readonly graph: Graph,
    private readonly bounds: Int32Array,
    whole: Census,
  ) {
    this.budget = run.memory.available;
    this.passes = [whole];
    this.bytesPerEdge = indexBytes(whole) / Math.max(1, whole.edges);
    this.laneBloomBytes = Math.min(
      this.fastestBytes(graph.edges) / 2 + 2 * run.tuning.iterationBytes,
      2 * indexBytes(whole),
    );
    // Before the blooms come an index's arrays by edge.
    const lane = this.laneBloomBytes + 9 * graph.edges + MIB;
    const room = (LANES_SHARE * this.budget - candidateBytes(graph)) / Math.max(2, run.team.size);
    this.laneWords = lane <= Math.min(room, MAX_INDEX_BYTES) ? Math.floor(lane / 4) : 0;
  }

  /** The threshold of the next bounding pass, or nothing if what is left makes one iteration. */
  nextBound(lowest: number): number | undefined {
    const last = this.passes[this.passes.length - 1];
    const from = Math.max(lowest, last.epsilon);
    const sample = this.sample(from);
    const left = sample.length * this.edgesPerSample;
    if (indexBytes({ ...last, edges: left }) <= this.targetBytes(left) || sample.length === 0)
      return undefined;
    // The edges that go next weigh a little more than the last did: from half the average to twice it.
    const before = this.passes[this.passes.length - 2];
    const lately = before
      ? (indexBytes(before) - indexBytes(last)) / Math.max(1, before.edges - last.edges)
      : 0;
    const average = indexBytes(last) / last.edges;
    const weight = Math.min(2 * average, Math.max(average / 2, 1.3 * lately));
    const step = BOUND_STEP * Math.min(this.fastestBytes(left, 0.5), this.roomBytes(left));
    const share = Math.min(0.5, Math.max(1 / 128, step / (weight * last.edges)));
    const keep = Math.floor(((1 - share) * last.edges) / this.edgesPerSample);
    if (keep >= sample.length) return from > last.epsilon || left < 0.9 * last.edges ? from : from + 1;
    return sample[keep] + 1;
  }

  counted(census: Census): void {
    if (census.edges === 0) return;
    this.passes.push(census);
    this.bytesPerEdge = indexBytes(census) / census.edges;
  }

  /** The ε of the next iteration: at least `lowest`, and below `closedFrom`. */
  nextEpsilon(lowest: number, closedFrom: number): number {
    const all = this.sample(lowest);
    const closed = countAbove(all, closedFrom - 1);
    const open = all.subarray(closed);
    const inSamples = (bytes: number, perEdge: number): number =>
      Math.min(this.edgeLimit, bytes / perEdge) / this.edgesPerSample;
    const effort = this.bytesPerEdge + QUEUE_COST_BYTES;
    const guess = inSamples(this.fastestBytes(closed * this.edgesPerSample), effort);
    const edges = Math.min(all.length, closed + guess) * this.edgesPerSample;
    const most = inSamples(this.roomBytes(edges), this.bytesPerEdge);
    const size = Math.min(most, inSamples(this.fastestBytes(edges), effort));
    // The edges with the greatest bound come all together or not at all, and most of them may not reach it.
    const plateau = countAbove(open, open[0] - 1);
    let wanted = Math.floor(Math.max(Math.min(plateau + size, most), plateau + (this.boldness * size) / 4));
    if (wanted >= open.length || Math.min(1.3 * wanted, most) >= open.length) {
      const below = open.length - plateau;
      if (this.run.team.size === 1 || this.boldness > 1 || below <= LAST.most * size) return lowest;
      wanted = plateau + Math.floor((1 - LAST.share) * below);
    }
    const bound = open[wanted];
    const above = countAbove(open, bound);
    const atLeast = countAbove(open, bound - 1);
    const tooMany = atLeast > Math.max(Math.min(2 * wanted, most), wanted + 1);
    const taken = above > 0 && (tooMany || above === wanted) ? above : atLeast;
    // The levels down to the next bound add no edges. Without them, bounds that overshoot may fall by 1 an iteration.
    return taken < open.length ? open[taken] + 1 : lowest;
  }

  /** Bytes that an index of this many open edges is expected to take. */
  expectedBytes(openEdges: number): number {
    return this.bytesPerEdge * openEdges;
  }

  /** Bytes to set aside for the blooms of an index. */
  reserveBytes(openEdges: number): number {
    const expected = this.expectedBytes(openEdges);
    // Blooms take about half of an index.
    if (this.laneWords > 0) return Math.max(this.laneBloomBytes, 0.75 * expected);
    return 2 * Math.max(this.targetBytes(this.graph.edges), expected);
  }

  /** Learns from an index that was built or only sized. */
  sized(openEdges: number, bytes: number | undefined, fitted: boolean): void {
    if (bytes !== undefined) this.bytesPerEdge = Math.max(BYTES_PER_EDGE, bytes / openEdges);
    this.edgeLimit = fitted ? Number.POSITIVE_INFINITY : 0.7 * openEdges;
  }

  /** Sweeps have lowered the bounds that overshot, so there is no need to be bold. */
  tightened(): void {
    this.boldness = 1;
  }

  peeled(assigned: boolean): void {
    this.boldness = assigned ? 1 : 2 * this.boldness;
    this.edgeLimit = Number.POSITIVE_INFINITY;
  }

  /** The share of the graph's wedges that a candidate of this many edges has, going by the passes so far. */
  wedgeShare(edges: number): number {
    return this.wedgesAt(edges) / Math.max(1, this.passes[0].wedges);
  }

  private wedgesAt(edges: number): number {
    const above = this.passes.findLast((pass) => pass.edges >= edges) ?? this.passes[0];
    const below = this.passes.find((pass) => pass.edges < edges) ?? { edges: 0, wedges: 0 };
    const between = (edges - below.edges) / Math.max(1, above.edges - below.edges);
    return below.wedges + (above.wedges - below.wedges) * Math.min(1, between);
  }

  /** The largest index that fits beside a candidate of this many edges, which is freed when its blooms are listed. */
  private roomBytes(edges: number): number {
    const { vertices } = this.graph;
    const [whole] = this.passes;
    const unlisted = 4 * edges * (1 - whole.downEdges / Math.max(1, whole.edges));
    const building =
      candidateBytes({ vertices, edges }) - unlisted + 8 * vertices * Math.min(2, this.run.team.size);
    const room = Math.min(this.budget, 1.6 * Math.max(this.budget - building, this.budget / 8));
    return 0.8 * Math.min(room, this.run.tuning.indexBytes, MAX_INDEX_BYTES);
  }

  /** The size of index to aim at, for a candidate of this many edges. */
  targetBytes(edges: number): number {
    return Math.min(this.fastestBytes(edges), this.roomBytes(edges));
  }

  /** The index that would be fastest for a candidate of this many edges. `share` scales its minimum. */
  private fastestBytes(edges: number, share = 1): number {
    const passCost = this.wedgesAt(edges) + EDGE_COST * edges + this.graph.edges;
    const { iterationBytes } = this.run.tuning;
    const least = Math.min(
      iterationBytes,
      Math.max(iterationBytes / 4, indexBytes(this.passes[0]) / FEWEST_ITERATIONS),
    );
    return Math.max(share * least, BYTES_PER_PASS_WEDGE * passCost);
  }

  private get edgesPerSample(): number {
    return Math.max(1, this.bounds.length / SAMPLE);
  }

  /** The sampled bounds of at least `least`, greatest first. */
  private sample(least: number): Int32Array {
    const { bounds, edgesPerSample } = this;
    const sample = new Int32Array(Math.min(SAMPLE, bounds.length));
    const count = loops.sampleBounds(bounds, sample.length, edgesPerSample, least, sample);
    return sample.subarray(0, count).sort().reverse();
  }
}

function indexBytes({ bloomWedges, edges }: Census): number {
  return BYTES_PER_WEDGE * bloomWedges + BYTES_PER_EDGE * edges;
}

function countAbove(descending: Int32Array, value: number): number {
  const first = descending.findIndex((bound) => bound <= value);
  return first < 0 ? descending.length : first;
}
