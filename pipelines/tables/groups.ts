// Groups that were found in memory, as tables.

import { membersOf } from "../../src/community/choose-groups.js";
import type { Hierarchy } from "../../src/community/hierarchy.js";
import type { Asked } from "../../src/edges/choice.js";
import { hasId } from "../../src/edges/choice.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import { BitrussError } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import { REAL } from "../../src/values/types.js";
import { type Cell, type Column, inBatches, integerColumns, type Table } from "../../src/write/table.js";
import type { Loaded } from "../shared/load.js";
import { memberColumns } from "./members.js";
import { vertexColumns } from "./vertices.js";

export const GROUP_COLUMNS: Column[] = [
  ...integerColumns("id", "parent", "bitruss", ...SIDES, "edges"),
  { name: "density", type: REAL },
];

/** The cells of those columns. A parent below 0 is none. */
export function groupRow(
  id: number,
  parent: number,
  level: number,
  [upper, lower]: number[],
  edges: number,
): Cell[] {
  return [id, parent < 0 ? null : parent, level, upper, lower, edges, edges / (upper * lower)];
}

export const EDGE_NAMES = ["bitruss", "group"];
export const MEMBER_COLUMNS: Column[] = integerColumns("group", "bitruss");

export function requireGroup(id: number | undefined, count: number, file: string): void {
  const there = count === 0 ? "there are no groups" : `the groups are 0 to ${count - 1}`;
  if (id !== undefined && id >= count)
    throw new BitrussError("INPUT", `--id names group ${id}, but ${there}`, { file });
}

export function memberTable(
  run: Run,
  loaded: Loaded,
  hierarchy: Hierarchy,
  chosen: Int32Array,
  asked: Asked,
): Table {
  const { columns, cells } = vertexColumns(loaded);
  function* rows(): Generator<Cell[]> {
    for (const group of chosen)
      for (const [side, own] of hierarchy.sides.entries()) {
        if (!asked[side] && asked[1 - side]) continue;
        for (const vertex of membersOf(run, hierarchy, own, group))
          if (!asked[side] || hasId(asked[side], vertex))
            yield [...cells(side, vertex), group, hierarchy.level[group]];
      }
  }
  return { columns: [...columns, ...MEMBER_COLUMNS], rows: () => inBatches(run, rows()) };
}

export function groupTable(
  run: Run,
  loaded: Loaded,
  hierarchy: Hierarchy,
  chosen: Int32Array,
  withMembers = false,
): Table {
  const { parent, level, edges, sides } = hierarchy;
  const members = memberColumns(loaded);
  function* rows(): Generator<Cell[]> {
    for (const [place, id] of chosen.entries()) {
      if (withMembers || place % 1024 === 0) run.meter.written(place / chosen.length);
      const sizes = sides.map((side) => side.sizes[id]);
      yield [
        ...groupRow(id, parent[id], level[id], sizes, edges[id]),
        ...(withMembers ? members.cells((side) => membersOf(run, hierarchy, sides[side], id)) : []),
      ];
    }
  }
  return {
    columns: [...GROUP_COLUMNS, ...(withMembers ? members.columns : [])],
    rows: () => inBatches(run, rows()),
  };
}
