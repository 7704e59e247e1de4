/** Counts the edges on each of the `levels` levels from `lowest`. */
export function tallyLevels(
  numbers: Int32Array,
  from: number,
  to: number,
  counts: Int32Array,
  lowest: number,
  levels: number,
): void {
  for (let edge = from; edge < to; edge++) {
    const above = numbers[edge] - lowest;
    if ((above | (levels - 1 - above)) >= 0) counts[above]++;
  }
}
