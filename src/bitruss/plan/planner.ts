// Chooses the thresholds: how many edges each bounding pass drops, and the ε of each iteration.
//
// An iteration has the size that is fastest (see schedule.ts), or as much as the budget allows if that is less.
// Counting drops a weak edge for a fraction of what listing it costs, so the bounding passes aim at the thresholds
// that the iterations will have, and repeat one for as long as that pays.
// Quantiles of the bounds come from a sample; a wrong guess costs time, and never changes a result.

import type { PassTotals } from "../../butterfly/tighten.js";
import { candidateBytes, type Selection } from "../../graph/candidate/candidate.js";
import type { Graph } from "../../graph/graph.js";
import { MAX_INDEX_BYTES } from "../../runtime/limits.js";
import type { Run } from "../../runtime/run.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { sampleBounds } from "./planner.loops.js";
import { Schedule } from "./schedule.js";
import { BYTES_PER_EDGE, effortOf, indexBytes, Workload } from "./workload.js";

const SAMPLE = 1 << 13;
/**
 * What a bounding pass drops when it raises the threshold: this share of the fastest iteration, since more edges
 * follow those, or this many times what the budget has room for. A bound is too high by about that much.
 */
const BOUND_STEP = { ofFastest: 0.8, ofRoom: 1.4 };
/**
 * A step below this share of the fastest iteration is small for what its pass costs. Fewer passes save time in inverse
 * proportion to the step, and looser bounds cost it in proportion, so the geometric mean of the two is taken.
 */
const DEAR_PASS = 0.6;
/** Effort that a pass must have dropped, for each wedge of its cost, to be repeated at the same threshold. */
const REPEAT_GAIN = 2;
/** The densest edges make one iteration if they are at most this many times its size. Some of them will be trimmed. */
const DENSEST_EXCESS = 1.2;
/** How often ε is raised for blooms that are listed but cannot be linked, and by what share of the levels above it. */
const RAISES = { most: 4, share: 1 / 4 };

/** The least and the greatest share of its edges that a bounding pass drops. */
const DROPPED_SHARE = { least: 1 / 128, most: 1 / 2 };
/** An iteration takes at least this share of its size in edges below those that share the greatest bound. */
const BELOW_PLATEAU = 1 / 4;
/** After an index did not fit, the next try has this share of its open edges. */
const RETRY_SHARE = 0.7;
/** A whole index is about this many times its blooms, which are all that must fit beside the candidate. */
const INDEX_PER_BLOOMS = 1.6;
/** The share of the room that an index is planned to fill, since its size is only a guess. */
const FILLED_SHARE = 0.8;
/** The share of the budget that is taken to be left for blooms, however large the candidate. */
const LEAST_BLOOMS_SHARE = 1 / 8;
/** The blooms get this many times the expected size of their index, as address space that is mostly never touched. */
const RESERVE_MARGIN = 2;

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
  private stepFactor = 1;
  /** About how many edges the last candidate will have. */
  private wantedEdges: number;
  private readonly budget: number;
  readonly workload: Workload;
  private readonly schedule: Schedule;
  /** The densest edges, which a table has taken. */
  tabledEdges = 0;
  /** The sampled edges that the latest pass counted. */
  private sampled: number;

  /** Nothing but the graph and its bounds may be in the budget. */
  constructor(
    private readonly run: Run,
    private readonly graph: Graph,
    private readonly bounds: Int32Array,
    whole: PassTotals,
  ) {
    this.budget = run.memory.available;
    this.workload = new Workload(whole, run.team.size, run.tuning.iterationBytes);
    this.schedule = new Schedule(this.workload, run.team.size, this.budget);
    this.sampled = Math.min(SAMPLE, bounds.length);
    this.wantedEdges = whole.edges;
    this.bytesPerEdge = indexBytes(whole) / Math.max(1, whole.edges);
  }

  /** The threshold of the next bounding pass, or nothing if what is left makes one iteration. */
  nextBound(lowest: number): number | undefined {
    const { workload } = this;
    const { last, whole } = workload;
    const from = Math.max(lowest, last.epsilon);
    const sample = this.sample(from);
    if (sample.length === 0) return undefined;
    // Measured against the same sample, a drop is never a sampling error, so repeated passes come to an end.
    const left = (last.edges * sample.length) / this.sampled;
    const effort = workload.effortAt(left);
    const fastest = this.schedule.iterationAt(last === whole ? whole.edges : left);
    const room = this.roomBytes(left);
    // The edges below 1 are in no butterfly, so a pass without them would lower no bound.
    let epsilon = Math.max(2, from);
    if (last === whole || effortOf(last) - effort <= REPEAT_GAIN * workload.passCost(left)) {
      if (effort <= DENSEST_EXCESS * fastest && indexBytes({ ...last, edges: left }) <= room)
        return undefined;
      const fitting = (BOUND_STEP.ofRoom * room * effortOf(last)) / indexBytes(last);
      const step = Math.min(
        BOUND_STEP.ofFastest * fastest,
        Math.max(fitting, Math.sqrt(fitting * DEAR_PASS * fastest)),
      );
      const share = Math.min(
        DROPPED_SHARE.most,
        Math.max(DROPPED_SHARE.least, step / (workload.weakEdgeEffort * last.edges)),
      );
      const keep = Math.floor((1 - share) * this.sampled);
      if (keep < sample.length) epsilon = sample[keep] + 1;
    }
    this.sampled = countAbove(sample, epsilon - 1);
    return epsilon;
  }

  counted(pass: PassTotals): void {
    if (pass.edges === 0) return;
    this.workload.passes.push(pass);
    this.bytesPerEdge = indexBytes(pass) / pass.edges;
  }

  /** The level below which lies about this share of the edges that reach `from`. */
  threshold(from: number, share: number): number {
    const sample = this.sample(from);
    return (sample[Math.floor((1 - share) * sample.length)] ?? from) + 1;
  }

  /** Of indexes for all the edges that may reach a level. */
  effortFrom(level: number): number {
    return this.workload.effortAt(this.sample(level).length * this.edgesPerSample);
  }

  /** The wedges that iterations go through to list a candidate of this many edges, for each unit of their effort. */
  passesPerEffort(edges: number): number {
    const { workload } = this;
    return workload.passCost(edges) / Math.min(workload.fastestEffort(edges), this.roomBytes(edges) + 1);
  }

  /** The ε of the next iteration: at least `lowest`, and below `closedFrom`. */
  nextEpsilon(lowest: number, closedFrom: number): number {
    const all = this.sample(lowest);
    this.wantedEdges = all.length * this.edgesPerSample;
    const closed = countAbove(all, closedFrom - 1);
    const open = all.subarray(closed);
    const { workload, edgesPerSample } = this;
    const done = workload.effortAt(closed * edgesPerSample);
    const reach = (edges: number): number =>
      workload.edgesAt(done + this.schedule.firstEffort(closed * edgesPerSample, this.wantedEdges, edges));
    // The fastest size depends on the candidate, which depends on the size.
    const edges = reach(reach(closed * edgesPerSample));
    const most = Math.min(this.edgeLimit, this.roomBytes(edges) / this.bytesPerEdge) / edgesPerSample;
    const size = Math.min(most, Math.ceil(edges / edgesPerSample - closed));
    // The edges with the greatest bound come all together or not at all, and most of them may not reach it.
    const plateau = countAbove(open, open[0] - 1);
    const wanted = Math.floor(Math.max(size, plateau + BELOW_PLATEAU * this.stepFactor * size));
    if (wanted >= open.length) return lowest;
    const counted = this.stepFactor === 1 ? this.countedNear(open, wanted, most) : undefined;
    if (counted !== undefined) return counted;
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
    const { edges } = this.graph;
    const target = Math.min(this.workload.fastestEffort(edges), this.roomBytes(edges));
    return RESERVE_MARGIN * Math.max(target, this.expectedBytes(openEdges));
  }

  /** Learns from an index that was built or only sized. */
  sized(openEdges: number, bytes: number | undefined, fitted: boolean): void {
    if (bytes !== undefined) this.bytesPerEdge = Math.max(BYTES_PER_EDGE, bytes / openEdges);
    this.edgeLimit = fitted ? Number.POSITIVE_INFINITY : RETRY_SHARE * openEdges;
  }

  /** Sweeps have lowered the bounds that overshot, so the next step need not be larger than usual. */
  tightened(): void {
    this.stepFactor = 1;
  }

  peeled(assigned: boolean): void {
    this.stepFactor = assigned ? 1 : 2 * this.stepFactor;
    this.edgeLimit = Number.POSITIVE_INFINITY;
  }

  /** For progress: the shares of the peel's time that are gone before and after an iteration. */
  advance({ edges, openEdges }: Selection): [number, number] {
    const [none, all] = [this.timeUpTo(this.tabledEdges), this.timeUpTo(this.wantedEdges)];
    const shareAt = (done: number): number => (this.timeUpTo(done) - none) / (all - none);
    return [shareAt(edges - openEdges), shareAt(edges)];
  }

  /**
   * For the iterations that assign the densest `edges` edges, in any unit. An iteration's time grows only as the root of
   * its effort, since a later one has the same wedges in fewer, larger blooms and bouquets.
   */
  private timeUpTo(edges: number): number {
    const timePerEffort = (candidate: number): number => {
      const fastest = this.workload.fastestEffort(candidate);
      return Math.sqrt(fastest) / Math.min(fastest, this.roomBytes(candidate) + 1);
    };
    return Number.MIN_VALUE + this.workload.sumBetween(0, edges, timePerEffort);
  }

  /**
   * The threshold of the pass that leaves about `wanted` of the open edges. Just below it lie the edges that the pass
   * dropped, which an iteration would list only to drop them again.
   */
  private countedNear(open: Int32Array, wanted: number, most: number): number | undefined {
    let best: number | undefined;
    let least = wanted / 2;
    for (const { epsilon } of this.workload.passes) {
      const taken = countAbove(open, epsilon - 1);
      if (taken > most || taken === open.length || Math.abs(taken - wanted) >= least) continue;
      best = epsilon;
      least = Math.abs(taken - wanted);
    }
    return best;
  }

  /** The largest index that fits beside a candidate of this many edges, which is freed when its blooms are listed. */
  private roomBytes(edges: number): number {
    const { whole } = this.workload;
    const unlisted = 4 * edges * (1 - whole.downEdges / Math.max(1, whole.edges));
    const building =
      candidateBytes(this.graph, edges) - unlisted + 8 * this.graph.ends * Math.min(2, this.run.team.size);
    const room = Math.min(
      this.budget,
      INDEX_PER_BLOOMS * Math.max(this.budget - building, LEAST_BLOOMS_SHARE * this.budget),
    );
    return FILLED_SHARE * Math.min(room, this.run.tuning.indexBytes, MAX_INDEX_BYTES);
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

function countAbove(descending: Int32Array, value: number): number {
  const first = descending.findIndex((bound) => bound <= value);
  return first < 0 ? descending.length : first;
}
