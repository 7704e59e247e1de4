// Nothing reads the graph's up-lists while a candidate has been copied out of them. So under a tight budget they are
// saved to a scratch file, and lend their array to the candidate's down-lists. What those overwrite is read back.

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

/** An array for down-lists. There can be only one at a time. */
export function takeDown(memory: Memory, { up, saved }: Graph, length: number): Int32Array {
  return saved ? up.subarray(0, length) : memory.ints(length, "high");
}

export function* returnDown(memory: Memory, { saved }: Graph, down: Int32Array): Steps<void> {
  if (saved)
    yield* inRanges(0, down.length, (from, to) => readScratch(saved, down.subarray(from, to), 4 * from));
  else memory.free(down);
}

/** The same graph, for a job that has its own use for the up-lists' array. */
export function withoutLending<Size extends Pick<Graph, "saved">>(graph: Size): Size {
  return { ...graph, saved: undefined };
}
