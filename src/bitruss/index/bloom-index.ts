// An index that has been built. bloom.ts has the layout of its arrays.

import type { Fans } from "./fans.loops.js";

export interface IndexShape {
  /** A bloom that lists more wedges than this is large. */
  smallBloom: number;
  delta: number;
  /** Leave out a bloom with a single open edge: it only adds a constant to that edge's support. */
  foldConstants: boolean;
  /** See `Tuning`; 0 for no bouquets. */
  bouquetWork: number;
  /** Store the links even where fans would pay. */
  allLinks: boolean;
}

export interface BloomIndex extends IndexShape {
  /** Open edges; their ids run from 1 to this. */
  edges: number;
  bloomCount: number;
  /** Edges that were found to have less support than this have no links to blooms. */
  threshold: number;
  /** An open edge's id in the graph. */
  origin: Int32Array;
  /** An open edge's support. */
  support: Int32Array;
  blooms: Int32Array;
  linkStart: Int32Array;
  links: Int32Array;
  fans: Fans;
  hot: Int32Array;
  /** Words for the peel's own state. */
  workspace: Int32Array;
  /** What to free. */
  blocks: Int32Array[];
  bytes: number;
  /** What it would have taken if no edge had been dropped before linking. */
  fullBytes: number;
}
