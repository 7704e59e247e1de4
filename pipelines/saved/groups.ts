// The groups of a saved graph, as tables.

import type { Asked, GroupChoice } from "../../src/edges/choice.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import type { Run } from "../../src/runtime/run.js";
import type { SavedGraph } from "../../src/saved/graph.js";
import {
  chooseSavedGroups,
  firstGroupFrom,
  groupsHolding,
  rowsOfGroups,
  savedMembers,
} from "../../src/saved/groups.js";
import { Group } from "../../src/saved/records.js";
import { COVERED_LIST_BYTES, LIST_COPIES } from "../../src/write/encode.js";
import { type Cell, type Column, labelType, type Table } from "../../src/write/table.js";
import { EDGE_NAMES, GROUP_COLUMNS, MEMBER_COLUMNS, requireGroup } from "../tables/groups.js";
import { idColumns } from "../tables/vertices.js";
import type { Question } from "./question.js";
import { answerTable, edgeAnswer } from "./question.js";
import { allNumeric, groupCells, savedVertex } from "./rows.js";

type Asking = Omit<GroupChoice, "asked"> & { per?: "edge" | "vertex"; minK?: number; members?: boolean };

/** By group and side: the members among the vertices that were asked for. */
function askedMembers(graph: SavedGraph, asked: Asked, chosen: number[]): Map<number, number[][]> {
  const members = new Map(chosen.map((group): [number, number[][]] => [group, [[], []]]));
  const first = chosen.reduce((least, group) => Math.min(least, group), graph.groups);
  let count = 0;
  for (const [side, vertices = []] of asked.entries())
    for (const vertex of vertices) {
      for (const group of groupsHolding(graph, side, [vertex], first))
        count += Number(!!members.get(group)?.[side].push(vertex));
      graph.reserve(8 * count);
    }
  return members;
}

export function groupAnswer(run: Run, { graph, asked }: Question, options: Asking): Table {
  const { id, level, top, per, minK = 0 } = options;
  const first = firstGroupFrom(graph, minK);
  requireGroup(id, graph.groups - first, graph.file.name);
  const chosen = chooseSavedGroups(
    graph,
    { asked, id: id === undefined ? id : first + id, level, top },
    first,
  );
  function* edges(): Generator<[number, number]> {
    for (const [row, group] of rowsOfGroups(graph, chosen)) yield [row, group - first];
  }
  function* members(): Generator<Cell[]> {
    const among = asked.some(Boolean) ? askedMembers(graph, asked, [...chosen]) : undefined;
    for (const group of among?.keys() ?? chosen)
      for (const side of SIDES.keys())
        for (const vertex of among?.get(group)?.[side] ?? savedMembers(graph, group, side))
          yield [...savedVertex(graph, side, vertex), group - first, graph.ofGroup(group, Group.Level)];
  }
  function* labels(group: number, side: number): Generator<number | string> {
    for (const vertex of savedMembers(graph, group, side)) yield graph.label(side, vertex);
  }
  function* groups(): Generator<Cell[]> {
    for (const group of chosen)
      yield [
        ...groupCells(graph, group, first),
        ...(options.members ? [labels(group, 0), labels(group, 1)] : []),
      ];
  }
  if (per === "edge") return edgeAnswer(run, graph, EDGE_NAMES, edges());
  if (per) return answerTable(run, [...idColumns(allNumeric(graph)), ...MEMBER_COLUMNS], members());
  const lists = SIDES.map(
    (side, at): Column => ({
      name: `${side}Members`,
      type: { kind: "list", item: labelType(graph.contents.sides[at]) },
    }),
  );
  const requireList = (bytes: number): void =>
    graph.reserve((LIST_COPIES / 2) * Math.max(0, bytes - COVERED_LIST_BYTES));
  return {
    ...answerTable(run, [...GROUP_COLUMNS, ...(options.members ? lists : [])], groups()),
    requireList,
  };
}
