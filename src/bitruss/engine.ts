// The default engine: BiT-PC within a budget.
//
// `bounds` holds an upper bound for every edge, at first its support. Counting passes tighten them. Then each
// iteration, densest first, takes the candidate subgraph at some ε, indexes it and peels it from level ε − 1.
// Invariant: a bound of at least `closedFrom` is, or is about to be, the edge's bitruss number, and every other
// edge's number is below `closedFrom`. So `bounds` and that one level are the whole state.

import { countingBytes } from "../butterfly/count.js";
import { type Census, recount } from "../butterfly/tighten.js";
import { candidateBytes, type Selection, select } from "../graph/candidate.js";
import type { Graph, GraphSize } from "../graph/graph.js";
import { touchAhead } from "../runtime/pages.js";
import type { Run } from "../runtime/run.js";
import type { BloomIndex } from "./bloom-index.js";
import { buildIndex } from "./build-index.js";
import { directPeelBytes, peelDirectly } from "./direct-peel.js";
import { nextLane } from "./index-space.js";
import { peelWords, trim } from "./peel.js";
import { Peels } from "./peels.js";
import { Planner, risingThresholds } from "./planner.js";

export interface Effort {
  iterations: number;
  supportUpdates: number;
  peakIndexBytes: number;
}

/** What an algorithm works on. It turns `bounds` from supports into bitruss numbers, from `lowest` up. */
export interface Problem {
  graph: Graph;
  bounds: Int32Array;
  /** The count of the whole graph. */
  census: Census;
  /** Numbers below this level are not wanted; at least 1. */
  lowest: number;
  /** Set if `bounds` is the saved state of an earlier run, final from this level up. */
  settledFrom?: number;
  effort: Effort;
}

/** Yields ever lower levels from which the numbers are final, and `lowest` or less at the end. */
export type Algorithm = (run: Run, problem: Problem) => AsyncGenerator<number>;

/** Of the 4 bytes an edge that lent bounds save, this many are asked for all the same, so that indexes have room. */
const INDEX_BYTES_PER_EDGE = 2;

/** The least that the engine needs beside the graph: enough to count on one thread, and to peel without an index. */
export function engineBytes(graph: GraphSize, shelved: boolean): number {
  const { vertices, edges } = graph;
  const peeling = (shelved ? INDEX_BYTES_PER_EDGE : 4) * edges + directPeelBytes(edges, vertices);
  return candidateBytes(graph) + Math.max(countingBytes(graph, shelved), peeling);
}

class Engine {
  private readonly planner: Planner;
  private readonly peels: Peels;
  private closedFrom: number;
  /** A level that some open edge is known to reach, from an index-free peel that gave up. */
  private reached = 0;
  private done = 0;

  constructor(
    private readonly run: Run,
    private readonly problem: Problem,
  ) {
    this.planner = new Planner(run, problem.graph, problem.bounds, problem.census);
    this.peels = new Peels(run);
    this.closedFrom = problem.settledFrom ?? problem.census.maxBound + 1;
  }

  /** Drops the weakest edges and counts again, until what is left makes one iteration. */
  async bound(): Promise<void> {
    const { run, planner } = this;
    const { graph, bounds, lowest } = this.problem;
    run.meter.enter("bound");
    let last = this.problem.census;
    while (last.minSupport < last.maxBound) {
      const epsilon = planner.nextBound(lowest);
      if (epsilon === undefined || epsilon > last.maxBound) return;
      const selection = await select(run, graph, bounds, epsilon);
      run.meter.epsilon = epsilon;
      // Each pass costs, and drops, a share of the wedges that are left.
      const left = last.wedges / this.problem.census.wedges;
      last = await recount(run, selection, [1 - left, 1 - 0.9 * left]);
      planner.counted(last);
      this.closedFrom = last.maxBound + 1;
    }
    // Every edge of the last candidate has as many butterflies as any bound allows, so that is their number.
    // If they all fell short of ε, though, edges outside it share their bound.
    if (last.maxBound >= last.epsilon) this.closedFrom = last.maxBound;
  }

  async *iterate(): AsyncGenerator<number> {
    const { lowest, effort } = this.problem;
    let settledFrom = this.closedFrom;
    yield settledFrom;
    this.run.meter.enter("peel");
    while (settledFrom > lowest) {
      if (this.closedFrom > lowest) await this.iteration();
      else await this.peels.waitWhile();
      effort.supportUpdates += this.peels.updates;
      this.peels.updates = 0;
      if (this.peels.settledFrom(this.closedFrom) < settledFrom) {
        settledFrom = this.peels.settledFrom(this.closedFrom);
        yield settledFrom;
      }
    }
  }

  private select(epsilon: number): Promise<Selection> {
    this.run.meter.epsilon = epsilon;
    return select(this.run, this.problem.graph, this.problem.bounds, epsilon, this.closedFrom);
  }

  private async iteration(): Promise<void> {
    const plan = (): number => this.planner.nextEpsilon(this.problem.lowest, this.closedFrom);
    let oversize: Selection | undefined;
    for (let epsilon = plan(); ; epsilon = Math.max(epsilon, plan())) {
      const selection = await this.select(epsilon);
      if (selection.openEdges === 0) {
        this.closedFrom = epsilon;
        return;
      }
      // An index that did not fit may have lowered some bounds, and so made room for it even at the same ε.
      if (oversize?.epsilon === epsilon && selection.openEdges > oversize.openEdges / 2)
        return this.peelOversize(selection);
      const index = await this.index(selection);
      if (index) return this.peel(selection, index);
      oversize = selection;
    }
  }

  private async index(selection: Selection): Promise<BloomIndex | undefined> {
    const { run, planner, peels } = this;
    const { graph, census, effort } = this.problem;
    const { edges, openEdges } = selection;
    const needed = candidateBytes(graph, edges) + 8 * graph.ends * run.team.size;
    const expected = planner.expectedBytes(openEdges);
    await peels.waitWhile(() => peels.count >= run.team.size || run.memory.largest < needed + 1.2 * expected);
    const share: [number, number] = [this.done, Math.max(this.done, planner.wedgeShare(edges))];
    this.done = share[1];
    const request = {
      selection,
      shape: {
        smallBloom: run.tuning.smallBloom,
        delta: run.tuning.delta,
        foldConstants: true,
        bouquetWork: run.tuning.bouquetWork,
        allLinks: false,
      },
      thresholds: risingThresholds(selection),
      totals: census,
      reserve: planner.reserveBytes(openEdges),
      laneWords: planner.laneWords,
      workspaceWords: peelWords,
      makeRoom: () => peels.waitWhile(),
      share,
    };
    let built = await buildIndex(run, request);
    if (!("links" in built) && (built.reserve !== undefined || peels.count > 0)) {
      await peels.waitWhile();
      built = await buildIndex(run, { ...request, reserve: built.reserve ?? request.reserve });
    }
    // The next index may have fewer edges dropped than this one, but seldom none.
    planner.sized(
      openEdges,
      "links" in built ? (built.bytes + built.fullBytes) / 2 : built.bytes,
      "links" in built,
    );
    if (!("links" in built)) {
      if (built.tightened) planner.tightened();
      return undefined;
    }
    effort.peakIndexBytes = Math.max(effort.peakIndexBytes, built.bytes);
    return built;
  }

  private async peel(selection: Selection, index: BloomIndex): Promise<void> {
    const { run, planner, peels } = this;
    const { bounds, edges, openEdges } = selection;
    const epsilon = index.threshold;
    const job = { index, bounds, epsilon };
    const trimming = run.team.run(trim, job);
    if (peels.count + 1 < run.team.size && epsilon > this.problem.lowest) {
      const stop = touchAhead(
        run.team,
        nextLane(run.memory, planner.laneWords, planner.targetBytes(edges) / 4),
      );
      trimming.then(stop, stop);
    }
    const { removed, updates } = await trimming;
    this.problem.effort.iterations++;
    this.problem.effort.supportUpdates += updates;
    planner.peeled(removed < openEdges || epsilon > selection.epsilon);
    peels.start({ ...job, removed, top: this.closedFrom - 1 });
    this.closedFrom = epsilon;
    if (run.team.size === 1) await peels.waitWhile();
  }

  /** If the index-free peel has too many levels to go through, the upper half of them is solved first. */
  private async peelOversize(planned: Selection): Promise<void> {
    const { effort } = this.problem;
    await this.peels.waitWhile();
    const top = this.closedFrom - 1;
    const halfway = this.reached > top ? 0 : Math.ceil((this.reached + top) / 2);
    const selection = this.reached > 0 && halfway > planned.epsilon ? await this.select(halfway) : planned;
    const result = await peelDirectly(this.run, selection, top);
    effort.iterations++;
    effort.supportUpdates += result.updates;
    const assigned = result.top >= selection.epsilon;
    this.planner.peeled(assigned);
    this.closedFrom = result.reached === undefined ? selection.epsilon : result.top + 1;
    this.reached = result.reached ?? (assigned ? 0 : this.reached);
  }
}

export async function* budgetedBitPc(run: Run, problem: Problem): AsyncGenerator<number> {
  run.team.hire(problem.census.bloomWedges / 10);
  const engine = new Engine(run, problem);
  if (problem.settledFrom === undefined) await engine.bound();
  yield* engine.iterate();
}
