import { type Choice, chooseGroups, membersOf } from "../src/community/choose-groups.js";
import { NO_GROUP } from "../src/community/name-groups.js";
import { findLabel, labelBytes, labelReader } from "../src/edges/labels/labels.js";
import type { Input } from "../src/read/source.js";
import { BitrussError, quoted } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import { COVERED_LIST_BYTES, LIST_COPIES } from "../src/write/encode.js";
import type { Cell, Column, OutputFormat, Table } from "../src/write/table.js";
import { group, loadForGroups } from "./shared/group.js";
import type { Loaded } from "./shared/load.js";
import type { Options } from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import type { GroupSummary } from "./shared/summary.js";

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
}

const SIDES = ["upper", "lower"] as const;
const COLUMNS: Column[] = [
  ...["id", "parent", "bitruss", ...SIDES, "edges"].map((name): Column => ({ name, type: "integer" })),
  { name: "density", type: "real" },
];
const MEMBER_COLUMNS = SIDES.map((side): Column => ({ name: `${side}Members`, type: "list" }));

/** Gives up to half of what the job can spare to lists of members, which Parquet holds whole, each in one cell. */
function roomForLists({ memory }: Run, { list, spareBytes }: Loaded): Table["requireList"] {
  const longest = Math.max(...SIDES.map((side) => labelBytes(list[side])));
  const room = Math.max(0, Math.min(LIST_COPIES * (longest - COVERED_LIST_BYTES), spareBytes / 2));
  memory.setAside(room, "lists of members");
  return (bytes) => {
    if (LIST_COPIES * (bytes - COVERED_LIST_BYTES) <= room || bytes > longest) return;
    const { forecast } = memory;
    memory.forecast = (needed) => forecast(needed) + 2 * LIST_COPIES * longest;
    throw memory.shortage(0, "writing this group's members as Parquet", "raise --memory, or write NDJSON");
  };
}

async function work(
  run: Run,
  input: Input,
  options: Options,
  format?: OutputFormat,
): Promise<Outcome<GroupSummary>> {
  const loaded = await loadForGroups(run, input, options);
  const requireList = options.members && format === "parquet" ? roomForLists(run, loaded) : undefined;
  const vertices: Choice["vertices"] = [undefined, undefined];
  for (const [index, side] of SIDES.entries()) {
    if (options[side] === undefined) continue;
    vertices[index] = await run.team.here(findLabel(loaded.list[side], String(options[side])));
    if (vertices[index] !== undefined) continue;
    const reason = `--${side} names ${quoted(String(options[side]))}, but the ${side} side has no such vertex`;
    throw new BitrussError("INPUT", reason, { file: loaded.inputs[0].file });
  }
  const { hierarchy, summary } = await group(run, loaded, options);
  const { parent, level, edges, sides } = hierarchy;
  const labels = SIDES.map((side) => labelReader(loaded.list[side]));
  function* members(side: number, id: number): Generator<number | string> {
    for (const vertex of membersOf(run, hierarchy, sides[side], id)) yield labels[side](vertex);
  }
  const row = (id: number): Cell[] => {
    const [upper, lower] = sides.map(({ sizes }) => sizes[id]);
    const cells = [id, parent[id] === NO_GROUP ? null : parent[id], level[id], upper, lower, edges[id]];
    return [
      ...cells,
      edges[id] / (upper * lower),
      ...(options.members ? [members(0, id), members(1, id)] : []),
    ];
  };
  async function* rows(): AsyncGenerator<Cell[][]> {
    const chosen = chooseGroups(run, hierarchy, { vertices, top: options.top });
    const batch = options.members ? 1 : 1024;
    for (let first = 0; first < chosen.length; first += batch) {
      run.meter.written(first / chosen.length);
      await run.team.breathe();
      yield Array.from(chosen.subarray(first, first + batch), row);
    }
  }
  const columns = options.members ? [...COLUMNS, ...MEMBER_COLUMNS] : COLUMNS;
  return { table: { columns, rows, requireList }, summarize: async () => summary() };
}

/**
 * The nested dense groups, parents first. The input is an edge list, or a finished decomposition.
 *
 * After the decomposition it takes one pass over the wedges, in about 24 bytes an edge and 8 more for each further thread.
 */
export function communities(input: Input, options: Options = {}): Results<Community, GroupSummary> {
  return new Job<Community, GroupSummary>(options, (run, format) => work(run, input, options, format));
}
