// The graph as the engine sees it. Vertices of both sides are ranked by degree, 0 the highest priority. Each edge
// is stored once, in the sorted up-list of its lower-priority end, and its position there is its id.
// Edges at a vertex of degree 1 are in no butterfly and are left out.

import type { ScratchFile } from "../runtime/files/scratch-file.js";

/** The entries of up-lists that are kept on disk (see list-file.ts). */
export interface ListFile {
  /** After the entries, the file has a place for the bounds (see butterfly/supports.ts). */
  file: ScratchFile;
  /** For each thread, room for any slice. */
  buffers: Int32Array[];
}

export interface GraphSize {
  vertices: number;
  edges: number;
  /** No vertex from this rank on is in an up-list. */
  ends: number;
  maxDegree: number;
}

export interface Graph extends GraphSize {
  /** As in `UpLists`. */
  upStart: Int32Array;
  up: Int32Array | ListFile;
  /** A bit for each rank, set if the vertex is a lower one. */
  sides: Int32Array;
  /** Vertex boundaries that cut the edges into slices of about equal size, for threads to claim. */
  slices: Int32Array;
}
