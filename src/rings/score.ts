// How much denser a block of the graph is than its members' degrees explain. docs/rings.md has it in plain words.

import type { EdgeList } from "../edges/edge-sink.js";

/** Of a block, or of the whole graph. */
export interface Sizes {
  upper: number;
  lower: number;
  edges: number;
}

export function sizesOf({ upper, lower, spill }: EdgeList): Sizes {
  return { upper: upper.codes.length, lower: lower.codes.length, edges: spill.rows };
}

export interface Block extends Sizes {
  /** The edges that would lie in the block if every vertex kept its degree and chose its neighbours by theirs. */
  expected: number;
}

/** A block with fewer edges, or fewer for each that is expected, is no ring whatever its score. */
const LEAST_EDGES = 12;
const LEAST_LIFT = 2;
/** Shared taste gives groups a few times the expected edges. A score counts in full only from this lift up. */
const FULL_LIFT = 10;

/** With a lower power the large, loose communities of real graphs come first, and with 1 their small cliques. */
const SIZE_POWER = 3 / 4;

/** About the logarithm of the number of ways to choose `some` of `all` vertices, and never less. */
function namingCost(some: number, all: number): number {
  return some * (1 + Math.log(all / some));
}

/** Minus the logarithm of the chance of so many edges, if each is drawn on its own. */
export function surpriseOf(edges: number, expected: number): number {
  return edges > expected ? edges * Math.log(edges / expected) - edges + expected : 0;
}

export function mayBeRing({ upper, lower, edges, expected }: Block): boolean {
  return edges >= LEAST_EDGES && edges >= LEAST_LIFT * expected && Math.min(upper, lower) >= 2;
}

/** The block's surprise, less what picking its members explains, over a power of its size. */
export function promiseOf(block: Block, whole: Sizes): number {
  const { upper, lower, edges, expected } = block;
  if (!mayBeRing(block)) return Number.NEGATIVE_INFINITY;
  const naming = namingCost(upper, whole.upper) + namingCost(lower, whole.lower);
  return (surpriseOf(edges, expected) - naming) / (upper + lower) ** SIZE_POWER;
}

export function scoreOf(block: Block, whole: Sizes): number {
  return (
    promiseOf(block, whole) *
    Math.min(1, Math.log(Math.max(LEAST_LIFT, block.edges / block.expected)) / Math.log(FULL_LIFT))
  );
}
