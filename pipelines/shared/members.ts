// Lists of members as columns, which groups and rings share.

import type { EdgeList } from "../../src/edges/edge-sink.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import { labelBytes } from "../../src/edges/labels/labels.js";
import type { Run } from "../../src/runtime/run.js";
import { COVERED_LIST_BYTES, LIST_COPIES } from "../../src/write/encode.js";
import type { Column, Table } from "../../src/write/table.js";
import { ITEM_BYTES, labelType } from "../../src/write/table.js";
import type { Options } from "./options.js";

export function memberColumns(list: EdgeList, { lists }: Options): Column[] {
  return SIDES.map((side) => ({
    name: `${side}Members`,
    type: "list",
    items: lists ? labelType(list[side]) : undefined,
  }));
}

/** Gives up to half of what the job can spare to lists of members, which Parquet holds whole, each in one cell. */
export function roomForLists(
  { memory }: Run,
  list: EdgeList,
  spareBytes: number,
  { lists }: Options,
): Table["requireList"] {
  const longest = Math.max(
    ...SIDES.map((side) => labelBytes(list[side]) + (lists ? ITEM_BYTES * list[side].codes.length : 0)),
  );
  const room = Math.max(0, Math.min(LIST_COPIES * (longest - COVERED_LIST_BYTES), spareBytes / 2));
  memory.setAside(room, "lists of members");
  return (bytes) => {
    if (LIST_COPIES * (bytes - COVERED_LIST_BYTES) <= room || bytes > longest) return;
    const { forecast } = memory;
    memory.forecast = (needed) => forecast(needed) + 2 * LIST_COPIES * longest;
    throw memory.shortage(0, "writing this group's members as Parquet", "raise --memory, or write NDJSON");
  };
}
