// Nothing reads the graph's up-lists while a candidate has been copied out of them. So under a tight budget they are
// saved to a scratch file, and lend their array to the candidate's, which are copied to it. What those overwrite is
// read back.

import { inRanges, type Steps } from "../runtime/kernel.js";
import type { Memory } from "../runtime/memory.js";
import type { Run } from "../runtime/run.js";
import { readScratch, type ScratchFile, writeScratch } from "../runtime/scratch-file.js";
import type { Spill } from "../spill/spill.js";
import type { Graph } from "./graph.js";

/** The file to save up-lists in, if `room` beside their graph is tight. A run that has not needed the disk goes without. */
export function openIfTight(
  { scratch, tuning }: Run,
  spill: Spill,
  edges: number,
  room: number,
): ScratchFile | undefined {
  return spill.file && room < tuning.tightBytes * edges ? scratch.open() : undefined;
}

export function* saveUpLists({ up, saved }: Graph): Steps<void> {
  if (saved)
    yield* inRanges(0, up.length, (from, to) => writeScratch(saved, up.subarray(from, to), 4 * from));
}

/** Where a candidate's up-lists are to stay. There can be only one candidate at a time. */
export function* lodge(memory: Memory, graph: Graph, up: Int32Array): Steps<Int32Array> {
  if (!graph.saved) return up;
  yield* inRanges(0, up.length, (from, to) => graph.up.set(up.subarray(from, to), from));
  memory.free(up);
  return graph.up.subarray(0, up.length);
}

export function* vacate(memory: Memory, { saved }: Graph, up: Int32Array): Steps<void> {
  if (saved) yield* inRanges(0, up.length, (from, to) => readScratch(saved, up.subarray(from, to), 4 * from));
  else memory.free(up);
}

/** The same graph, for a job that has its own use for the up-lists' array. */
export function withoutLending<Size extends Pick<Graph, "saved">>(graph: Size): Size {
  return { ...graph, saved: undefined };
}
