// Where the arrays of one index lie. The first touch of a page costs as much as listing hundreds of wedges, so where
// memory is plenty an index gets a lane: a block of the same size each time, which therefore lands on the pages of an
// earlier one, and is filled from its front. Otherwise each array takes only what it needs.

import { claimChunks, defineKernel, type Share, type Steps } from "../runtime/kernel.js";
import type { Memory } from "../runtime/memory.js";
import type { Run } from "../runtime/run.js";

const LINE_WORDS = 16;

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
    this.left = memory.ints(4 * laneWords <= memory.largest ? laneWords : 0);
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

const PAGE_WORDS = 1024;
const CHUNK_WORDS = 64 * PAGE_WORDS;

const touchPages = defineKernel(
  import.meta.url,
  function touchPages(job: Share & { array: Int32Array }): Steps<void> {
    return claimChunks(job, (chunk) => {
      const end = Math.min(job.array.length, (chunk + 1) * CHUNK_WORDS);
      for (let at = chunk * CHUNK_WORDS; at < end; at += PAGE_WORDS) job.array[at] = 0;
    });
  },
);

/** Has a thread touch the first `words` of the next lane, for as long as `work` takes. */
export async function prepareLane(
  { memory, team }: Run,
  laneWords: number,
  words: number,
  work: Promise<unknown>,
): Promise<void> {
  const space = new IndexSpace(memory, laneWords);
  const array = space.blocks[0].subarray(0, words);
  const chunks = Math.ceil(array.length / CHUNK_WORDS);
  const cursor = new Int32Array(new SharedArrayBuffer(4));
  const touching = team.run(touchPages, { array, part: 0, cursor, chunks });
  await Promise.all([touching, work.then(() => Atomics.store(cursor, 0, chunks))]);
  memory.free(...space.blocks);
}
