import { inRanges, type Steps } from "../runtime/kernel.js";

/** Levels this close to the lowest are counted in an array; the few edges of a graph above them go through a map. */
const NEAR_LEVELS = 1 << 18;

/** The edges on each level from `from` to below `end`, as ascending [level, edges]. */
export function* countLevels(numbers: Int32Array, from: number, end: number): Steps<[number, number][]> {
  if (from >= end) return [];
  const near = new Int32Array(Math.min(NEAR_LEVELS, end - from, numbers.length + 1));
  const far = new Map<number, number>();
  yield* inRanges(0, numbers.length, (first, last) => {
    for (let edge = first; edge < last; edge++) {
      const level = numbers[edge];
      if ((level - from) >>> 0 < near.length) near[level - from]++;
      else if (level >= from && level < end) far.set(level, (far.get(level) ?? 0) + 1);
    }
  });
  const levels: [number, number][] = [];
  for (let at = 0; at < near.length; at++) if (near[at] > 0) levels.push([from + at, near[at]]);
  return levels.concat([...far].sort((a, b) => a[0] - b[0]));
}
