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

/** Of an array that is taken as twice as many unsigned 16-bit numbers. */
export function halfAt(array: Int32Array, at: number): number {
  return (array[at >> 1] >>> (16 * (at & 1))) & 0xffff;
}

export function setHalf(array: Int32Array, at: number, value: number): void {
  const shift = 16 * (at & 1);
  array[at >> 1] = (array[at >> 1] & ~(0xffff << shift)) | (value << shift);
}

/**
 * The sum of the values whose places, counted from `offset`, are some halves. They are taken in whole fours.
 * `before[0]` gets the sum before the last four that begins with at most `limit`, or 0.
 */
export function sumAtHalves(
  values: Int32Array,
  offset: number,
  halves: Int32Array,
  from: number,
  to: number,
  limit: number,
  before: Int32Array,
): number {
  let sum = 0;
  before[0] = 0;
  for (let four = from; four < to; four += 4) {
    if (halfAt(halves, four) <= limit) before[0] = sum;
    for (let at = four; at < four + 4; at++) sum += values[offset + halfAt(halves, at)];
  }
  return sum;
}

/** Adds an amount to the same values. */
export function addAtHalves(
  values: Int32Array,
  offset: number,
  halves: Int32Array,
  from: number,
  to: number,
  amount: number,
): void {
  for (let at = from; at < from + ((to - from + 3) & ~3); at++) values[offset + halfAt(halves, at)] += amount;
}

/** Adds to the words at an even place and after it. Neither may overflow, and the amounts are not negative. */
export function addToPair(array: Int32Array, at: number, first: number, second: number): void {
  array[at] += first;
  array[at + 1] += second;
}

export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

// Compiled, those that follow take four words at a time, in 128-bit vectors.

/** A bit for each of sixteen words, set if it is from `least` to `most`, which must be in that order. */
export function wordsWithin(array: Int32Array, at: number, least: number, most: number): number {
  let bits = 0;
  for (let word = 0; word < 16; word++)
    if (array[at + word] >= least && array[at + word] <= most) bits |= 1 << word;
  return bits;
}

/** The least of sixteen words that is above the limit; the greatest integer if none is. */
export function leastAbove(array: Int32Array, at: number, limit: number): number {
  let least = 0x7fffffff;
  for (let word = at; word < at + 16; word++) if (array[word] > limit) least = Math.min(least, array[word]);
  return least;
}

/**
 * The first place at which one array is at most `limit` above another, or `to`. It lowers `least[0]`, which must not be
 * negative, to the least of the gaps before that. The limit is at least -1.
 */
export function findGap(
  first: Int32Array,
  second: Int32Array,
  from: number,
  to: number,
  limit: number,
  least: Int32Array,
): number {
  let at = from;
  for (; at < to && first[at] - second[at] > limit; at++)
    least[0] = Math.min(least[0], first[at] - second[at]);
  return at;
}
