// The graph as the engine sees it. Vertices of both sides are ranked by degree, 0 the highest priority. Each edge
// is stored once, in the sorted up-list of its lower-priority end, and its position there is its id.
// Edges at a vertex of degree 1 are in no butterfly and are left out.

/** The up-list of `v` is `up` from `upStart[v]` to `upStart[v + 1]`. */
export interface UpLists {
  upStart: Int32Array;
  up: Int32Array;
}

export interface Graph extends UpLists {
  vertices: number;
  edges: number;
  maxDegree: number;
  /** Vertex boundaries that cut the edges into slices of about equal size, for threads to claim. */
  slices: Int32Array;
}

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
