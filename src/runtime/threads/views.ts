// Structured cloning keeps only 32 bits of a view's offset, so a view that lies past 4 GiB of the budget's buffer
// would reach a worker pointing somewhere else. Views therefore travel as plain numbers beside their buffer.

import type { WasmInstance } from "../wasm/instance.js";

interface PackedView {
  /** For a WebAssembly memory, which a worker has already and must recognise, its place among the run's. */
  viewOf: ArrayBufferLike | number;
  offset: number;
  length: number;
  words: boolean;
}

function mapDeep(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const replaced = replace(value);
  if (replaced !== undefined) return replaced;
  if (Array.isArray(value)) return value.map((item) => mapDeep(item, replace));
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) copy[key] = mapDeep(item, replace);
  return copy;
}

/** `args` holds only plain objects, arrays, primitives, and `Int32Array`s and `Uint8Array`s. */
export function packViews(args: unknown, wasms: WasmInstance[] = []): unknown {
  return mapDeep(args, (view): PackedView | undefined => {
    if (!(view instanceof Int32Array || view instanceof Uint8Array)) return undefined;
    const known = wasms.findIndex(({ buffer }) => buffer === view.buffer);
    return {
      viewOf: known < 0 ? view.buffer : known,
      offset: view.byteOffset,
      length: view.length,
      words: view instanceof Int32Array,
    };
  });
}

export function unpackViews(args: unknown, wasms: WasmInstance[] = []): unknown {
  return mapDeep(args, (object) => {
    if (!("viewOf" in object)) return undefined;
    const { viewOf, offset, length, words } = object as PackedView;
    const buffer = typeof viewOf === "number" ? wasms[viewOf].buffer : viewOf;
    return words ? new Int32Array(buffer, offset, length) : new Uint8Array(buffer, offset, length);
  });
}
