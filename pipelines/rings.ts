import type { Asked } from "../src/edges/choice.js";
import { hasId } from "../src/edges/choice.js";
import { SIDES } from "../src/edges/edge-sink.js";
import type { Input } from "../src/read/source.js";
import type { FoundRing, RingList } from "../src/rings/ring.js";
import type { Run } from "../src/runtime/run.js";
import { type OutputFormat, ROW_GARBAGE_BYTES } from "../src/write/table.js";
import type { AskOptions } from "./shared/asked.js";
import { ASK_CHECKS, findVertices } from "./shared/asked.js";
import { loadEdges } from "./shared/load.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import type { EdgeOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  EDGE_CHECKS,
  type Keeping,
  type Kept,
  oneOf,
  refuseIf,
  wholeNumber,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import type { SearchOptions } from "./shared/ring-search.js";
import { SEARCH_CHECKS, searchRings } from "./shared/ring-search.js";
import { type RingSummary, ringCounts, summaryOf } from "./shared/summary.js";
import { roomForLists } from "./tables/members.js";
import { ringEdgeTable, ringTable, ringVertexTable } from "./tables/rings.js";
import type { VertexRow } from "./tables/vertices.js";

export interface RingsOptions extends EdgeOptions, SearchOptions, AskOptions, NameOptions {
  /** At most this many rings. Default: 20. */
  top?: number;
  /** A row for each member or each edge of each ring. */
  per?: "edge" | "vertex";
  /** With `per: "vertex"`: only this side, and each vertex once, with its best ring. */
  side?: "upper" | "lower";
}

const CHECKS: Checks<RingsOptions> = {
  ...EDGE_CHECKS,
  ...SEARCH_CHECKS,
  ...ASK_CHECKS,
  ...NAME_CHECKS,
  top: wholeNumber(1),
  per: oneOf("edge", "vertex"),
  side: oneOf(...SIDES),
};

/** A group that is far denser than its members' degrees explain. */
export interface Ring {
  /** From 1. */
  rank: number;
  /** Above 0. */
  score: number;
  upper: number;
  lower: number;
  /** The edges between its members, in their windows if there are times, and how many chance would explain. */
  edges: number;
  expected: number;
  /** Edges over upper × lower. */
  density: number;
  upperMembers: (number | string)[];
  lowerMembers: (number | string)[];
  /** Of the members, with a table of names. */
  upperNames?: string[];
  lowerNames?: string[];
  /** Edges over expected. */
  lift: number;
  /** With `time`: its first and last event, in ISO 8601, and within how long each item got its share, such as `"7d"`. */
  from?: string;
  to?: string;
  window?: string;
  /** With `rating`. */
  meanRating?: number;
}

export interface RingVertex extends VertexRow {
  rank: number;
  score: number;
  /** Its edges in the ring, those in the whole graph, and the first over the second. */
  edges: number;
  degree: number;
  share: number;
}

export interface RingEdge {
  u: number | string;
  v: number | string;
  rank: number;
}

const DEFAULT_TOP = 20;

/** With both sides asked for, a ring must hold a vertex of each. */
function holdsAny({ store }: RingList, { members }: FoundRing, asked: Asked): boolean {
  return asked.every((vertices, side) => {
    for (const vertex of vertices ? store.read(members[side]) : [])
      if (vertices && hasId(vertices, vertex)) return true;
    return !vertices;
  });
}

async function work(
  run: Run,
  input: Input,
  options: RingsOptions,
  format?: OutputFormat,
): Promise<Outcome<RingSummary>> {
  const { per, top = DEFAULT_TOP } = options;
  run.memory.setAside(ROW_GARBAGE_BYTES, "listing rings");
  const loaded = await loadEdges(run, input, options, {
    edgeColumns: per === "edge" ? ["rank"] : undefined,
    format,
  });
  const requireList =
    !per && format === "parquet" ? roomForLists(run, loaded.list, run.memory.grant() / 8) : undefined;
  const asked = await findVertices(run, loaded, options);
  const found = await searchRings(run, loaded, options);
  run.meter.enter("write");
  const wanted = found.rings
    .map((ring, at) => ({ ...ring, rank: at + 1 }))
    .filter((ring) => holdsAny(found, ring, asked));
  const listing = { ...found, rings: wanted.slice(0, top) };
  return {
    table:
      per === "edge"
        ? ringEdgeTable(run, loaded, listing, options)
        : per
          ? ringVertexTable(run, loaded, listing, options.side)
          : { ...ringTable(run, loaded, listing), requireList },
    summarize: async () =>
      summaryOf(run, loaded, ringCounts(loaded, listing.rings.length, found.rings.length)),
  };
}

/**
 * The groups that are far denser than their members' degrees explain, the most suspicious first; or with `per`, the
 * members or the edges of each.
 *
 * It decomposes a few ever smaller parts of the graph, without its popular core, in a quarter more memory than `decompose`.
 * With `time` or `rating` it takes about 40 bytes a row more.
 */
export function rings(
  input: Input,
  options: RingsOptions & Keeping & { per: "edge" },
): Results<Kept<RingEdge>, RingSummary>;
export function rings(input: Input, options: RingsOptions & { per: "edge" }): Results<RingEdge, RingSummary>;
export function rings(
  input: Input,
  options: RingsOptions & { per: "vertex" },
): Results<RingVertex, RingSummary>;
export function rings(input: Input, options?: RingsOptions & { per?: undefined }): Results<Ring, RingSummary>;
export function rings(
  input: Input,
  options?: RingsOptions,
): Results<Ring | RingEdge | RingVertex, RingSummary>;
export function rings(input: Input, options: RingsOptions = {}): Results<unknown, RingSummary> {
  checkOptions("rings", options, CHECKS);
  refuseIf(options.side && options.per !== "vertex", "--side needs --per vertex");
  return new Job(options, (run, format) => work(run, input, options, format));
}
