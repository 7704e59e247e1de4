import { greatestOf } from "../graph/build/degrees.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { tallyLevels } from "./histogram.loops.js";

/** The levels that have edges, ascending, and how many each has. A graph may have a million: too many for an object each. */
export interface Histogram {
  levels: Int32Array;
  edges: Int32Array;
}

/** A pass over the edges counts this many levels, and the next begins at the lowest one above them that has an edge. */
const PASS_LEVELS = 1 << 19;

const loops = compiled({ tallyLevels });

export function partOf({ levels, edges }: Histogram, from: number, to: number): Histogram {
  return { levels: levels.subarray(from, to), edges: edges.subarray(from, to) };
}

export function edgesIn({ edges }: Histogram): number {
  return edges.reduce((sum, own) => sum + own, 0);
}

function joined(parts: Int32Array[]): Int32Array {
  const whole = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Of `counts`, which begins at the level `lowest`. Leaves it at 0. */
function takeCounts(counts: Int32Array, lowest: number): Histogram {
  const length = counts.reduce((sum, own) => sum + Number(own > 0), 0);
  const [levels, edges] = [new Int32Array(length), new Int32Array(length)];
  for (let above = 0, at = 0; at < length; above++) {
    if (counts[above] === 0) continue;
    levels[at] = lowest + above;
    edges[at++] = counts[above];
    counts[above] = 0;
  }
  return { levels, edges };
}

/** Of the levels from `from` to below `end`. */
export function* countLevels(numbers: Int32Array, from: number, end: number): Steps<Histogram> {
  const highest = Math.min(end - 1, yield* greatestOf(numbers));
  const counts = new Int32Array(Math.max(0, Math.min(PASS_LEVELS, highest + 1 - from)));
  const parts: Histogram[] = [];
  for (let lowest = from; lowest <= highest; ) {
    const tally = { counts, lowest, levels: Math.min(counts.length, highest + 1 - lowest), next: end };
    yield* inRanges(0, numbers.length, (first, last) => loops.tallyLevels(tally, numbers, first, last));
    parts.push(takeCounts(counts, lowest));
    lowest = tally.next;
  }
  return {
    levels: joined(parts.map(({ levels }) => levels)),
    edges: joined(parts.map(({ edges }) => edges)),
  };
}
