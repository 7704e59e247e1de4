import { closeSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Asked } from "../src/edges/choice.js";
import { SIDES } from "../src/edges/edge-sink.js";
import { BitrussError } from "../src/runtime/errors.js";
import { parseSize } from "../src/runtime/memory/sizes.js";
import { rowBetween, rowsAt } from "../src/saved/edges.js";
import { SavedGraph } from "../src/saved/graph.js";
import { chooseSavedGroups, savedMembers } from "../src/saved/groups.js";
import { Group } from "../src/saved/records.js";
import { savedSimilar } from "../src/similar/saved.js";
import type { Label } from "../src/values/value.js";
import type { Community, CommunityMember } from "./communities.js";
import type { Edge } from "./decompose.js";
import { openFile } from "./saved/question.js";
import { groupCells, savedVertex, vertexFigures } from "./saved/rows.js";
import type { Checks } from "./shared/options.js";
import { checkOptions, GRAPH_CHECKS, refuseIf, wholeNumber } from "./shared/options.js";
import type { RankingOptions, SimilarVertex } from "./similar.js";
import { RANKING_CHECKS, rankingOf } from "./similar.js";
import { GROUP_COLUMNS } from "./tables/groups.js";
import type { Vertex } from "./vertices.js";

type Side = "upper" | "lower";

export interface OpenOptions {
  /** The most that is kept of the file, in bytes or as `"64M"`, which is the default. */
  cache?: number | string;
}

export interface LevelOptions {
  /** Only the groups of this bitruss. */
  level?: number;
}

/** The answers are the rows of the commands. An id that is not in the graph has none. Many questions may be open at once. */
export interface Graph {
  /** Distinct edges, and the vertices of each side. */
  readonly edges: number;
  readonly upper: number;
  readonly lower: number;
  /** Undefined if there is no such edge. */
  bitruss(upper: Label, lower: Label): Promise<number | undefined>;
  vertex(side: Side, id: Label): Promise<Vertex | undefined>;
  /** Parents first. */
  groupsOf(side: Side, id: Label, options?: LevelOptions): Promise<Community[]>;
  similar(side: Side, id: Label, options?: RankingOptions): Promise<(SimilarVertex & { bitruss: number })[]>;
  /** In input order. */
  edgesOf(side: Side, id: Label): AsyncIterable<Edge>;
  groups(options?: LevelOptions): AsyncIterable<Community>;
  members(group: number): AsyncIterable<CommunityMember>;
  /** Questions that are still open then fail. */
  close(): Promise<void>;
}

/** `await using` works where TypeScript's library has it. */
type Disposing = typeof Symbol extends { asyncDispose: infer Key extends symbol }
  ? Record<Key, () => Promise<void>>
  : unknown;

const LEVEL_CHECKS: Checks<LevelOptions> = { level: wholeNumber(1) };
/** The longest that questions keep the event loop waiting. */
const SLICE_MS = 4;

/** Closes the files of graphs that were dropped while open. */
const dropped = new FinalizationRegistry<number>((fd) => closeSync(fd));

class OpenGraph implements Graph {
  readonly edges: number;
  readonly upper: number;
  readonly lower: number;
  private saved?: SavedGraph;
  private lastTurn = performance.now();

  constructor(saved: SavedGraph) {
    this.saved = saved;
    this.edges = saved.contents.edges;
    [this.upper, this.lower] = saved.contents.sides.map(({ vertices }) => vertices);
    dropped.register(this, saved.file.fd, this);
  }

  async bitruss(upper: Label, lower: Label): Promise<number | undefined> {
    const graph = await this.turn();
    const [[, u], [, v]] = [this.find("upper", upper), this.find("lower", lower)];
    const row = u < 0 || v < 0 ? -1 : rowBetween(graph, u, v);
    return row < 0 ? undefined : graph.numberOf(row);
  }

  async vertex(side: Side, label: Label): Promise<Vertex | undefined> {
    const graph = await this.turn();
    const [at, vertex] = this.find(side, label);
    if (vertex < 0) return undefined;
    const [degree, butterflies, bitruss] = vertexFigures(graph, at, vertex);
    return { side, id: savedVertex(graph, at, vertex)[1], degree, butterflies, bitruss };
  }

  async groupsOf(side: Side, label: Label, options: LevelOptions = {}): Promise<Community[]> {
    checkOptions("groupsOf", options, LEVEL_CHECKS);
    const graph = await this.turn();
    return Array.from(chooseSavedGroups(graph, { ...options, asked: this.asked(side, label) }), (group) =>
      this.groupRow(group),
    );
  }

  async similar(
    side: Side,
    label: Label,
    options: RankingOptions = {},
  ): Promise<Required<Omit<SimilarVertex, "name" | "otherName">>[]> {
    checkOptions("similar", options, RANKING_CHECKS);
    const graph = await this.turn();
    const [at, vertex] = this.find(side, label);
    if (vertex < 0) return [];
    for (const steps = savedSimilar(graph, at, vertex, rankingOf(options)); ; await this.turn()) {
      const { done, value } = steps.next();
      if (done)
        return value.map(([other, rank, score, shared, bitruss]) => ({
          id: graph.label(at, vertex),
          other: graph.label(at, other),
          rank,
          score,
          shared,
          bitruss,
        }));
    }
  }

  async *edgesOf(side: Side, label: Label): AsyncGenerator<Edge> {
    const { graph } = this;
    yield* this.paced(rowsAt(graph, this.asked(side, label)), (row) => {
      const [u, v] = [0, 1].map((at) => graph.label(at, graph.ofRow(row, at)));
      return { u, v, bitruss: graph.numberOf(row) };
    });
  }

  async *groups(options: LevelOptions = {}): AsyncGenerator<Community> {
    checkOptions("groups", options, LEVEL_CHECKS);
    yield* this.paced(chooseSavedGroups(this.graph, { ...options, asked: [] }), (group) =>
      this.groupRow(group),
    );
  }

  async *members(group: number): AsyncGenerator<CommunityMember> {
    refuseIf(!Number.isInteger(group), "members takes a group's id");
    if (group < 0 || group >= this.graph.groups) return;
    const bitruss = this.graph.ofGroup(group, Group.Level);
    for (const [at, side] of SIDES.entries())
      yield* this.paced(savedMembers(this.graph, group, at), (vertex) => ({
        side,
        id: savedVertex(this.graph, at, vertex)[1],
        group,
        bitruss,
      }));
  }

  async close(): Promise<void> {
    dropped.unregister(this);
    const { saved } = this;
    this.saved = undefined;
    saved?.pages.close();
  }

  private get graph(): SavedGraph {
    if (!this.saved) throw new BitrussError("USAGE", "the graph has been closed");
    return this.saved;
  }

  /** Gives the event loop a turn if one is due. */
  private async turn(): Promise<SavedGraph> {
    if (performance.now() - this.lastTurn > SLICE_MS) {
      await nextTurn();
      this.lastTurn = performance.now();
    }
    return this.graph;
  }

  private async *paced<Row>(ids: Iterable<number>, rowOf: (id: number) => Row): AsyncGenerator<Row> {
    for (const id of ids) {
      await this.turn();
      yield rowOf(id);
    }
  }

  private find(side: Side, label: Label): [side: number, vertex: number] {
    const at = SIDES.indexOf(side);
    refuseIf(at < 0, 'a side is "upper" or "lower"');
    const isId =
      ["string", "bigint"].includes(typeof label) ||
      (typeof label === "number" && Math.abs(label) <= Number.MAX_SAFE_INTEGER);
    refuseIf(!isId, "an id is a string, a bigint, or a number within 2^53");
    return [at, this.graph.find(at, String(label))];
  }

  private asked(side: Side, label: Label): Asked {
    const [at, vertex] = this.find(side, label);
    return SIDES.map((_, each) => (each === at ? Int32Array.from(vertex < 0 ? [] : [vertex]) : undefined));
  }

  private groupRow(group: number): Community {
    const cells = groupCells(this.graph, group);
    return Object.fromEntries(GROUP_COLUMNS.map(({ name }, at) => [name, cells[at]])) as unknown as Community;
  }
}

/** Opens a saved graph for questions. It reads only the pages that each needs, and starts no thread. */
export async function open(path: string | URL, options: OpenOptions = {}): Promise<Graph & Disposing> {
  checkOptions("open", options, { cache: GRAPH_CHECKS.memory });
  const file = openFile(path);
  try {
    const graph = new OpenGraph(new SavedGraph(file, parseSize(options.cache ?? "64M")));
    return Object.assign(graph, { [Symbol.asyncDispose]: () => graph.close() });
  } catch (error) {
    closeSync(file.fd);
    throw error;
  }
}
