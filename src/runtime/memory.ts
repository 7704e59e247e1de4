// The memory budget: every large array is a view of a shared buffer that this class hands out and takes back.
// The buffer is only address space until it is written to, so the resident size is the most that was ever in
// use, and never more than the capacity. The garbage collector has no part in it.
//
// The first buffer is a machine's memory, on which loops run compiled, and that has at most 4 GiB. A larger budget
// has a second, which is reserved when the first cannot serve. A huge graph needs its space in one piece, so the
// first then has only a small share, until `widen` finds that the graph suits it.

import { release, reserve, reserveMachine } from "./buffers.js";
import { BitrussError } from "./errors.js";
import { type Machine, SCRATCH_BYTES } from "./machine.js";
import { formatSize, MIB } from "./sizes.js";

interface Block {
  buffer: SharedArrayBuffer;
  start: number;
  end: number;
}

/** Arrays that outlive a stage come from the high end, so that the stages' own find one unbroken space. */
type End = "low" | "high";

/** Keeps arrays that different threads write to on cache lines of their own. */
const ALIGN = 64;
const LEAST_BYTES = 16 * MIB;
const FIRST_SHARE = 1 / 64;

interface MachineRequest {
  threads: number;
  /** The most that it may have; 0 for none. */
  bytes: number;
}

function sizeOf({ start, end }: { start: number; end: number }): number {
  return end - start;
}

function aligned(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGN)) * ALIGN;
}

export class Memory {
  private readonly holes: Block[] = [];
  private readonly blocks = new Map<ArrayBufferView, Block>();
  private capacity: number;
  private used = 0;
  private readonly aside = new Map<string, number>();
  private readonly buffers: SharedArrayBuffer[] = [];
  /** The part of the machine's memory that the budget does not have yet. */
  private readonly withheld = { start: 0, end: 0 };
  /** The part of the second buffer that no array has had; all of it until it is reserved. */
  private readonly unused = { start: 0, end: 0 };
  private second?: SharedArrayBuffer;
  private wide = false;
  /** What holes in the first buffer may swallow, if there can be a second. */
  private slack = 0;
  readonly machine?: Machine;

  /** `cap` is for the whole process, of which `overhead` goes to the runtime and its threads. */
  constructor(
    private readonly cap: number,
    private readonly overhead: number,
    { threads, bytes }: MachineRequest = { threads: 0, bytes: 0 },
  ) {
    this.capacity = Math.floor((cap - overhead) / ALIGN) * ALIGN;
    if (this.capacity < LEAST_BYTES) throw this.refusal(LEAST_BYTES, "any graph");
    this.unused.end = this.capacity;
    const start = threads * SCRATCH_BYTES;
    const room = Math.min(this.capacity, bytes - start);
    this.machine = room > 0 ? reserveMachine(start + room) : undefined;
    if (!this.machine) return;
    this.buffers.push(this.machine.buffer);
    this.withheld = { start, end: start + room };
    if (room < this.capacity) this.slack = Math.min(room, aligned(this.capacity * FIRST_SHARE));
    this.giveToFirst(this.slack || room);
  }

  /** Bytes to plan with: those that can still be had, less what small holes may swallow. */
  get available(): number {
    const free = this.wide
      ? this.plannedHoles.reduce((sum, hole) => sum + sizeOf(hole), 0)
      : this.capacity - this.used;
    return Math.max(0, free - this.slack);
  }

  /** Bytes of the largest array to plan with. */
  get largest(): number {
    const unreserved = this.second || this.wide ? 0 : this.unused.end;
    return this.plannedHoles.reduce((most, hole) => Math.max(most, sizeOf(hole)), unreserved);
  }

  private get plannedHoles(): Block[] {
    return this.wide ? this.holes.filter((hole) => hole.buffer !== this.second) : this.holes;
  }

  /** How many of `wanted` threads can each have `bytes` of their own; at least one. */
  threadsWithin(wanted: number, bytes: number, share = 1): number {
    return Math.max(1, Math.min(wanted, Math.floor((share * this.available) / (bytes + ALIGN))));
  }

  /** Refuses the run, naming the cap that would do, unless `bytes` more can be had. */
  require(bytes: number, what: string, advice?: string): void {
    if (bytes > Math.max(0, this.capacity - this.used - this.slack)) throw this.shortage(bytes, what, advice);
  }

  shortage(bytes: number, what: string, advice?: string): BitrussError {
    return this.refusal(this.used + this.slack + bytes, what, advice);
  }

  /**
   * Gives up budget for good, to code that allocates for itself. Of the requests for one `what` only the largest
   * counts. It must come before the engine has written to the budget's pages, which then stay resident.
   */
  setAside(bytes: number, what: string, advice?: string): void {
    const more = bytes - (this.aside.get(what) ?? 0);
    if (more <= 0) return;
    this.require(more, what, advice);
    this.take(aligned(more), "high");
    this.aside.set(what, bytes);
  }

  /**
   * Gives the first buffer its full size, if it then has `bytes` more. From then on the second is only for what must
   * be had and does not fit the first.
   */
  widen(bytes: number): void {
    const { withheld, unused, second } = this;
    const more = Math.min(sizeOf(withheld), sizeOf(unused));
    if (more <= bytes) return;
    this.giveToFirst(more);
    this.wide = true;
    const hole = this.holes.find(
      ({ buffer, start, end }) => buffer === second && start <= unused.end && end > unused.end,
    );
    if (!hole) return;
    this.capacity -= hole.end - unused.end - more;
    hole.end = unused.end;
  }

  /** An array with whatever its last user left in it. */
  ints(length: number, end: End = "low"): Int32Array {
    return this.view(Int32Array, length, end);
  }

  zeros(length: number, end: End = "low"): Int32Array {
    return this.ints(length, end).fill(0);
  }

  bytes(length: number, end: End = "low"): Uint8Array {
    return this.view(Uint8Array, length, end);
  }

  free(...views: ArrayBufferView[]): void {
    for (const view of views) this.giveBack(this.forget(view));
  }

  /** Keeps the front of an array and frees the rest. */
  shrink(view: Int32Array, length: number): Int32Array {
    const block = this.forget(view);
    const end = block.start + aligned(4 * length);
    if (end < block.end) this.giveBack({ ...block, start: end });
    const front = view.subarray(0, length);
    this.blocks.set(front, { ...block, end });
    return front;
  }

  /** Ends the budget. No thread may use one of its arrays afterwards. */
  close(): void {
    this.buffers.splice(0).forEach(release);
  }

  private view<View extends ArrayBufferView>(
    type: { new (buffer: SharedArrayBuffer, start: number, length: number): View; BYTES_PER_ELEMENT: number },
    length: number,
    end: End,
  ): View {
    const block = this.take(aligned(length * type.BYTES_PER_ELEMENT), end);
    const view = new type(block.buffer, block.start, length);
    this.blocks.set(view, block);
    return view;
  }

  /** The hole for an array, in the earliest buffer that has one; -1 if there is none. */
  private findHole(size: number, end: End): number {
    const large = (hole: Block): boolean => sizeOf(hole) >= size;
    const first = this.holes.findIndex(large);
    if (first < 0 || end === "low") return first;
    return this.holes.findLastIndex((hole) => large(hole) && hole.buffer === this.holes[first].buffer);
  }

  private take(size: number, end: End): Block {
    if (!this.second && this.unused.end > 0 && this.findHole(size, end) < 0) this.reserveSecond();
    const index = this.findHole(size, end);
    if (index < 0) throw this.refusal(Math.max(this.used + size, this.capacity + size / 2), "this graph");
    const hole = this.holes[index];
    const start = end === "low" ? hole.start : hole.end - size;
    if (end === "low") hole.start += size;
    else hole.end -= size;
    if (hole.start === hole.end) this.holes.splice(index, 1);
    this.used += size;
    const { unused } = this;
    if (hole.buffer === this.second && start < unused.end && start + size > unused.start) {
      if (end === "low") unused.start = start + size;
      else unused.end = start;
    }
    return { buffer: hole.buffer, start, end: start + size };
  }

  private forget(view: ArrayBufferView): Block {
    const block = this.blocks.get(view);
    if (!block) throw new Error("an array was freed that the budget does not hold");
    this.blocks.delete(view);
    return block;
  }

  private giveBack(block: Block): void {
    this.used -= sizeOf(block);
    this.addHole(block);
  }

  private addHole(block: Block): void {
    const order = ({ buffer }: Block): number => this.buffers.indexOf(buffer);
    const next = this.holes.findIndex((hole) => (order(hole) - order(block) || hole.start - block.start) > 0);
    const index = next < 0 ? this.holes.length : next;
    this.holes.splice(index, 0, block);
    for (const at of [index, index - 1]) {
      const [left, right] = [this.holes[at], this.holes[at + 1]];
      if (left && right && left.buffer === right.buffer && left.end === right.start) {
        left.end = right.end;
        this.holes.splice(at + 1, 1);
      }
    }
  }

  /** Moves capacity from the second buffer to the first. */
  private giveToFirst(bytes: number): void {
    const { start } = this.withheld;
    this.addHole({ buffer: this.buffers[0], start, end: start + bytes });
    this.withheld.start += bytes;
    this.unused.end -= bytes;
  }

  private reserveSecond(): void {
    const { unused } = this;
    const buffer = reserve(unused.end);
    const end = Math.min(unused.end, buffer.byteLength);
    this.capacity -= unused.end - end;
    unused.end = end;
    this.second = buffer;
    this.buffers.push(buffer);
    this.holes.push({ buffer, start: 0, end });
  }

  private refusal(bytes: number, what: string, advice = "raise --memory"): BitrussError {
    // A larger cap also keeps more rows in memory; the margin covers them.
    const needed = formatSize(Math.max(1.08 * bytes + this.overhead, this.cap + MIB));
    const reason = `${what} needs at least ${needed} of memory, and the cap is ${formatSize(this.cap)}`;
    return new BitrussError("MEMORY", `${reason}; ${advice}`);
  }
}
