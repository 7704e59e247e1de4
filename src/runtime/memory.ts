// The memory budget: every large array is a view of a shared buffer that this class hands out and takes back.
// The buffer is only address space until it is written to, so the resident size is the most that was ever in
// use, and never more than the capacity. The garbage collector has no part in it.

import { BitrussError } from "./errors.js";
import { unpin } from "./pinned.js";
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
/**
 * The budget is reserved in up to three buffers, each only when the ones before cannot serve. So a modest graph
 * never holds gigabytes of address space, which would keep its host process from spawning others.
 */
const FIRST_BYTES = 4 * MIB;
const SECOND = { share: 1 / 64, least: 32 * MIB };

/** The collector does not see the size of a shared buffer, so a run takes over those that earlier ones left. */
let spares: WeakRef<SharedArrayBuffer>[] = [];

/** A cap above what the system will reserve is no error: the buffer is then smaller than was asked for. */
function reserve(bytes: number): SharedArrayBuffer {
  const buffers = spares.map((spare) => spare.deref());
  const index = buffers.findIndex(
    (buffer) => buffer && buffer.byteLength >= bytes && buffer.byteLength < 2 * bytes,
  );
  spares = spares.filter((_, at) => at !== index && buffers[at]);
  if (index >= 0) return buffers[index] as SharedArrayBuffer;
  for (let size = bytes; ; size = aligned(size * 0.75)) {
    try {
      return new SharedArrayBuffer(size);
    } catch (cause) {
      if (size < FIRST_BYTES) throw new BitrussError("MEMORY", "the system has no memory to give", { cause });
    }
  }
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
  /** The sizes of the buffers that are not reserved yet. */
  private readonly planned: number[];
  /** What holes in the smaller buffers may swallow. */
  private readonly slack: number;

  /** `cap` is for the whole process, of which `overhead` goes to the runtime and its threads. */
  constructor(
    private readonly cap: number,
    private readonly overhead: number,
    oneBuffer = false,
  ) {
    this.capacity = Math.floor((cap - overhead) / ALIGN) * ALIGN;
    if (this.capacity < 4 * FIRST_BYTES) throw this.refusal(4 * FIRST_BYTES, "any graph");
    const second = aligned(this.capacity * SECOND.share);
    this.planned = second < SECOND.least ? [FIRST_BYTES] : [FIRST_BYTES, second];
    this.slack = this.planned.reduce((sum, size) => sum + size);
    this.planned.push(this.capacity - this.slack);
    if (oneBuffer) this.planned = [this.capacity];
  }

  /** Bytes that can still be had, less what small holes may swallow. */
  get available(): number {
    return Math.max(0, this.capacity - this.used - this.slack);
  }

  /** Bytes of the largest array that can be had. */
  get largest(): number {
    const unreserved = this.planned.at(-1) ?? 0;
    return this.holes.reduce((most, hole) => Math.max(most, hole.end - hole.start), unreserved);
  }

  /** How many of `wanted` threads can each have `bytes` of their own; at least one. */
  threadsWithin(wanted: number, bytes: number, share = 1): number {
    return Math.max(1, Math.min(wanted, Math.floor((share * this.available) / (bytes + ALIGN))));
  }

  /** Refuses the run, naming the cap that would do, unless `bytes` more are available. */
  require(bytes: number, what: string, advice?: string): void {
    if (bytes > this.available) throw this.shortage(bytes, what, advice);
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
    this.buffers.forEach(unpin);
    spares.push(...this.buffers.splice(0).map((buffer) => new WeakRef(buffer)));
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

  private take(size: number, end: End): Block {
    const large = (hole: Block): boolean => hole.end - hole.start >= size;
    const find = (): number =>
      end === "low" ? this.holes.findIndex(large) : this.holes.findLastIndex(large);
    while (find() < 0 && this.planned.length > 0) this.reserveNext();
    const index = find();
    if (index < 0) throw this.refusal(Math.max(this.used + size, this.capacity + size / 2), "this graph");
    const hole = this.holes[index];
    const start = end === "low" ? hole.start : hole.end - size;
    if (end === "low") hole.start += size;
    else hole.end -= size;
    if (hole.start === hole.end) this.holes.splice(index, 1);
    this.used += size;
    return { buffer: hole.buffer, start, end: start + size };
  }

  private forget(view: ArrayBufferView): Block {
    const block = this.blocks.get(view);
    if (!block) throw new Error("an array was freed that the budget does not hold");
    this.blocks.delete(view);
    return block;
  }

  private giveBack(block: Block): void {
    this.used -= block.end - block.start;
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

  private reserveNext(): void {
    const planned = this.planned.shift() as number;
    const buffer = reserve(planned);
    const end = Math.min(planned, buffer.byteLength);
    this.capacity -= planned - end;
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
