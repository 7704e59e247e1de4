import { chooseGroups, edgesOfGroups } from "../src/community/choose-groups.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import type { OutputFormat } from "../src/write/table.js";
import { groupAnswer } from "./saved/groups.js";
import { openQuestion } from "./saved/question.js";
import type { AskOptions } from "./shared/asked.js";
import { ASK_CHECKS, findVertices } from "./shared/asked.js";
import { group, loadForGroups } from "./shared/group.js";
import type { NameOptions } from "./shared/names.js";
import { hasNames, NAME_CHECKS } from "./shared/names.js";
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
import { atLeast, edgeTable } from "./tables/edges.js";
import { EDGE_NAMES, groupTable, memberTable, requireGroup } from "./tables/groups.js";
import { roomForLists } from "./tables/members.js";
import type { VertexRow } from "./tables/vertices.js";

export interface CommunitiesOptions extends EdgeOptions, NumbersOptions, AskOptions, NameOptions {
  /** Add each group's vertices. */
  members?: boolean;
  /** Only this many innermost groups, the highest level first. */
  top?: number;
  /** Only this group. */
  id?: number;
  /** Only the groups of this bitruss, with the ids of the full list. */
  level?: number;
  /** A row for each edge of the chosen groups, or for each of their members. */
  per?: "edge" | "vertex";
}

const CHECKS: Checks<CommunitiesOptions> = {
  ...EDGE_CHECKS,
  ...NUMBERS_CHECKS,
  members: SWITCH,
  top: wholeNumber(1),
  id: wholeNumber(0),
  ...ASK_CHECKS,
  ...NAME_CHECKS,
  level: wholeNumber(1),
  per: oneOf("edge", "vertex"),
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

/** A member of a chosen group, with that group's level. */
export interface CommunityMember extends VertexRow {
  group: number;
  bitruss: number;
}

async function work(
  run: Run,
  input: Input,
  options: CommunitiesOptions,
  format?: OutputFormat,
): Promise<Outcome<GroupSummary>> {
  const { id, level, top, per, members } = options;
  const question = await openQuestion(
    run,
    input,
    options,
    ["minK", "members", "top", "id", "level", "per"],
    format,
  );
  if (question) return { table: groupAnswer(run, question, options), summarize: question.summarize };
  const loaded = await loadForGroups(run, input, options, {
    edgeColumns: per === "edge" ? EDGE_NAMES : undefined,
    format,
  });
  const requireList =
    members && format === "parquet" ? roomForLists(run, loaded.list, loaded.spareBytes) : undefined;
  const asked = await findVertices(run, loaded, options);
  const { hierarchy, figures } = await group(run, loaded, options);
  requireGroup(id, hierarchy.count, loaded.inputs[0].file);
  const chosen = chooseGroups(run, hierarchy, { asked, id, level, top });
  const summarize = async (): Promise<GroupSummary> => summaryOf(run, loaded, figures);
  if (per === "vertex") return { table: memberTable(run, loaded, hierarchy, chosen, asked), summarize };
  if (!per)
    return { table: { ...groupTable(run, loaded, hierarchy, chosen, members), requireList }, summarize };
  const numbers = await run.team.here(edgesOfGroups(run, hierarchy, chosen));
  return {
    table: edgeTable(run, loaded, options, { names: EDGE_NAMES, numbers, select: atLeast(1) }),
    summarize,
  };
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
  options: CommunitiesOptions & { per: "vertex" },
): Results<CommunityMember, GroupSummary>;
export function communities(
  input: Input,
  options: CommunitiesOptions & { members: true },
): Results<Community & Required<Pick<Community, "upperMembers" | "lowerMembers">>, GroupSummary>;
export function communities(input: Input, options?: CommunitiesOptions): Results<Community, GroupSummary>;
export function communities(input: Input, options: CommunitiesOptions = {}): Results<unknown, GroupSummary> {
  checkOptions("communities", options, CHECKS);
  refuseIf(
    options.members && options.per,
    "--members is for rows of groups, and --per gives rows of edges or vertices",
  );
  refuseIf(!options.members && !options.per && hasNames(options), "names need --members or --per vertex");
  return new Job(options, (run, format) => work(run, input, options, format));
}
