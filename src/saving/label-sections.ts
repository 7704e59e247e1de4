// A side's labels, as a saved graph has them.

import type { Labels } from "../edges/labels/labels.js";
import { Text } from "../edges/labels/text-pool.loops.js";

const PIECE_WORDS = 1 << 16;

/** Of a text label's record in its page: its length in bytes, and the bytes, which are padded with zeros. */
function recordWords(page: Int32Array, code: number): number {
  return 1 + ((page[(~code & Text.WordMask) + Text.Length] + 3) >> 2);
}

/** A text label's code is the complement of its record's place in `recordsOf`. */
export function* codesOf({ codes, pages }: Labels): Generator<Int32Array> {
  const piece = new Int32Array(Math.min(PIECE_WORDS, codes.length));
  for (let first = 0, place = 0; first < codes.length; first += piece.length) {
    const count = Math.min(piece.length, codes.length - first);
    for (let at = 0; at < count; at++) {
      const code = codes[first + at];
      piece[at] = code >= 0 ? code : ~place;
      if (code < 0) place += recordWords(pages[~code >> Text.PageBits], code);
    }
    yield piece.subarray(0, count);
  }
}

export function* recordsOf({ codes, pages }: Labels): Generator<Int32Array> {
  if (pages.length === 0) return;
  const piece = new Int32Array(PIECE_WORDS);
  let filled = 0;
  for (let vertex = 0; vertex < codes.length; vertex++) {
    const code = codes[vertex];
    if (code >= 0) continue;
    const page = pages[~code >> Text.PageBits];
    const words = recordWords(page, code);
    if (filled + words > piece.length) {
      yield piece.subarray(0, filled);
      filled = 0;
    }
    for (let word = 0; word < words; word++)
      piece[filled++] = page[(~code & Text.WordMask) + Text.Length + word];
  }
  yield piece.subarray(0, filled);
}
