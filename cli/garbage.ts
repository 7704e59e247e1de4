// V8 collects garbage when that suits its own sizes, which know nothing of the cap and grow from one version of
// Node.js to the next. So the command has it collected whenever the heap and its buffers have grown by a fixed amount.

import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MIB } from "../src/runtime/memory/sizes.js";

type Collect = (options?: { type: "minor" }) => void;

const GARBAGE_BYTES = 16 * MIB;
/** A full collection takes time in proportion to the heap, so it waits for this share more. */
const HEAP_GROWTH = 1 / 4;
/** The young heap stops growing at this size. Node.js 20 ends it at twice that by itself, and 24 at eight times. */
const YOUNG_BYTES = 16 * MIB;

/** V8 offers its collector only to contexts that are made while the flag is set. */
function findCollector(): Collect {
  setFlagsFromString("--expose-gc");
  return runInNewContext("globalThis.gc") ?? (() => {});
}

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory;
}

/** Returns whether it has stopped. */
function stopYoungHeap(): boolean {
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
  if (!young || young.space_size < YOUNG_BYTES) return false;
  setFlagsFromString("--semi-space-growth-factor=1");
  return true;
}

/** The function that it returns takes a few microseconds, unless it collects. */
export function garbageLimit(): () => void {
  // The least that has been held since the latest full collection, and since the latest of any kind.
  let afterFull = heldBytes();
  let afterAny = afterFull;
  let stopped = false;
  let collect: Collect | undefined;
  return () => {
    const held = heldBytes();
    afterFull = Math.min(afterFull, held);
    afterAny = Math.min(afterAny, held);
    if (!stopped && held > afterFull + MIB) stopped = stopYoungHeap();
    if (held < afterAny + GARBAGE_BYTES) return;
    collect ??= findCollector();
    collect({ type: "minor" });
    afterAny = heldBytes();
    if (afterAny < afterFull + Math.max(GARBAGE_BYTES, HEAP_GROWTH * getHeapStatistics().used_heap_size))
      return;
    collect();
    afterFull = afterAny = heldBytes();
  };
}
