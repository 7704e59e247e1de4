// Where the arrays of one index lie. Fresh pages are dear (see pages.ts), so where memory is plenty an index gets a
// lane: a block of the same size each time, which therefore lands on the pages of an earlier one, and is filled from
// its front. Otherwise each array takes only what it needs.

import type { Memory } from "../../runtime/memory/memory.js";

const LINE_WORDS = 16;

/** Empty if there is no room for it. */
function takeLane(memory: Memory, laneWords: number): Int32Array {
  return memory.ints(4 * laneWords <= memory.largest ? laneWords : 0);
}

export class IndexSpace {
  /** What to free. */
  readonly blocks: Int32Array[] = [];
  /** The part of the lane that is not taken yet. */
  private left: Int32Array;

  /** `laneWords` is 0 for no lane. */
  constructor(
    private readonly memory: Memory,
    laneWords: number,
  ) {
    this.left = takeLane(memory, laneWords);
    this.blocks.push(this.left);
  }

  /** Bytes of the largest array that can be had. */
  get largest(): number {
    return Math.max(this.left.byteLength, this.memory.largest);
  }

  take(length: number): Int32Array {
    if (length > this.left.length) {
      this.blocks.push(this.memory.ints(length));
      return this.blocks[this.blocks.length - 1];
    }
    const array = this.left.subarray(0, length);
    this.left = this.left.subarray(LINE_WORDS * Math.ceil(length / LINE_WORDS));
    return array;
  }

  /** Keeps the front of the array that was taken last. */
  shrink(array: Int32Array, length: number): Int32Array {
    const [lane] = this.blocks;
    if (array === this.blocks.at(-1)) {
      this.blocks.push(this.memory.shrink(this.blocks.pop() as Int32Array, length));
      return this.blocks[this.blocks.length - 1];
    }
    this.left = lane.subarray((array.byteOffset - lane.byteOffset) / 4);
    return this.take(length);
  }
}

/** The front of the lane that the next index will get, if none is freed before. */
export function nextLane(memory: Memory, laneWords: number, words: number): Int32Array {
  const lane = takeLane(memory, laneWords);
  memory.free(lane);
  return lane.subarray(0, words);
}
