// Where the budget's arrays lie. A buffer is only address space until it is written to, so the resident size is the
// most that was ever in use, and never more than the capacity.
//
// A loop runs compiled if its arrays lie in one WebAssembly memory. The first buffer is the fastest kind, which has at
// most 4 GiB. A larger budget has a second, wide one, which is reserved when the first cannot serve. Pages cannot be given
// back, so the first then has only a small share, until `widen` finds that the graph suits it. What a budget has
// beyond the 16 GiB of the second is a plain buffer, for a graph that needs it.

import { SCRATCH_BYTES, type WasmInstance } from "../wasm/instance.js";
import { release, reserve, reserveWasm } from "./buffers.js";
import { type End, type Extent, Holes, sizeOf } from "./holes.js";
import { MIB } from "./sizes.js";

export interface Block extends Extent {
  holes: Holes;
}

/** Keeps arrays that different threads write to on cache lines of their own. */
export const ALIGN = 64;
/** What the first buffer has before it is widened, if there is a second. */
export const FIRST_BYTES = 64 * MIB;

export interface WasmRequest {
  threads: number;
  /** The most that it may have; 0 for none. */
  bytes: number;
  /** The same for the second buffer. */
  wideBytes?: number;
}

export function aligned(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGN)) * ALIGN;
}

export class Placement {
  used = 0;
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
  holeMargin = 0;
  /** The most to plan with, once the work is known to suit the first buffer. */
  private ceiling = Number.POSITIVE_INFINITY;
  /** The memories so far. */
  readonly wasms: WasmInstance[] = [];

  constructor(
    public capacity: number,
    { threads, bytes, wideBytes = 0 }: WasmRequest,
  ) {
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

  /** Bytes of the largest array to plan with. */
  get largest(): number {
    const inSecond =
      this.home === "first" ? 0 : (this.second?.largest ?? Math.min(sizeOf(this.unused), this.mostOfSecond));
    const inThird = this.home === "all" ? (this.third?.largest ?? this.beyond) : 0;
    return Math.max(this.first?.largest ?? 0, inSecond, inThird);
  }

  /** When the work is planned in the first buffer: the largest array on which loops can run compiled in the second. */
  roomApart(): number {
    if (this.home !== "first" || this.wideBytes === 0 || sizeOf(this.unused) <= 0) return 0;
    this.second ??= this.reserveSecond();
    return this.wasms.length > 1 ? this.second.largest : 0;
  }

  /** Whether the array lies apart from where new ones will, and there is room for it there. */
  isAstray({ buffer, byteLength }: ArrayBufferView): boolean {
    const home = this.home === "first" ? this.first : this.second;
    return this.wasms.length > 1 && !!home && buffer !== home.buffer && home.largest >= aligned(byteLength);
  }

  /** Plans with the third buffer too, if the second cannot give `bytes`. */
  extendFor(bytes: number): void {
    if (this.beyond > 0 && this.home === "second" && bytes > this.available) this.home = "all";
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

  /** Nothing if no hole is large enough. */
  take(size: number, end: End): Block | undefined {
    const from = (holes?: Holes): Block | undefined => {
      const taken = holes?.take(size, end);
      return holes && taken && { ...taken, holes };
    };
    const block =
      (this.second && this.home !== "first" ? this.takeFromSecond(size, end) : undefined) ??
      from(this.first) ??
      this.takeFromSecond(size, end) ??
      (size <= this.beyond ? from(this.reserveThird()) : undefined);
    if (block) this.used += size;
    return block;
  }

  giveBack(block: Block): void {
    this.used -= sizeOf(block);
    block.holes.add(block);
  }

  /** Ends the budget. No thread may use one of its arrays afterwards. */
  close(): void {
    for (const holes of [this.first, this.second, this.third])
      if (holes && !this.closed) release(holes.buffer);
    this.closed = true;
  }

  private get mostOfSecond(): number {
    return this.wideBytes > 0 && this.first && this.home !== "all"
      ? this.wideBytes - this.scratchBytes
      : Number.POSITIVE_INFINITY;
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
}
