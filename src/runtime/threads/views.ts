// Structured cloning keeps only 32 bits of a view's offset, so a view that lies past 4 GiB of the budget's buffer
// would reach a worker pointing somewhere else. Views therefore travel as plain numbers beside their buffer.

import type { WasmInstance } from "../wasm/instance.js";

interface PackedView {
  /** For a WebAssembly memory, which a worker has already and must recognise, its place among the run's. */
  viewOf: ArrayBufferLike | number;
  offset: number;
  length: number;
  type: number;
}

const TYPES = [Int32Array, Uint8Array, Float64Array];

function mapDeep(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const replaced = replace(value);
  if (replaced !== undefined) return replaced;
  if (Array.isArray(value)) return value.map((item) => mapDeep(item, replace));
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) copy[key] = mapDeep(item, replace);
  return copy;
}

/** `args` holds only plain objects, arrays, primitives, and views of `TYPES`. */
export function packViews(args: unknown, wasms: WasmInstance[] = []): unknown {
  return mapDeep(args, (view): PackedView | undefined => {
    const type = TYPES.findIndex((each) => view instanceof each);
    if (type < 0) return undefined;
    const { buffer, byteOffset, length } = view as Int32Array;
    const known = wasms.findIndex((wasm) => wasm.buffer === buffer);
    return {
      viewOf: known < 0 ? buffer : known,
      offset: byteOffset,
      length,
      type,
    };
  });
}

export function unpackViews(args: unknown, wasms: WasmInstance[] = []): unknown {
  return mapDeep(args, (object) => {
    if (!("viewOf" in object)) return undefined;
    const { viewOf, offset, length, type } = object as PackedView;
    const buffer = typeof viewOf === "number" ? wasms[viewOf].buffer : viewOf;
    return new TYPES[type](buffer as ArrayBuffer, offset, length);
  });
}
