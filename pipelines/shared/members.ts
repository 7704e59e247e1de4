// Lists of members as columns, which groups and rings share.

import { type EdgeList, SIDES } from "../../src/edges/edge-sink.js";
import { labelBytes } from "../../src/edges/labels/labels.js";
import type { Run } from "../../src/runtime/run.js";
import { COVERED_LIST_BYTES, LIST_COPIES } from "../../src/write/encode.js";
import { type Column, ITEM_BYTES, labelType, type Table } from "../../src/write/table.js";

export function memberColumns(list: EdgeList): Column[] {
  return SIDES.map((side) => ({
    name: `${side}Members`,
    type: { kind: "list", item: labelType(list[side]) },
  }));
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
