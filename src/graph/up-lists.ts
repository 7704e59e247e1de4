/** The up-list of `v` is `up` from `upStart[v]` to `upStart[v + 1]`. */
export interface UpLists {
  upStart: Int32Array;
  up: Int32Array;
}

/** Those of some vertices only: `up` begins with the edge `offset`. */
export interface SliceLists {
  upStart: Int32Array;
  up: Int32Array;
  offset: number;
}
