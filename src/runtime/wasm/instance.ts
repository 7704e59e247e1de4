// One thread's instance of the compiled loops, on a WebAssembly memory that the threads of a run share. The memory
// begins with some scratch space for each thread; the budget has the rest.
//
// A memory with 32-bit addresses has at most 4 GiB. A wide one, with 64, has 16 GiB.

import { readFileSync } from "node:fs";
import { MIB } from "../memory/sizes.js";
import { owner } from "../owner.js";

export const SCRATCH_BYTES = MIB;
const PAGE_BYTES = 1 << 16;

/** What a worker needs to make its own instance. */
export interface WasmParts {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  wide: boolean;
}

const modules = new Map<string, WebAssembly.Module>();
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
  /** An array is passed as its place in the memory, in units of this many bytes. */
  readonly unit: number;
  scratchStart: number;

  /** `thread` is 0 for the main thread. */
  constructor(
    readonly parts: WasmParts,
    thread: number,
  ) {
    const { module, memory, wide } = parts;
    this.buffer = memory.buffer;
    this.unit = wide ? 4 : 1;
    const end = (thread + 1) * SCRATCH_BYTES;
    this.bytes = new Uint8Array(this.buffer, 0, end);
    this.words = new Int32Array(this.buffer, 0, end / 4);
    this.reals = new Float64Array(this.buffer, 0, end / 8);
    this.scratchStart = thread * SCRATCH_BYTES;
    const takeScratch = (bytes: number): number => {
      const address = this.scratchStart;
      this.scratchStart += (bytes + 7) & ~7;
      return address / this.unit;
    };
    this.loops = new WebAssembly.Instance(module, { env: { memory, takeScratch } }).exports;
    for (const wasm of instances) if (!wasm.deref()) instances.delete(wasm);
    instances.add(new WeakRef(this));
    byBuffer.set(this.buffer, this);
  }
}

/** Before Node.js 24, JavaScript cannot make a wide memory, but a module can: this one only has one, and exports it. */
function wideMemory(pages: number): WebAssembly.Memory {
  const size = [(pages & 127) | 128, ((pages >> 7) & 127) | 128, pages >> 14];
  const [header, sharedAndWide] = [[0, 97, 115, 109, 1, 0, 0, 0], 7];
  const bytes = Uint8Array.of(...header, 5, 8, 1, sharedAndWide, ...size, ...size, 7, 5, 1, 1, 109, 2, 0);
  if (!WebAssembly.validate(bytes)) owner.setV8Flag?.("--experimental-wasm-memory64");
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), {}).exports
    .m as unknown as WebAssembly.Memory;
}

/**
 * Before Node.js 24, V8 tests each address in a wide memory, which costs the loops a sixth of their time. A module keeps
 * the setting that it was compiled with, so the tests are off for this one alone.
 */
function compileLoops(binary: Uint8Array, wide: boolean): WebAssembly.Module {
  if (!wide || Number.parseInt(process.versions.node, 10) >= 24) return new WebAssembly.Module(binary);
  owner.setV8Flag?.("--no-wasm-bounds-checks");
  try {
    return new WebAssembly.Module(binary);
  } finally {
    owner.setV8Flag?.("--wasm-bounds-checks");
  }
}

/**
 * Nothing if WebAssembly is switched off, if the system refuses the address space that V8 wants for it, or if a
 * bundler has left the compiled loops behind.
 */
export function startWasm(bytes: number, wide: boolean): WasmInstance | undefined {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const file = wide ? "./loops64.wasm" : "./loops.wasm";
  let parts: WasmParts;
  try {
    const memory = wide
      ? wideMemory(pages)
      : new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    const module = modules.get(file) ?? compileLoops(readFileSync(new URL(file, import.meta.url)), wide);
    modules.set(file, module);
    parts = { module, memory, wide };
  } catch {
    return undefined;
  }
  return new WasmInstance(parts, 0);
}
