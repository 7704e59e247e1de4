/** The engine's thresholds. None of them changes a result; tests turn them down to reach every path. */
export interface Tuning {
  /** Bytes of text that are parsed at a time. */
  parseBytes: number;
  /** Rows that a pass over the spill holds at a time. */
  chunkRows: number;
  /** Most bytes of rows that stay in memory before the rest goes to disk. */
  spillBytes: number;
  /** Most slots in the tables that find repeated rows. */
  tableSlots: number;
  /** Bytes for each edge, beside the graph, below which its up-lists are kept on disk. */
  tightBytes: number;
  /** Edges that a thread claims at a time when it enumerates wedges. */
  chunkEdges: number;
  /** Most arrays of supports in a counting pass. Further threads share them. */
  supportArrays: number;
  /** Most bytes that those may take before the bounds, if the graph is on disk, lend their array as one of them. */
  supportBytes: number;
  /** Cells in the table of the hubs' blooms, for each edge of a candidate. */
  hubCells: number;
  /** Edges from which a graph has that table. A smaller one stays in cache without it. */
  hubTableEdges: number;
  /** Cells in the table of the fans' blooms, for each edge of a candidate. */
  fanCells: number;
  /** An index has fans if the links that they stand for would take this many times their room. */
  fanGain: number;
  /** Words of bits that the peel may compare in a bouquet, for each wedge that it stands for. */
  bouquetWork: number;
  /** Listed wedges up to which a bloom updates all its edges every round. */
  smallBloom: number;
  /** δ: the share of its listed wedges that a large bloom may lose before it updates its cold edges. */
  delta: number;
  /** The share of its open edges that a large bloom's hot list has room for. */
  hotShare: number;
  /** An iteration of this little effort (see workload.ts) gains nothing from being split, unless a thread is idle. */
  iterationBytes: number;
  /** Most bytes of one index, whatever the budget. */
  indexBytes: number;
  /** What the cost of peeling by a table is multiplied by, and the most bytes of the tables, whatever the budget. */
  tableCost: number;
  tableBytes: number;
  /** Most threads that share one table. Its log has room for up to 7. */
  tableShards: number;
  /** The least number of columns in a column's head. */
  tableHead: number;
  /** The peel of a table gives up after this many times what indexes would cost. */
  tablePatience: number;
  /** Counting passes' worth of work after which the index-free peel gives up and halves its range. */
  directPasses: number;
  /** Rows, or wedges in tens, from which worker threads repay their start. */
  threadWork: number;
  /** Most bytes of the memory on which loops run compiled. WebAssembly can address no more than 4 GiB. */
  wasmBytes: number;
  /** The same for the wide memory, which a graph gets that is too large for that one. */
  wideBytes: number;
}

export const DEFAULT_TUNING: Tuning = {
  parseBytes: 1 << 18,
  chunkRows: 1 << 14,
  spillBytes: 256 * 2 ** 20,
  tableSlots: 2 ** 29,
  tightBytes: 24,
  chunkEdges: 1 << 12,
  supportArrays: Number.POSITIVE_INFINITY,
  supportBytes: Number.POSITIVE_INFINITY,
  hubCells: 1 / 4,
  hubTableEdges: 1 << 17,
  fanCells: 2,
  fanGain: 4,
  bouquetWork: 128,
  smallBloom: 96,
  delta: 1 / 8,
  hotShare: 1 / 8,
  iterationBytes: 192 * 2 ** 20,
  indexBytes: Number.POSITIVE_INFINITY,
  tableCost: 1,
  tableBytes: Number.POSITIVE_INFINITY,
  tableShards: 4,
  tableHead: 50,
  tablePatience: 1,
  directPasses: 64,
  threadWork: 300_000,
  wasmBytes: 2 ** 32,
  wideBytes: 2 ** 34,
};

/** The key under which tests and benchmarks put a `Partial<Tuning>` among the options. */
export const TUNING: unique symbol = Symbol("tuning");
