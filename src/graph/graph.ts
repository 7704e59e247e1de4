// The graph as the engine sees it. Vertices of both sides are ranked by degree, 0 the highest priority. Each edge
// is stored once, in the sorted up-list of its lower-priority end, and its position there is its id.
// Edges at a vertex of degree 1 are in no butterfly and are left out.

import type { ScratchFile } from "../runtime/scratch-file.js";
import type { UpLists } from "./up-lists.js";

export interface Graph extends UpLists {
  vertices: number;
  edges: number;
  maxDegree: number;
  /** Vertex boundaries that cut the edges into slices of about equal size, for threads to claim. */
  slices: Int32Array;
  /** A copy of `up`, if that lends its array to the candidates (see lending.ts). */
  saved?: ScratchFile;
}
