// Once the graph is built, its up-lists are only read in order, a slice at a time. So under a tight budget they are
// kept in a scratch file, and leave their room to the candidates and the indexes.

import { readScratch, writeScratch } from "../runtime/files/scratch-file.js";
import type { Memory } from "../runtime/memory/memory.js";
import type { Run } from "../runtime/run.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import type { Graph, ListFile } from "./graph.js";
import type { SliceLists } from "./up-lists.js";

export function openListFile(
  { memory, scratch, team }: Run,
  { upStart, slices }: Pick<Graph, "upStart" | "slices">,
): ListFile {
  const longest = slices
    .subarray(1)
    .reduce((most, last, slice) => Math.max(most, upStart[last] - upStart[slices[slice]]), 0);
  const buffers = Array.from({ length: team.limit }, () => memory.ints(longest, "high"));
  return { file: scratch.open(), buffers };
}

export function listFileOf({ up }: Graph): ListFile | undefined {
  return up instanceof Int32Array ? undefined : up;
}

/** Frees `up`. */
export function* moveToDisk(memory: Memory, up: Int32Array, { file }: ListFile): Steps<void> {
  yield* inRanges(0, up.length, (from, to) => writeScratch(file, up.subarray(from, to), 4 * from));
  memory.free(up);
}

/** The up-lists of a slice, until the thread `part` borrows another's. */
export function borrowLists({ upStart, up, slices }: Graph, slice: number, part: number): SliceLists {
  if (up instanceof Int32Array) return { upStart, up, offset: 0 };
  const offset = upStart[slices[slice]];
  const buffer = up.buffers[part].subarray(0, upStart[slices[slice + 1]] - offset);
  readScratch(up.file, buffer, 4 * offset);
  return { upStart, up: buffer, offset };
}

export function freeLists({ memory, scratch }: Run, { upStart, up, sides }: Graph): void {
  memory.free(upStart, sides, ...(up instanceof Int32Array ? [up] : up.buffers));
  if (!(up instanceof Int32Array)) scratch.discard(up.file);
}
