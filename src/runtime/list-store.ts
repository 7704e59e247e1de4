// Lists of integers that wait for a later stage. There is no limit to their size, so most go to a scratch file.

import { readScratch, type ScratchFile, writeScratch } from "./files/scratch-file.js";
import { MIB } from "./memory/sizes.js";
import type { Run } from "./run.js";

/** A list itself, or where it lies in the file. */
export type StoredList = Int32Array | { position: number; length: number };

const RESIDENT_BYTES = 2 * MIB;
/** What an array takes beside its items. */
const ARRAY_BYTES = 200;

export class ListStore {
  private resident = 0;
  private file?: ScratchFile;
  private size = 0;

  constructor(private readonly run: Run) {}

  put(list: Int32Array): StoredList {
    if (this.resident + list.byteLength <= RESIDENT_BYTES) {
      this.resident += list.byteLength + ARRAY_BYTES;
      return new Int32Array(list);
    }
    this.file ??= this.run.scratch.open();
    writeScratch(this.file, list, this.size);
    this.size += list.byteLength;
    return { position: this.size - list.byteLength, length: list.length };
  }

  /** The caller frees it. */
  load(list: StoredList): Int32Array {
    const array = this.run.memory.ints(list.length);
    if (list instanceof Int32Array) array.set(list);
    else readScratch(this.file as ScratchFile, array, list.position);
    return array;
  }

  *read(list: StoredList): Generator<number> {
    if (list instanceof Int32Array) return yield* list;
    const buffer = new Int32Array(Math.min(list.length, 1 << 14));
    for (let done = 0; done < list.length; done += buffer.length) {
      const part = buffer.subarray(0, list.length - done);
      readScratch(this.file as ScratchFile, part, list.position + 4 * done);
      yield* part;
    }
  }
}
