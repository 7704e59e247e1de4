// src/runtime/wasm/intrinsics.ts in AssemblyScript, and stand-ins for the built-ins that loops may use.
// An array is only an address in the memory that the threads share: it has no length, and no index is checked.

export type Real = f64;

@external("env", "takeScratch") declare function takeScratch(bytes: i32): usize;

@global @unmanaged @final class LoopInt32Array {
  /** Only for a module's constants: the space is the thread's for good. */
  constructor(length: i32) {
    return changetype<LoopInt32Array>(takeScratch(4 * length));
  }
  @inline skip(at: i32): LoopInt32Array {
    return changetype<LoopInt32Array>(changetype<usize>(this) + (at << 2));
  }
  @inline @operator("[]") read(at: i32): i32 {
    return load<i32>(changetype<usize>(this) + (at << 2));
  }
  @inline @operator("[]=") write(at: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (at << 2), value);
  }
}

@global @unmanaged @final class LoopFloat64Array {
  @inline @operator("[]") read(at: i32): f64 {
    return load<f64>(changetype<usize>(this) + (at << 3));
  }
  @inline @operator("[]=") write(at: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (at << 3), value);
  }
}

@global @unmanaged @final class LoopInt32ArrayList {
  readonly length: i32;
  @inline @operator("[]") read(at: i32): LoopInt32Array {
    return load<LoopInt32Array>(changetype<usize>(this) + (at << 2), 4);
  }
}

@global @unmanaged @final class LoopUint8Array {
  @inline skip(at: i32): LoopUint8Array {
    return changetype<LoopUint8Array>(changetype<usize>(this) + at);
  }
  @inline @operator("[]") read(at: i32): i32 {
    return load<u8>(changetype<usize>(this) + at);
  }
  @inline @operator("[]=") write(at: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + at, value);
  }
}

/** Always little-endian. */
@global @unmanaged @final class LoopDataView {
  @inline getUint8(at: i32): i32 {
    return load<u8>(changetype<usize>(this) + at);
  }
  @inline setUint8(at: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + at, value);
  }
  @inline getInt32(at: i32, littleEndian: bool): i32 {
    return load<i32>(changetype<usize>(this) + at, 0, 1);
  }
  @inline setInt32(at: i32, value: i32, littleEndian: bool): void {
    store<i32>(changetype<usize>(this) + at, value, 0, 1);
  }
}

@global class LoopMath {
  @inline static min(a: i32, b: i32): i32 {
    return min(a, b);
  }
  @inline static max(a: i32, b: i32): i32 {
    return max(a, b);
  }
  @inline static imul(a: i32, b: i32): i32 {
    return a * b;
  }
  @inline static clz32(word: i32): i32 {
    return clz(word);
  }
  @inline static trunc(value: f64): i32 {
    return i32(value);
  }
}

@global class LoopAtomics {
  @inline static load(array: LoopInt32Array, at: i32): i32 {
    return atomic.load<i32>(changetype<usize>(array) + (at << 2));
  }
  @inline static add(array: LoopInt32Array, at: i32, value: i32): i32 {
    return atomic.add<i32>(changetype<usize>(array) + (at << 2), value);
  }
  @inline static compareExchange(array: LoopInt32Array, at: i32, expected: i32, value: i32): i32 {
    return atomic.cmpxchg<i32>(changetype<usize>(array) + (at << 2), expected, value);
  }
}

const sink = new LoopInt32Array(1);

@inline export function keep(sum: i32): void {
  sink[0] = sum;
}

@inline export function popcount(word: i32): i32 {
  return popcnt(word);
}

@inline export function sharedBits(array: LoopInt32Array, first: i32, second: i32, words: i32): i32 {
  let a = changetype<usize>(array.skip(first));
  let b = changetype<usize>(array.skip(second));
  let shared = 0;
  for (const end = a + ((words >> 1) << 3); a < end; a += 8, b += 8)
    shared += i32(popcnt(load<i64>(a, 0, 4) & load<i64>(b, 0, 4)));
  return words & 1 ? shared + popcnt(load<i32>(a) & load<i32>(b)) : shared;
}

@inline export function wordAt(bytes: LoopUint8Array, at: i32): i32 {
  return load<i32>(changetype<usize>(bytes) + at, 0, 1);
}
