// The memory budget: every large array is a view of a shared buffer that this class hands out and takes back.
// The buffer is only address space until it is written to, so the resident size is the most that was ever in
// use, and never more than the capacity. The garbage collector has no part in it.
//
// A loop runs compiled if its arrays lie in one WebAssembly memory. The first buffer is the fastest kind, which has at
// most 4 GiB. A larger budget has a second, wide one, which is reserved when the first cannot serve. Pages cannot be given
// back, so the first then has only a small share, until `widen` finds that the graph suits it. What a budget has
// beyond the 16 GiB of the second is a plain buffer, for a graph that needs it.

import { BitrussError } from "../errors.js";
import { SCRATCH_BYTES, type WasmInstance } from "../wasm/instance.js";
import { release, reserve, reserveWasm } from "./buffers.js";
import { type End, type Extent, Holes, sizeOf } from "./holes.js";
import { formatSize, MIB } from "./sizes.js";

interface Block extends Extent {
  holes: Holes;
}

/** Keeps arrays that different threads write to on cache lines of their own. */
const ALIGN = 64;
/** What one thread has of its own lies in up to this many arrays, each of which is aligned. */
const ARRAYS_PER_THREAD = 8;
const LEAST_BYTES = 16 * MIB;
/** What the first buffer has before it is widened, if there is a second. */
const FIRST_BYTES = 64 * MIB;
/** A larger cap also keeps more rows in memory; this margin in the cap that a refusal names covers them. */
const REFUSAL_MARGIN = 1.08;

interface WasmRequest {
  threads: number;
  /** The most that it may have; 0 for none. */
  bytes: number;
  /** The same for the second buffer. */
  wideBytes?: number;
}

function aligned(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGN)) * ALIGN;
}

export class Memory {
  private readonly blocks = new Map<ArrayBufferView, Block>();
  private capacity: number;
  private used = 0;
  private readonly aside = new Map<string, number>();
  private readonly first?: Holes;
  private second?: Holes;
  private third?: Holes;
  /** The size of the third, whether or not it has been reserved. */
  private beyond = 0;
  private readonly scratchBytes: number;
  private readonly wideBytes: number;
  /** The part of the first buffer that the budget does not have yet. */
  private readonly withheld: Extent = { start: 0, end: 0 };
  /** The part of the second that no array has had; all of it until it is reserved. */
  private readonly unused: Extent = { start: 0, end: 0 };
  /** The buffer that the work is planned in; "all" if the graph needs more than the second has. */
  private home: "first" | "second" | "all" = "second";
  private closed = false;
  /** What holes in the first buffer may swallow, if there can be a second. */
  private holeMargin = 0;
  /** The most to plan with, once the work is known to suit the first buffer. */
  private ceiling = Number.POSITIVE_INFINITY;
  /** The memories so far. */
  readonly wasms: WasmInstance[] = [];
  /**
   * Given the bytes that a refused step needs in all, those that the whole command is expected to need. Each stage
   * sets it by what it knows, so that the cap which a refusal names is not refused in its turn.
   */
  forecast: (bytes: number) => number = (bytes) => bytes;

  /** `cap` is for the whole process; `capacityUnder` says what a cap leaves for arrays, and never falls. */
  constructor(
    private readonly cap: number,
    private readonly capacityUnder: (cap: number) => number,
    { threads, bytes, wideBytes = 0 }: WasmRequest = { threads: 0, bytes: 0 },
  ) {
    this.capacity = Math.floor(capacityUnder(cap) / ALIGN) * ALIGN;
    if (this.capacity < LEAST_BYTES) throw this.refusal(LEAST_BYTES, "any graph");
    this.unused.end = this.capacity;
    const start = threads * SCRATCH_BYTES;
    const room = Math.min(this.capacity, bytes - start);
    [this.scratchBytes, this.wideBytes] = [start, wideBytes];
    const wasm = room > 0 ? reserveWasm(start + room, false) : undefined;
    if (!wasm) return;
    this.wasms.push(wasm);
    this.first = new Holes(wasm.buffer);
    this.withheld = { start, end: start + room };
    const share = Math.min(FIRST_BYTES, aligned(room / 64));
    // A second buffer that is too small to make up for the first one's holes would leave less than none does.
    if (this.capacity > room + share) this.holeMargin = share;
    else this.capacity = this.unused.end = room;
    this.giveToFirst(this.holeMargin || room);
  }

  /** Bytes to plan with: those that can still be had, less what small holes may swallow. */
  get available(): number {
    const inThird = this.home === "all" ? 0 : (this.third?.bytes ?? this.beyond);
    const free =
      this.home === "first"
        ? (this.first as Holes).bytes
        : this.capacity - this.used - this.holeMargin - inThird;
    return Math.max(0, Math.min(free, this.ceiling));
  }

  get usedBytes(): number {
    return this.used;
  }

  /** Bytes of the largest array to plan with. */
  get largest(): number {
    const inSecond =
      this.home === "first" ? 0 : (this.second?.largest ?? Math.min(sizeOf(this.unused), this.mostOfSecond));
    const inThird = this.home === "all" ? (this.third?.largest ?? this.beyond) : 0;
    return Math.max(this.first?.largest ?? 0, inSecond, inThird);
  }

  /** The array, or in its place a copy that lies where new ones will, so that a loop over both runs compiled. */
  movedHome(view: Int32Array): Int32Array {
    const home = this.home === "first" ? this.first : this.second;
    if (
      this.wasms.length < 2 ||
      !home ||
      view.buffer === home.buffer ||
      home.largest < aligned(view.byteLength)
    )
      return view;
    const copy = this.ints(view.length);
    copy.set(view);
    this.free(view);
    return copy;
  }

  /** How many of `wanted` threads can each have `bytes` of their own; at least one. */
  threadsWithin(wanted: number, bytes: number, share = 1): number {
    const each = bytes + ARRAYS_PER_THREAD * ALIGN;
    return Math.max(1, Math.min(wanted, Math.floor((share * this.available) / each)));
  }

  /** Refuses the run, naming the cap that would do, unless `bytes` more can be had. */
  require(bytes: number, what: string, advice?: string): void {
    if (bytes > Math.max(0, this.capacity - this.used - this.holeMargin))
      throw this.shortage(bytes, what, advice);
    if (this.beyond > 0 && this.home === "second" && bytes > this.available) this.home = "all";
  }

  shortage(bytes: number, what: string, advice?: string): BitrussError {
    return this.refusal(this.used + this.holeMargin + bytes, what, advice);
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
   * Gives the first buffer its full size, if that is `bytes` more and costs no room. From then on the second is only
   * for what must be had and does not fit the first.
   */
  widen(bytes: number): void {
    const wanted = sizeOf(this.withheld);
    if (wanted <= bytes) return;
    const more = Math.min(wanted, sizeOf(this.unused));
    // The cap decides only where the room lies, and never how much of it there is.
    this.ceiling = wanted + (this.first as Holes).bytes;
    if (more < wanted) return;
    this.ceiling = Number.POSITIVE_INFINITY;
    this.giveToFirst(more);
    this.home = "first";
  }

  /** Rules out widening, for work that needs the budget in one piece. */
  keepWhole(): void {
    this.withheld.end = this.withheld.start;
    this.home = "all";
  }

  /** An array with whatever its last user left in it. */
  ints(length: number, end: End = "low"): Int32Array {
    return this.view(Int32Array, length, end);
  }

  zeros(length: number, end: End = "low"): Int32Array {
    return this.ints(length, end).fill(0);
  }

  reals(length: number, end: End = "low"): Float64Array {
    return this.view(Float64Array, length, end);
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
    for (const holes of [this.first, this.second, this.third])
      if (holes && !this.closed) release(holes.buffer);
    this.closed = true;
  }

  private view<View extends ArrayBufferView>(
    type: { new (buffer: SharedArrayBuffer, start: number, length: number): View; BYTES_PER_ELEMENT: number },
    length: number,
    end: End,
  ): View {
    const block = this.take(aligned(length * type.BYTES_PER_ELEMENT), end);
    const view = new type(block.holes.buffer, block.start, length);
    this.blocks.set(view, block);
    return view;
  }

  private get mostOfSecond(): number {
    return this.wideBytes > 0 && this.first && this.home !== "all"
      ? this.wideBytes - this.scratchBytes
      : Number.POSITIVE_INFINITY;
  }

  private take(size: number, end: End): Block {
    const from = (holes?: Holes): Block | undefined => {
      const taken = holes?.take(size, end);
      return holes && taken && { ...taken, holes };
    };
    const block =
      (this.second && this.home !== "first" ? this.takeFromSecond(size, end) : undefined) ??
      from(this.first) ??
      this.takeFromSecond(size, end) ??
      (size <= this.beyond ? from(this.reserveThird()) : undefined);
    if (!block) throw this.refusal(Math.max(this.used + size, this.capacity + size / 2), "this graph");
    this.used += size;
    return block;
  }

  private takeFromSecond(size: number, end: End): Block | undefined {
    const { unused } = this;
    if (size <= sizeOf(unused)) this.second ??= this.reserveSecond();
    const taken = this.second?.take(size, end);
    if (!this.second || !taken) return undefined;
    if (taken.start < unused.end && taken.end > unused.start) {
      if (end === "low") unused.start = taken.end;
      else unused.end = taken.start;
    }
    return { ...taken, holes: this.second };
  }

  private forget(view: ArrayBufferView): Block {
    const block = this.blocks.get(view);
    if (!block) throw new Error("an array was freed that the budget does not hold");
    this.blocks.delete(view);
    return block;
  }

  private giveBack(block: Block): void {
    this.used -= sizeOf(block);
    block.holes.add(block);
  }

  /** Moves capacity from the second buffer to the first, which grows downwards, away from what outlives a stage. */
  private giveToFirst(bytes: number): void {
    const { withheld, unused } = this;
    this.first?.add({ start: withheld.end - bytes, end: withheld.end });
    this.second?.remove({ start: unused.end - bytes, end: unused.end });
    withheld.end -= bytes;
    unused.end -= bytes;
  }

  private reserveSecond(): Holes {
    const { unused } = this;
    const size = Math.min(unused.end, this.mostOfSecond);
    const wide =
      this.first && size <= this.wideBytes - this.scratchBytes
        ? reserveWasm(this.scratchBytes + size, true)
        : undefined;
    if (wide) {
      this.wasms.push(wide);
      this.beyond = unused.end - size;
      [unused.start, unused.end] = [this.scratchBytes, this.scratchBytes + size];
    }
    const holes = new Holes(wide?.buffer ?? reserve(unused.end));
    const short = Math.max(0, unused.end - holes.buffer.byteLength);
    this.capacity -= short;
    unused.end -= short;
    holes.add(unused);
    return holes;
  }

  private reserveThird(): Holes {
    if (!this.third) {
      this.third = new Holes(reserve(this.beyond));
      this.third.add({ start: 0, end: Math.min(this.beyond, this.third.buffer.byteLength) });
    }
    return this.third;
  }

  private refusal(bytes: number, what: string, advice = "raise --memory"): BitrussError {
    const wanted =
      REFUSAL_MARGIN * Math.max(bytes, this.forecast(bytes)) + (bytes > 2 ** 31 ? FIRST_BYTES : 0);
    let cap = this.cap + MIB;
    while (this.capacityUnder(cap) < wanted) cap += Math.max(MIB, wanted - this.capacityUnder(cap));
    const needed = formatSize(cap);
    const reason = `${what} needs at least ${needed} of memory, and the cap is ${formatSize(this.cap)}`;
    return new BitrussError("MEMORY", `${reason}; ${advice}`);
  }
}
