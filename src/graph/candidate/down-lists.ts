// A candidate's down-lists, by a counting sort of its edges that the threads share.

import type { Run } from "../../runtime/run.js";
import { clear, defineTask, inRanges, type Steps } from "../../runtime/threads/task.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { ownRange, spreadCursors } from "../cursors.js";
import { countDown, fillDown } from "./down-lists.loops.js";

interface DownJob {
  up: Int32Array;
  hubs: number;
  range: [number, number];
  cursors: Int32Array;
  /** Absent when counting. */
  down?: Int32Array;
}

const loops = compiled({ countDown, fillDown });

const listDown = defineTask(import.meta.url, function* listDown(job: DownJob): Steps<void> {
  const { up, hubs, cursors, down } = job;
  if (!down) yield* clear(cursors);
  if (hubs >= cursors.length) return;
  yield* inRanges(...job.range, (from, to) =>
    down ? loops.fillDown(up, hubs, from, to, cursors, down) : loops.countDown(up, hubs, from, to, cursors),
  );
});

export async function listDownEdges(
  { memory, team }: Run,
  { up, ends, hubs }: { up: Int32Array; ends: number; hubs: number },
): Promise<{ downStart: Int32Array; down: Int32Array }> {
  const downStart = memory.ints(ends + 1, "high");
  // Keeps the cursors from the place of the lists, whose length is not known yet, so that they leave no hole.
  const room = memory.ints(up.length, "high");
  const parts = memory.threadsWithin(team.parts, 4 * ends);
  const jobs = Array.from({ length: parts }, (_, part) => ({
    up,
    hubs,
    range: ownRange(up.length, part, parts),
    cursors: memory.ints(ends, "high"),
  }));
  const cursors = jobs.map((job) => job.cursors);
  await Promise.all(jobs.map((job) => team.run(listDown, job)));
  const length = await spreadCursors(team, cursors, downStart);
  memory.free(room);
  const down = memory.ints(length, "high");
  await Promise.all(jobs.map((job) => team.run(listDown, { ...job, down })));
  memory.free(...cursors);
  return { downStart, down };
}
