import { greatestOf } from "../graph/build/degrees.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { tallyLevels } from "./histogram.loops.js";

/** Levels this close to the lowest are counted in an array; the few edges of a graph above them go through a map. */
const NEAR_LEVELS = 1 << 18;

const loops = compiled({ tallyLevels });

/** The edges on each level from `from` to below `end`, as ascending [level, edges]. */
export function* countLevels(numbers: Int32Array, from: number, end: number): Steps<[number, number][]> {
  const span = Math.min(end, (yield* greatestOf(numbers)) + 1) - from;
  if (span <= 0) return [];
  const near = new Int32Array(Math.min(NEAR_LEVELS, span, numbers.length));
  const far = new Map<number, number>();
  yield* inRanges(0, numbers.length, (first, last) => {
    loops.tallyLevels(numbers, first, last, near, from, near.length);
    for (let edge = first; span > near.length && edge < last; edge++) {
      const level = numbers[edge];
      if (level >= from + near.length && level < end) far.set(level, (far.get(level) ?? 0) + 1);
    }
  });
  const levels: [number, number][] = [];
  for (let at = 0; at < near.length; at++) if (near[at] > 0) levels.push([from + at, near[at]]);
  return levels.concat([...far].sort((a, b) => a[0] - b[0]));
}
