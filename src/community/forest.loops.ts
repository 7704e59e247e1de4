// Connectivity of edges at every level at once, in two words an edge, from connections that come in any order.
//
// Each edge has a parent and a weight (see `Node`). Two edges are connected in the k-bitruss
// exactly when climbing the parents while the weight is at least k takes both to the same edge. A parent always
// outranks its child (a higher bitruss number, or an equal one and a lower id), so that edge is the best of its
// group, whatever the order of the connections.

export const enum Node {
  Parent = 0,
  /** The highest level at which the edge is connected to its parent; 0 if it has none. */
  Weight = 1,
  Words = 2,
}

/** The best edge of the group around `edge` at `level`, which is at least 1. Shortens the way as it goes. */
export function climb(forest: Int32Array, edge: number, level: number): number {
  let node = edge;
  for (let weight = forest[Node.Words * node + Node.Weight]; weight >= level; ) {
    const parent = forest[Node.Words * node + Node.Parent];
    const above = forest[Node.Words * parent + Node.Weight];
    if (above >= weight) forest[Node.Words * node + Node.Parent] = forest[Node.Words * parent + Node.Parent];
    node = parent;
    weight = above;
  }
  return node;
}

/** Records that two edges are connected at `level`, and so at all levels below. */
export function connect(
  forest: Int32Array,
  numbers: Int32Array,
  first: number,
  second: number,
  level: number,
): void {
  for (let a = first, b = second, weight = level; weight > 0; ) {
    a = climb(forest, a, weight);
    b = climb(forest, b, weight);
    if (a === b) return;
    const aOutranks = numbers[a] > numbers[b] || (numbers[a] === numbers[b] && a < b);
    const child = aOutranks ? b : a;
    b = aOutranks ? a : b;
    // The child's old, weaker connection passes to its new parent.
    a = forest[Node.Words * child + Node.Parent];
    const weaker = forest[Node.Words * child + Node.Weight];
    forest[Node.Words * child + Node.Parent] = b;
    forest[Node.Words * child + Node.Weight] = weight;
    weight = weaker;
  }
}

/** Adds the connections that another forest has for some edges. */
export function mergeForest(
  forest: Int32Array,
  numbers: Int32Array,
  other: Int32Array,
  from: number,
  to: number,
): void {
  for (let edge = from; edge < to; edge++) {
    connect(
      forest,
      numbers,
      edge,
      other[Node.Words * edge + Node.Parent],
      other[Node.Words * edge + Node.Weight],
    );
  }
}
