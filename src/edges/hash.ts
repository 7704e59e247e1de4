/** Scatters the bits of a 32-bit integer; one to one. */
export function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

export function hashPair(upper: number, lower: number, seed: number): number {
  return mix((mix(upper ^ seed) + lower) | 0);
}
