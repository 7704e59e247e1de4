// src/runtime/wasm/intrinsics.ts in AssemblyScript, and stand-ins for the built-ins that loops may use.
// An array is only an address in the memory that the threads share: it has no length, and no index is checked.

import { atomicAdd, atomicExchange, atomicLoad, atomicStore, loadByteAt, loadReal, loadTwoWords, loadWord, loadWordAt } from "./access";
import { loadHalf, loadHalfAt, storeTwoWords, loadVector, skipWords, storeByteAt, storeHalfAt, storeReal, storeWord, storeWordAt } from "./access";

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
  @inline static store(array: LoopInt32Array, at: i32, value: i32): void {
    atomicStore(changetype<usize>(array), at, value);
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

@inline export function halfAt(array: LoopInt32Array, at: i32): i32 {
  return loadHalfAt(changetype<usize>(array), at << 1);
}

@inline export function setHalf(array: LoopInt32Array, at: i32, value: i32): void {
  storeHalfAt(changetype<usize>(array), at << 1, value);
}

function sumAtFours(values: usize, from: usize, words: i32, limit: i32, before: LoopInt32Array): i32 {
  let sum = 0;
  let part = 0;
  for (let four = from, end = skipWords(from, words); four < end; four = skipWords(four, 2)) {
    const first = loadHalf(four, 0);
    part = select(sum, part, first <= limit);
    sum += loadWord(values, first) + loadWord(values, loadHalf(four, 1)) + loadWord(values, loadHalf(four, 2)) + loadWord(values, loadHalf(four, 3));
  }
  before[0] = part;
  return sum;
}

@inline export function sumAtHalves(values: LoopInt32Array, offset: i32, halves: LoopInt32Array, from: i32, to: i32, limit: i32, before: LoopInt32Array): i32 {
  const first = skipWords(changetype<usize>(halves), from >> 1);
  return sumAtFours(skipWords(changetype<usize>(values), offset), first, (to - from + 1) >> 1, limit, before);
}

@inline function addToWord(values: usize, at: i32, amount: i32): void {
  storeWord(values, at, loadWord(values, at) + amount);
}

function addAtFours(values: usize, from: usize, words: i32, amount: i32): void {
  for (let four = from, end = skipWords(from, words); four < end; four = skipWords(four, 2)) {
    addToWord(values, loadHalf(four, 0), amount);
    addToWord(values, loadHalf(four, 1), amount);
    addToWord(values, loadHalf(four, 2), amount);
    addToWord(values, loadHalf(four, 3), amount);
  }
}

@inline export function addAtHalves(values: LoopInt32Array, offset: i32, halves: LoopInt32Array, from: i32, to: i32, amount: i32): void {
  const first = skipWords(changetype<usize>(halves), from >> 1);
  addAtFours(skipWords(changetype<usize>(values), offset), first, (to - from + 1) >> 1, amount);
}

@inline export function addToPair(array: LoopInt32Array, at: i32, first: i32, second: i32): void {
  const base = changetype<usize>(array);
  storeTwoWords(base, at, loadTwoWords(base, at) + i64(u32(first)) + (i64(second) << 32));
}

@inline export function lowestBit(word: i32): i32 {
  return ctz(word);
}

@inline function vector(array: LoopInt32Array, at: i32): v128 {
  return loadVector(changetype<usize>(array), at);
}

@inline function leastLane(lanes: v128): i32 {
  const pairs = i32x4.min_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_u(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

@inline function lanesWithin(array: LoopInt32Array, at: i32, least: v128, span: v128): v128 {
  return i32x4.le_u(i32x4.sub(vector(array, at), least), span);
}

@inline export function wordsWithin(array: LoopInt32Array, at: i32, least: i32, most: i32): i32 {
  const from = i32x4.splat(least);
  const span = i32x4.splat(most - least);
  const first = i16x8.narrow_i32x4_s(lanesWithin(array, at, from, span), lanesWithin(array, at + 4, from, span));
  const second = i16x8.narrow_i32x4_s(lanesWithin(array, at + 8, from, span), lanesWithin(array, at + 12, from, span));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, second));
}

/** Less the limit and 1, and without a sign, the words above the limit come before all others. */
@inline export function leastAbove(array: LoopInt32Array, at: i32, limit: i32): i32 {
  const next = i32x4.splat(limit + 1);
  const first = i32x4.min_u(i32x4.sub(vector(array, at), next), i32x4.sub(vector(array, at + 4), next));
  const second = i32x4.min_u(i32x4.sub(vector(array, at + 8), next), i32x4.sub(vector(array, at + 12), next));
  return i32(min<u32>(leastLane(i32x4.min_u(first, second)), i32.MAX_VALUE - limit - 1)) + limit + 1;
}

@inline function gaps(first: LoopInt32Array, second: LoopInt32Array, at: i32): v128 {
  return i32x4.sub(vector(first, at), vector(second, at));
}

export function findGap(first: LoopInt32Array, second: LoopInt32Array, from: i32, to: i32, limit: i32, least: LoopInt32Array): i32 {
  const limits = i32x4.splat(limit);
  let lanes = i32x4.splat(least[0]);
  let at = from;
  for (; at + 16 <= to; at += 16) {
    const low = i32x4.min_s(gaps(first, second, at), gaps(first, second, at + 4));
    const all = i32x4.min_s(low, i32x4.min_s(gaps(first, second, at + 8), gaps(first, second, at + 12)));
    if (!i32x4.all_true(i32x4.gt_s(all, limits))) break;
    lanes = i32x4.min_s(lanes, all);
  }
  let own = leastLane(lanes);
  for (; at < to && first[at] - second[at] > limit; at++) own = min(own, first[at] - second[at]);
  least[0] = own;
  return at;
}
