// One thread's instance of the compiled loops, on a WebAssembly memory that the threads of a run share. The memory
// begins with some scratch space for each thread; the budget has the rest.

import { readFileSync } from "node:fs";
import { MIB } from "../memory/sizes.js";

export const SCRATCH_BYTES = MIB;
const PAGE_BYTES = 1 << 16;

/** What a worker needs to make its own instance. */
export interface WasmParts {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

let loaded: WebAssembly.Module | undefined;
/** This thread's instances. Each lasts as long as its memory is in use. */
export const instances = new Set<WeakRef<WasmInstance>>();
const byBuffer = new WeakMap<ArrayBufferLike, WasmInstance>();

export function wasmOn(buffer: ArrayBufferLike): WasmInstance | undefined {
  return byBuffer.get(buffer);
}

export class WasmInstance {
  readonly buffer: SharedArrayBuffer;
  readonly loops: WebAssembly.Instance["exports"];
  /** The memory up to the end of this thread's scratch space, which is free from `scratchStart` on. */
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly reals: Float64Array;
  scratchStart: number;

  /** `thread` is 0 for the main thread. */
  constructor(
    readonly parts: WasmParts,
    thread: number,
  ) {
    const { module, memory } = parts;
    this.buffer = memory.buffer;
    const end = (thread + 1) * SCRATCH_BYTES;
    this.bytes = new Uint8Array(this.buffer, 0, end);
    this.words = new Int32Array(this.buffer, 0, end / 4);
    this.reals = new Float64Array(this.buffer, 0, end / 8);
    this.scratchStart = thread * SCRATCH_BYTES;
    const takeScratch = (bytes: number): number => {
      const address = this.scratchStart;
      this.scratchStart += (bytes + 7) & ~7;
      return address;
    };
    this.loops = new WebAssembly.Instance(module, { env: { memory, takeScratch } }).exports;
    for (const wasm of instances) if (!wasm.deref()) instances.delete(wasm);
    instances.add(new WeakRef(this));
    byBuffer.set(this.buffer, this);
  }
}

/**
 * Nothing if WebAssembly is switched off, if the system refuses the 10 GiB of address space that V8 wants for it,
 * or if a bundler has left the compiled loops behind.
 */
export function startWasm(bytes: number): WasmInstance | undefined {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  let parts: WasmParts;
  try {
    loaded ??= new WebAssembly.Module(readFileSync(new URL("./loops.wasm", import.meta.url)));
    parts = {
      module: loaded,
      memory: new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }),
    };
  } catch {
    return undefined;
  }
  return new WasmInstance(parts, 0);
}
