import { chooseGroups, edgesOfGroups, membersOf } from "../src/community/choose-groups.js";
import { NO_GROUP } from "../src/community/name-groups.js";
import { SIDES } from "../src/edges/edge-sink.js";
import type { Input } from "../src/read/source.js";
import { BitrussError } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import { REAL } from "../src/values/types.js";
import { type Cell, type Column, integerColumns, type OutputFormat } from "../src/write/table.js";
import type { AskOptions } from "./shared/asked.js";
import { ASK_CHECKS, findVertices } from "./shared/asked.js";
import { atLeast, edgeTable } from "./shared/edge-results.js";
import { group, loadForGroups } from "./shared/group.js";
import { memberColumns, roomForLists } from "./shared/members.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import type { EdgeOptions } from "./shared/options.js";
import {
  type Checks,
  checkOptions,
  EDGE_CHECKS,
  type Keeping,
  type Kept,
  NUMBERS_CHECKS,
  type NumbersOptions,
  oneOf,
  refuseIf,
  SWITCH,
  wholeNumber,
} from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type GroupSummary, summaryOf } from "./shared/summary.js";

export interface CommunitiesOptions extends EdgeOptions, NumbersOptions, AskOptions, NameOptions {
  /** Add each group's vertices. */
  members?: boolean;
  /** Only this many innermost groups, the highest level first. */
  top?: number;
  /** Only this group. */
  id?: number;
  /** A row for each edge of the chosen groups. */
  per?: "edge";
}

const CHECKS: Checks<CommunitiesOptions> = {
  ...EDGE_CHECKS,
  ...NUMBERS_CHECKS,
  members: SWITCH,
  top: wholeNumber(1),
  id: wholeNumber(0),
  ...ASK_CHECKS,
  ...NAME_CHECKS,
  per: oneOf("edge"),
};

/** A largest set of edges of a k-bitruss that are linked through shared butterflies. */
export interface Community {
  id: number;
  /** The smallest group around this one. */
  parent: number | null;
  /** The highest k at which the group stands whole. */
  bitruss: number;
  upper: number;
  lower: number;
  edges: number;
  /** Edges over upper × lower. */
  density: number;
  /** With the option `members`. */
  upperMembers?: (number | string)[];
  lowerMembers?: (number | string)[];
  /** Of the members, with a table of names. */
  upperNames?: string[];
  lowerNames?: string[];
}

/** An edge of the chosen groups, with the innermost of them that holds it. */
export interface CommunityEdge {
  u: number | string;
  v: number | string;
  bitruss: number;
  group: number;
}

const COLUMNS: Column[] = [
  ...integerColumns("id", "parent", "bitruss", ...SIDES, "edges"),
  { name: "density", type: REAL },
];

async function work(
  run: Run,
  input: Input,
  options: CommunitiesOptions,
  format?: OutputFormat,
): Promise<Outcome<GroupSummary>> {
  const names = ["bitruss", "group"];
  const loaded = await loadForGroups(run, input, options, { edgeColumns: options.per && names, format });
  const requireList =
    options.members && format === "parquet" ? roomForLists(run, loaded.list, loaded.spareBytes) : undefined;
  const vertices = await findVertices(run, loaded, options);
  const { hierarchy, figures } = await group(run, loaded, options);
  const { count, parent, level, edges, sides } = hierarchy;
  const { id, top } = options;
  if (id !== undefined && id >= count) {
    const there = count === 0 ? "there are no groups" : `the groups are 0 to ${count - 1}`;
    throw new BitrussError("INPUT", `--id names group ${id}, but ${there}`, { file: loaded.inputs[0].file });
  }
  const chosen = chooseGroups(run, hierarchy, { vertices, id, top });
  const summarize = async (): Promise<GroupSummary> => summaryOf(run, loaded, figures);
  if (options.per === "edge") {
    const numbers = await run.team.here(edgesOfGroups(run, hierarchy, chosen));
    return {
      table: edgeTable(run, loaded, options, { names, numbers, select: atLeast(1) }),
      summarize,
    };
  }
  const members = memberColumns(loaded);
  const row = (id: number): Cell[] => {
    const [upper, lower] = sides.map(({ sizes }) => sizes[id]);
    const cells = [id, parent[id] === NO_GROUP ? null : parent[id], level[id], upper, lower, edges[id]];
    return [
      ...cells,
      edges[id] / (upper * lower),
      ...(options.members ? members.cells((side) => membersOf(run, hierarchy, sides[side], id)) : []),
    ];
  };
  async function* rows(): AsyncGenerator<Cell[][]> {
    const batch = options.members ? 1 : 1024;
    for (let first = 0; first < chosen.length; first += batch) {
      run.meter.written(first / chosen.length);
      await run.team.breathe();
      yield Array.from(chosen.subarray(first, first + batch), row);
    }
  }
  const columns = options.members ? [...COLUMNS, ...members.columns] : COLUMNS;
  return { table: { columns, rows, requireList }, summarize };
}

/**
 * The nested dense groups, parents first. The input is an edge list, or a finished decomposition.
 *
 * After the decomposition it takes one pass over the wedges, in about 24 bytes an edge and 8 more for each further thread.
 */
export function communities(
  input: Input,
  options: CommunitiesOptions & Keeping & { per: "edge" },
): Results<Kept<CommunityEdge>, GroupSummary>;
export function communities(
  input: Input,
  options: CommunitiesOptions & { per: "edge" },
): Results<CommunityEdge, GroupSummary>;
export function communities(
  input: Input,
  options: CommunitiesOptions & { members: true },
): Results<Community & Required<Pick<Community, "upperMembers" | "lowerMembers">>, GroupSummary>;
export function communities(input: Input, options?: CommunitiesOptions): Results<Community, GroupSummary>;
export function communities(input: Input, options: CommunitiesOptions = {}): Results<unknown, GroupSummary> {
  checkOptions("communities", options, CHECKS);
  refuseIf(
    options.members && options.per,
    "--members is for rows of groups, and --per edge gives rows of edges",
  );
  return new Job(options, (run, format) => work(run, input, options, format));
}
