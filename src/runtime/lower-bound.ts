/** The first `i` from `from` to `to` with `sorted[i] >= value`, or `to`. */
export function lowerBound(sorted: Int32Array, value: number, from: number, to: number): number {
  let first = from;
  for (let count = to - from; count > 0; ) {
    const half = count >>> 1;
    // All ones if the middle is below the value; a branch here would be mispredicted half the time.
    const below = (sorted[first + half] - value) >> 31;
    first += (count - half) & below;
    count = half;
  }
  return first;
}
