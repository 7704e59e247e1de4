// How the loops reach the memory, if it has 32-bit addresses. scripts/widen-addresses.mjs has these again for one that
// has 64. `at` counts elements; where the name says "At", bytes.

@inline export function skipWords(array: usize, words: i32): usize { return array + (words << 2); }
@inline export function loadWord(array: usize, at: i32): i32 { return load<i32>(array + (at << 2)); }
@inline export function storeWord(array: usize, at: i32, value: i32): void { store<i32>(array + (at << 2), value); }
@inline export function loadTwoWords(array: usize, at: i32): i64 { return load<i64>(array + (at << 2), 0, 4); }
@inline export function loadVector(array: usize, at: i32): v128 { return v128.load(array + (at << 2), 0, 4); }
@inline export function loadReal(array: usize, at: i32): f64 { return load<f64>(array + (at << 3)); }
@inline export function storeReal(array: usize, at: i32, value: f64): void { store<f64>(array + (at << 3), value); }
@inline export function loadByteAt(array: usize, at: i32): i32 { return load<u8>(array + at); }
@inline export function storeByteAt(array: usize, at: i32, value: i32): void { store<u8>(array + at, value); }
@inline export function loadHalfAt(array: usize, at: i32): i32 { return load<u16>(array + at); }
@inline export function storeHalfAt(array: usize, at: i32, value: i32): void { store<u16>(array + at, value); }
/** `at` is 0 to 3 and known when this is compiled, so it is part of the instruction. */
@inline export function loadHalf(array: usize, at: i32): i32 {
  return at == 0 ? load<u16>(array) : at == 1 ? load<u16>(array, 2) : at == 2 ? load<u16>(array, 4) : load<u16>(array, 6);
}
@inline export function storeTwoWords(array: usize, at: i32, value: i64): void { store<i64>(array + (at << 2), value, 0, 4); }
@inline export function loadWordAt(array: usize, at: i32): i32 { return load<i32>(array + at, 0, 1); }
@inline export function storeWordAt(array: usize, at: i32, value: i32): void { store<i32>(array + at, value, 0, 1); }
@inline export function atomicLoad(array: usize, at: i32): i32 { return atomic.load<i32>(array + (at << 2)); }
@inline export function atomicStore(array: usize, at: i32, value: i32): void { atomic.store<i32>(array + (at << 2), value); }
@inline export function atomicAdd(array: usize, at: i32, value: i32): i32 { return atomic.add<i32>(array + (at << 2), value); }
@inline export function atomicExchange(array: usize, at: i32, expected: i32, value: i32): i32 {
  return atomic.cmpxchg<i32>(array + (at << 2), expected, value);
}
