// src/runtime/wasm/intrinsics.ts in AssemblyScript, and stand-ins for the built-ins that loops may use.
// An array is only an address in the memory that the threads share: it has no length, and no index is checked.

import { atomicAdd, atomicExchange, atomicLoad, loadByteAt, loadReal, loadTwoWords, loadWord, loadWordAt } from "./access";
import { storeByteAt, storeReal, storeWord, storeWordAt } from "./access";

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
    return loadWord(changetype<usize>(this), at);
  }
  @inline @operator("[]=") write(at: i32, value: i32): void {
    storeWord(changetype<usize>(this), at, value);
  }
}

@global @unmanaged @final class LoopFloat64Array {
  @inline @operator("[]") read(at: i32): f64 {
    return loadReal(changetype<usize>(this), at);
  }
  @inline @operator("[]=") write(at: i32, value: f64): void {
    storeReal(changetype<usize>(this), at, value);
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
    return loadByteAt(changetype<usize>(this), at);
  }
  @inline @operator("[]=") write(at: i32, value: i32): void {
    storeByteAt(changetype<usize>(this), at, value);
  }
}

/** Always little-endian. */
@global @unmanaged @final class LoopDataView {
  @inline getUint8(at: i32): i32 {
    return loadByteAt(changetype<usize>(this), at);
  }
  @inline setUint8(at: i32, value: i32): void {
    storeByteAt(changetype<usize>(this), at, value);
  }
  @inline getInt32(at: i32, littleEndian: bool): i32 {
    return loadWordAt(changetype<usize>(this), at);
  }
  @inline setInt32(at: i32, value: i32, littleEndian: bool): void {
    storeWordAt(changetype<usize>(this), at, value);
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
    return atomicLoad(changetype<usize>(array), at);
  }
  @inline static add(array: LoopInt32Array, at: i32, value: i32): i32 {
    return atomicAdd(changetype<usize>(array), at, value);
  }
  @inline static compareExchange(array: LoopInt32Array, at: i32, expected: i32, value: i32): i32 {
    return atomicExchange(changetype<usize>(array), at, expected, value);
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
  const base = changetype<usize>(array);
  let shared = 0;
  let word = 0;
  for (; word + 1 < words; word += 2) shared += i32(popcnt(loadTwoWords(base, first + word) & loadTwoWords(base, second + word)));
  return words & 1 ? shared + popcnt(array[first + word] & array[second + word]) : shared;
}

@inline export function wordAt(bytes: LoopUint8Array, at: i32): i32 {
  return loadWordAt(changetype<usize>(bytes), at);
}
