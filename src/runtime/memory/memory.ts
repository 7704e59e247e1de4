// The memory budget: every large array is a view of a shared buffer that this class hands out and takes back. The
// garbage collector has no part in it. A stage says what it must have (`require`) or could use (`grant`).

import { BitrussError } from "../errors.js";
import type { End } from "./holes.js";
import { ALIGN, aligned, type Block, FIRST_BYTES, Placement, type WasmRequest } from "./placement.js";
import { formatSize, MIB } from "./sizes.js";

/** What one thread has of its own lies in up to this many arrays, each of which is aligned. */
const ARRAYS_PER_THREAD = 8;
const LEAST_BYTES = 16 * MIB;
/** A larger cap also keeps more rows in memory; this margin in the cap that a refusal names covers them. */
const REFUSAL_MARGIN = 1.08;

export class Memory {
  readonly placement: Placement;
  private readonly blocks = new Map<ArrayBufferView, Block>();
  private readonly aside = new Map<string, number>();
  private expected = { total: 0, growth: 0, used: 0 };

  /** `cap` is for the whole process; `capacityUnder` says what a cap leaves for arrays, and never falls. */
  constructor(
    private readonly cap: number,
    private readonly capacityUnder: (cap: number) => number,
    wasm: WasmRequest = { threads: 0, bytes: 0 },
  ) {
    const capacity = Math.floor(capacityUnder(cap) / ALIGN) * ALIGN;
    if (capacity < LEAST_BYTES) throw this.refusal(LEAST_BYTES, "any graph");
    this.placement = new Placement(capacity, wasm);
  }

  /** Bytes to plan with, and those of the largest array among them: for the planning of indexes. */
  get available(): number {
    return this.placement.available;
  }

  get largest(): number {
    return this.placement.largest;
  }

  /** As many of the `wanted` bytes as can be had in one array, within a share of those. */
  grant(wanted = Number.POSITIVE_INFINITY, share = 1): number {
    return Math.min(wanted, share * Math.min(this.available, this.largest));
  }

  fits(bytes: number, share = 1): boolean {
    return this.grant(bytes, share) === bytes;
  }

  /** How many of `wanted` threads can each have `bytes` of their own; at least one. */
  threadsWithin(wanted: number, bytes: number, share = 1): number {
    const each = bytes + ARRAYS_PER_THREAD * ALIGN;
    return Math.max(1, Math.min(wanted, Math.floor((share * this.available) / each)));
  }

  /**
   * The whole command is expected to need `total` bytes, and `growth` more for each that is asked for from now on. The
   * cap that a refusal names allows for that, so that it is not refused in its turn.
   */
  expect(total: number, growth = 0): void {
    this.expected = { total, growth, used: this.placement.used };
  }

  /** Refuses the run, naming the cap that would do, unless `bytes` more can be had. */
  require(bytes: number, what: string, advice?: string): void {
    const { capacity, used, holeMargin } = this.placement;
    if (bytes > Math.max(0, capacity - used - holeMargin)) throw this.shortage(bytes, what, advice);
    this.placement.extendFor(bytes);
  }

  /** `unexpected` bytes are needed on top of all that was expected. */
  shortage(bytes: number, what: string, advice?: string, unexpected = 0): BitrussError {
    this.expected.total += unexpected;
    return this.refusal(this.placement.used + this.placement.holeMargin + bytes, what, advice);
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
    for (const view of views) this.placement.giveBack(this.forget(view));
  }

  /** Keeps the front of an array and frees the rest. */
  shrink(view: Int32Array, length: number): Int32Array {
    const block = this.forget(view);
    const end = block.start + aligned(4 * length);
    if (end < block.end) this.placement.giveBack({ ...block, start: end });
    const front = view.subarray(0, length);
    this.blocks.set(front, { ...block, end });
    return front;
  }

  /** The array, or in its place a copy that lies where new ones will, so that a loop over both runs compiled. */
  movedHome(view: Int32Array): Int32Array {
    if (!this.placement.isAstray(view)) return view;
    const copy = this.ints(view.length);
    copy.set(view);
    this.free(view);
    return copy;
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

  private take(size: number, end: End): Block {
    const { placement } = this;
    const block = placement.take(size, end);
    if (!block)
      throw this.refusal(Math.max(placement.used + size, placement.capacity + size / 2), "this graph");
    return block;
  }

  private forget(view: ArrayBufferView): Block {
    const block = this.blocks.get(view);
    if (!block) throw new Error("an array was freed that the budget does not hold");
    this.blocks.delete(view);
    return block;
  }

  private refusal(bytes: number, what: string, advice = "raise --memory"): BitrussError {
    const { total, growth, used } = this.expected;
    const wanted =
      REFUSAL_MARGIN * Math.max(bytes, total + growth * (bytes - used)) + (bytes > 2 ** 31 ? FIRST_BYTES : 0);
    let cap = this.cap + MIB;
    while (this.capacityUnder(cap) < wanted) cap += Math.max(MIB, wanted - this.capacityUnder(cap));
    const needed = formatSize(cap);
    const reason = `${what} needs at least ${needed} of memory, and the cap is ${formatSize(this.cap)}`;
    return new BitrussError("MEMORY", `${reason}; ${advice}`);
  }
}
