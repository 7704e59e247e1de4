// The stated limits. They keep every id, offset and stamp of the engine below 2^31.

/** Distinct edges. Twice this is the largest stamp of a wedge counter. */
export const MAX_EDGES = 1_000_000_000;
/** Vertices of both sides together. An up-list entry is a vertex and three flags. */
export const MAX_VERTICES = 500_000_000;
export const MAX_LABEL_BYTES = 65_535;
export const MAX_LINE_BYTES = 4 * 2 ** 20;
/** Of JSON, and of XML. */
export const MAX_DEPTH = 64;
/** A row may have more columns or fields, but only this many can be chosen or kept. */
export const MAX_COLUMNS = 4096;
/** Of an archive. */
export const MAX_ENTRIES = 100_000;
/** One BE-Index, which is addressed in 32-bit words. */
export const MAX_INDEX_BYTES = 8 * 2 ** 30 - 2 ** 24;
