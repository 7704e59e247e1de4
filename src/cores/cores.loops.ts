// A vertex goes when its degree is below its side's limit. The degree of one that has gone no longer falls.

export interface Coring {
  upperCount: number;
  start: Int32Array;
  to: Int32Array;
  degree: Int32Array;
  upperLimit: number;
  lowerLimit: number;
  /** The vertices that have gone, in order. Those from `head` to `tail` have yet to tell their neighbours. */
  gone: Int32Array;
  head: number;
  tail: number;
}

/** Neighbours that are told in one call. */
const STRETCH = 1 << 18;

/**
 * Of some of the `living`: those below their limit go, unless they are below `since` and so have gone before. The others
 * move to `place`; returns their end.
 */
export function collectWeak(
  coring: Coring,
  living: Int32Array,
  from: number,
  to: number,
  place: number,
  since: number,
): number {
  const { degree, gone, upperCount } = coring;
  let kept = place;
  for (let at = from; at < to; at++) {
    const vertex = living[at];
    if (degree[vertex] >= (vertex < upperCount ? coring.upperLimit : coring.lowerLimit))
      living[kept++] = vertex;
    else if (degree[vertex] >= since) gone[coring.tail++] = vertex;
  }
  return kept;
}

export function tellNeighbours(coring: Coring): void {
  const { start, to, degree, gone, upperCount } = coring;
  let { head, tail } = coring;
  for (let told = 0; head < tail && told < STRETCH; head++) {
    const vertex = gone[head];
    const limit = vertex < upperCount ? coring.lowerLimit : coring.upperLimit;
    for (let at = start[vertex], end = start[vertex + 1]; at < end; at++) {
      const before = degree[to[at]];
      degree[to[at]] = before - ((limit - 1 - before) >>> 31);
      if (before === limit) gone[tail++] = to[at];
    }
    told += start[vertex + 1] - start[vertex];
  }
  coring.head = head;
  coring.tail = tail;
}
