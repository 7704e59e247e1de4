// Writes a decomposed graph as a saved one, section by section, and frees what it is done with.

import { crc32 } from "node:zlib";
import type { Count } from "../butterfly/per-vertex.js";
import type { Hierarchy } from "../community/hierarchy.js";
import { freeHierarchy } from "../community/hierarchy.js";
import type { EdgeList } from "../edges/edge-sink.js";
import { SIDES, vertexCount } from "../edges/edge-sink.js";
import { indexLabels } from "../edges/labels/label-index.js";
import type { ListStore, StoredList } from "../runtime/list-store.js";
import type { Run } from "../runtime/run.js";
import type { Contents, SavedSide } from "../saved/format.js";
import { Group } from "../saved/records.js";
import { findInnermost } from "./innermost.js";
import { codesOf, recordsOf } from "./label-sections.js";
import { PageWriter } from "./page-writer.js";
import { listPieces, listStartsOf, rowPieces } from "./row-sections.js";

interface Decomposition {
  list: EdgeList;
  hierarchy: Hierarchy;
  /** By side, in `store`: the sums of the vertices' supports. */
  sums: StoredList[];
  store: ListStore;
  butterflies: Count;
  maxSupport: number;
  maxBitruss: number;
  histogram: Record<number, number>;
}

const PIECE_GROUPS = 4096;
const PIECE_LEVELS = 4096;

/** It goes by the levels, since listing the keys would make a string of each. */
function* histogramPieces({ histogram, maxBitruss }: Decomposition): Generator<Int32Array> {
  const piece = new Int32Array(2 * PIECE_LEVELS);
  for (let level = 0; level <= maxBitruss; ) {
    let words = 0;
    for (; level <= maxBitruss && words < piece.length; level++) {
      if (histogram[level] === undefined) continue;
      piece[words++] = level;
      piece[words++] = histogram[level];
    }
    yield piece.subarray(0, words);
  }
}

/** `ranges` has the groups' ranges of members: where they begin on each side, and then where they end. */
function* groupPieces(
  { count, level, parent, sides, edges, ownEdges, start }: Hierarchy,
  ranges: Int32Array[],
): Generator<Int32Array> {
  const fields = [level, parent, ...sides.map(({ sizes }) => sizes), edges, ownEdges, start, ...ranges];
  const piece = new Int32Array(Group.Words * Math.min(count, PIECE_GROUPS));
  for (let first = 0; first < count; first += PIECE_GROUPS) {
    const groups = Math.min(PIECE_GROUPS, count - first);
    for (const [field, values] of fields.entries())
      for (let at = 0; at < groups; at++) piece[Group.Words * at + field] = values[first + at];
    yield piece.subarray(0, Group.Words * groups);
  }
}

/** A chunk is valid until the next is asked for. */
export async function* savedBytes(run: Run, graph: Decomposition): AsyncGenerator<Uint8Array> {
  const { memory, team, meter } = run;
  const { list, hierarchy, store, maxSupport } = graph;
  const figures = { edges: list.spill.rows, butterflies: String(graph.butterflies), maxSupport };
  let salt = crc32(JSON.stringify([figures, vertexCount(list), hierarchy.count]));
  for (const piece of histogramPieces(graph)) salt = crc32(piece, salt);
  const writer = new PageWriter(salt);
  const section = writer.section.bind(writer);
  const sides: Omit<SavedSide, "listStarts" | "lists">[] = [];
  const ranges: Int32Array[] = [];
  for (const [side, labels] of SIDES.map((name) => list[name]).entries()) {
    const [codes, text] = [yield* section(codesOf(labels)), yield* section(recordsOf(labels))];
    const index = await team.here(indexLabels(memory, labels));
    const [buckets, bucketVertices] = [yield* section([index.buckets]), yield* section([index.vertices])];
    memory.free(index.buckets, index.vertices);
    const sums = store.load(graph.sums[side]);
    const { from, to, ...held } = await team.here(findInnermost(memory, hierarchy, side, sums));
    [ranges[side], ranges[2 + side]] = [from, to];
    sides.push({
      ...{ vertices: labels.codes.length, numeric: labels.numeric, codes, text, buckets, bucketVertices },
      detailStarts: yield* section([held.detailStarts]),
      details: yield* section([held.details]),
      members: yield* section([held.members]),
    });
    memory.free(sums, ...Object.values(held));
    meter.written((side + 1) / 5);
  }
  const [{ ends: inGroups }] = hierarchy.sides;
  const rest = {
    groups: yield* section(groupPieces(hierarchy, ranges)),
    histogram: yield* section(histogramPieces(graph)),
    rows: yield* section(rowPieces(run, list.spill, hierarchy, inGroups)),
    groupRows: yield* section([inGroups]),
  };
  memory.free(...ranges);
  freeHierarchy(run, hierarchy);
  const contents: Contents = { ...figures, ...rest, sides: [] };
  for (const [side, starts] of (await listStartsOf(run, list)).entries()) {
    meter.written((side + 3) / 5);
    const pieces = listPieces(run, list.spill, side, starts);
    contents.sides.push({
      ...sides[side],
      listStarts: yield* section([starts]),
      lists: yield* section(pieces),
    });
  }
  yield* writer.end(contents);
}
