// V8 collects garbage when that suits its own sizes, which know nothing of the cap and grow from one version of
// Node.js to the next. So a run has it collected whenever the heap and its buffers have grown by a fixed amount.

import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MIB } from "./sizes.js";

type Collect = (options?: { type: "minor" }) => void;

const GARBAGE_BYTES = 16 * MIB;
/** A full collection takes time in proportion to the heap, so in a large program it waits for this share more. */
const HEAP_GROWTH = 1 / 4;

/** The young heap stops growing at this size. Node.js 20 ends it at twice that by itself, and 24 at eight times. */
const YOUNG_BYTES = 16 * MIB;

/** The runs that have stopped the young heap's growth. It is V8's own again when the last of them ends. */
const stopping = new Set<GarbageLimit>();
let collect = globalThis.gc as Collect | undefined;

/** V8 offers its collector only to contexts that are made while the flag is set. */
function findCollector(): Collect {
  setFlagsFromString("--expose-gc");
  const found = runInNewContext("globalThis.gc");
  setFlagsFromString("--no-expose-gc");
  return found ?? (() => {});
}

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory;
}

export class GarbageLimit {
  /** The least that has been held since the latest full collection, and since the latest of any kind. */
  private afterFull = heldBytes();
  private afterAny = this.afterFull;

  /** Takes a few microseconds, unless it collects. */
  enforce(): void {
    const held = heldBytes();
    this.afterFull = Math.min(this.afterFull, held);
    this.afterAny = Math.min(this.afterAny, held);
    if (!stopping.has(this) && held > this.afterFull + MIB) this.stopYoungHeap();
    if (held < this.afterAny + GARBAGE_BYTES) return;
    collect ??= findCollector();
    collect({ type: "minor" });
    this.afterAny = heldBytes();
    const allowed = Math.max(GARBAGE_BYTES, HEAP_GROWTH * getHeapStatistics().used_heap_size);
    if (this.afterAny < this.afterFull + allowed) return;
    collect();
    this.afterFull = this.afterAny = heldBytes();
  }

  close(): void {
    if (stopping.delete(this) && stopping.size === 0) setFlagsFromString("--semi-space-growth-factor=2");
  }

  private stopYoungHeap(): void {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
    if (!young || young.space_size < YOUNG_BYTES) return;
    stopping.add(this);
    setFlagsFromString("--semi-space-growth-factor=1");
  }
}
