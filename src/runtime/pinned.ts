// V8 checks a typed array's type, and loads its length and address, in every turn of a loop, unless it knows the
// array when it compiles. A hot loop runs faster if it does. It knows one that has been stored just
// once, in a field of a module's own constant.
//
// The arrays of a kernel change from call to call, but the buffer that they lie in does not. So a kernel pins a
// window on that buffer, and adds its array's offset to each index:
//
//     const pinned = pins<"up">();
//     pin(pinned, { up });                 // again after each yield: another run may have pinned its own
//     pinned.up[offsetOf(up) + edge]
//
// A field that gets another window still works, at the usual speed. An index is checked against the window only.

type Pins<Role extends string> = Record<Role, Int32Array>;

/** As many words as can be indexed by an int32. */
const WINDOW_WORDS = 2 ** 31 - 16;
const NOTHING = new Int32Array(0);

const windows = new WeakMap<ArrayBufferLike, Int32Array[]>();
const holders: Pins<string>[] = [];

/** The start or the end of the buffer, since the budget hands out arrays from its two ends; else the array itself. */
function windowOf(view: Int32Array): Int32Array {
  const { buffer, byteOffset, byteLength } = view;
  let ends = windows.get(buffer);
  if (!ends) {
    const words = Math.floor(buffer.byteLength / 4);
    const length = Math.min(words, WINDOW_WORDS);
    ends = [0, words - length].map((first) => new Int32Array(buffer, 4 * first, length));
    windows.set(buffer, ends);
  }
  if (byteOffset + byteLength <= ends[0].byteLength) return ends[0];
  return byteOffset >= ends[1].byteOffset ? ends[1] : view;
}

/** Where an array begins in the window that is pinned for it. */
export function offsetOf(view: Int32Array): number {
  return ((view.byteOffset - windowOf(view).byteOffset) / 4) | 0;
}

/** The result must be a constant that its module does not export. */
export function pins<Role extends string>(): Pins<Role> {
  // A class of its own, since V8 tracks by class which fields are constant.
  const holder = new (class {})() as Pins<Role>;
  holders.push(holder);
  return holder;
}

export function pin<Role extends string>(holder: Pins<Role>, views: Pins<Role>): void {
  for (const role in views) {
    const window = windowOf(views[role]);
    if (holder[role] !== window) holder[role] = window;
  }
}

/** Lets the garbage collector have a buffer that is no longer used. */
export function unpin(buffer: ArrayBufferLike): void {
  for (const holder of holders) {
    for (const role in holder) if (holder[role].buffer === buffer) holder[role] = NOTHING;
  }
}
