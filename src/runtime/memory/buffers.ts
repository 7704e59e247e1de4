// Where a budget's buffers come from. The collector does not see the size of a shared buffer, so a run takes over
// those that earlier ones left.

import { BitrussError } from "../errors.js";
import { startWasm, type WasmInstance, wasmOn } from "../wasm/instance.js";
import { MIB } from "./sizes.js";

const LEAST_BYTES = 4 * MIB;

let spares: WeakRef<SharedArrayBuffer>[] = [];

function takeSpare(bytes: number, wide?: boolean): SharedArrayBuffer | undefined {
  const buffers = spares.map((spare) => spare.deref());
  const index = buffers.findIndex(
    (buffer) =>
      buffer &&
      buffer.byteLength >= bytes &&
      buffer.byteLength < 2 * bytes &&
      wasmOn(buffer)?.parts.wide === wide,
  );
  spares = spares.filter((_, at) => at !== index && buffers[at]);
  return buffers[index];
}

/** A cap above what the system will reserve is no error: the buffer is then smaller than was asked for. */
export function reserve(bytes: number): SharedArrayBuffer {
  const spare = takeSpare(bytes);
  if (spare) return spare;
  for (let size = bytes; ; size = MIB * Math.floor((0.75 * size) / MIB)) {
    try {
      return new SharedArrayBuffer(size);
    } catch (cause) {
      if (size < LEAST_BYTES) throw new BitrussError("MEMORY", "the system has no memory to give", { cause });
    }
  }
}

/** A buffer on which loops run compiled, if one can be had. */
export function reserveWasm(bytes: number, wide: boolean): WasmInstance | undefined {
  const spare = takeSpare(bytes, wide);
  return spare ? wasmOn(spare) : startWasm(bytes, wide);
}

export function release(buffer: SharedArrayBuffer): void {
  spares.push(new WeakRef(buffer));
}
