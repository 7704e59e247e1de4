// What loops need beyond plain arithmetic. In the compiled loops scripts/intrinsics.as takes this file's place.

/** In a loop a `number` has 32 bits. This one is a double. */
export type Real = number;

const sink = new Int32Array(1);

/**
 * There is no prefetch instruction. Reading a loop's next targets in a tight loop of their own does the same job,
 * since those cache misses overlap. The sum of what was read goes here, so that it is not optimised away.
 */
export function keep(sum: number): void {
  sink[0] = sum;
}

export function popcount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The bits that are set in both of two stretches of an array. Compiled, it takes two words at a time. */
export function sharedBits(array: Int32Array, first: number, second: number, words: number): number {
  let shared = 0;
  for (let word = 0; word < words; word++) shared += popcount(array[first + word] & array[second + word]);
  return shared;
}

/** Four bytes as a little-endian word. */
export function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}
