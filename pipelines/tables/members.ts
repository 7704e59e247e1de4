// Lists of members as columns, which groups and rings share.

import { type EdgeList, SIDES } from "../../src/edges/edge-sink.js";
import { labelBytes, labelReader } from "../../src/edges/labels/labels.js";
import type { Run } from "../../src/runtime/run.js";
import { TEXT } from "../../src/values/types.js";
import { COVERED_LIST_BYTES, LIST_COPIES } from "../../src/write/encode.js";
import { type Cell, type Column, ITEM_BYTES, labelType, type Table } from "../../src/write/table.js";
import type { Named } from "./vertices.js";

/** The members of each side, then the names of each side that has any. A member with no name has an empty one. */
export function memberColumns({ list, names }: Named): {
  columns: Column[];
  cells(membersOn: (side: number) => Iterable<number>): Cell[];
} {
  const lists = [
    ...SIDES.map((name, side) => ({
      name: `${name}Members`,
      side,
      item: labelType(list[name]),
      read: labelReader(list[name]),
    })),
    ...names.flatMap((nameOf, side) =>
      nameOf
        ? { name: `${SIDES[side]}Names`, side, item: TEXT, read: (vertex: number) => nameOf(vertex) ?? "" }
        : [],
    ),
  ];
  function* items(
    { side, read }: (typeof lists)[0],
    membersOn: (side: number) => Iterable<number>,
  ): Generator<number | string> {
    for (const vertex of membersOn(side)) yield read(vertex);
  }
  return {
    columns: lists.map(({ name, item }) => ({ name, type: { kind: "list", item } })),
    cells: (membersOn) => lists.map((each) => items(each, membersOn)),
  };
}

/** Gives up to half of what the job can spare to lists of members, which Parquet holds whole, each in one cell. */
export function roomForLists({ memory }: Run, list: EdgeList, spareBytes: number): Table["requireList"] {
  const longest = Math.max(
    ...SIDES.map((side) => labelBytes(list[side]) + ITEM_BYTES * list[side].codes.length),
  );
  const room = Math.max(0, Math.min(LIST_COPIES * (longest - COVERED_LIST_BYTES), spareBytes / 2));
  memory.setAside(room, "lists of members");
  return (bytes) => {
    if (LIST_COPIES * (bytes - COVERED_LIST_BYTES) <= room || bytes > longest) return;
    throw memory.shortage(
      0,
      "writing this group's members as Parquet",
      "raise --memory, or write NDJSON",
      2 * LIST_COPIES * longest,
    );
  };
}
