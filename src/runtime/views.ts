// Structured cloning keeps only 32 bits of a view's offset, so a view that lies past 4 GiB of the budget's buffer
// would reach a worker pointing somewhere else. Views therefore travel as plain numbers beside their buffer.
// A buffer arrives as a new object each time; a worker keeps the first of a large one, so that it can stay pinned.

interface PackedView {
  viewOf: ArrayBufferLike;
  /** Tells large buffers apart; 0 for a small one. */
  id: number;
  offset: number;
  length: number;
  words: boolean;
}

const LARGE_BYTES = 1 << 22;
const ids = new WeakMap<ArrayBufferLike, number>();
let lastId = 0;
const received = new Map<number, ArrayBufferLike>();

function idOf(buffer: ArrayBufferLike): number {
  if (buffer.byteLength >= LARGE_BYTES && !ids.has(buffer)) ids.set(buffer, ++lastId);
  return ids.get(buffer) ?? 0;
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
export function packViews(args: unknown): unknown {
  return mapDeep(args, (view): PackedView | undefined => {
    if (!(view instanceof Int32Array || view instanceof Uint8Array)) return undefined;
    return {
      viewOf: view.buffer,
      id: idOf(view.buffer),
      offset: view.byteOffset,
      length: view.length,
      words: view instanceof Int32Array,
    };
  });
}

export function unpackViews(args: unknown): unknown {
  return mapDeep(args, (object) => {
    if (!("viewOf" in object)) return undefined;
    const { viewOf, id, offset, length, words } = object as PackedView;
    const buffer = received.get(id) ?? viewOf;
    if (id > 0) received.set(id, buffer);
    return words ? new Int32Array(buffer, offset, length) : new Uint8Array(buffer, offset, length);
  });
}
