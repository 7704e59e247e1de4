// bzip2, a block at a time. The library's own stream decodes all that it is given at once, into arrays of
// numbers, which no memory cap would survive; so its block decoder is driven from here.

import bitIterator from "unbzip2-stream/lib/bit_iterator.js";
import bzip2 from "unbzip2-stream/lib/bzip2.js";
import type { Bytes } from "../bytes.js";
import { corrupt, truncated } from "./damaged.js";

/** The decoder cannot wait for input, so it starts a block only with more than any block's size in hand. */
const BLOCK_BYTES = 1_200_000;
const PIECE_BYTES = 1 << 18;

export async function* unbzip2(bytes: Bytes): Bytes {
  const source = bytes[Symbol.asyncIterator]();
  const waiting: Uint8Array[] = [];
  let received = 0;
  const fill = async (wanted: number): Promise<void> => {
    while (received < wanted) {
      const { done, value } = await source.next();
      if (done) return;
      if (value.length > 0) waiting.push(Buffer.from(value));
      received += value.length;
    }
  };
  const pieces: Uint8Array[] = [];
  let piece = new Uint8Array(PIECE_BYTES);
  let filled = 0;
  const put = (byte: number): void => {
    piece[filled++] = byte;
    if (filled < PIECE_BYTES) return;
    pieces.push(piece);
    piece = new Uint8Array(PIECE_BYTES);
    filled = 0;
  };

  await fill(BLOCK_BYTES);
  const work = new Int32Array(900_000);
  try {
    const bits = bitIterator(() => {
      if (waiting.length === 0) throw truncated("bzip2");
      return waiting.shift() as Uint8Array;
    });
    while (bits.bytesRead < received) {
      // Tape drives and some writers pad a file with zeros.
      const first = bits(8);
      if (first === 0) {
        await fill(bits.bytesRead + BLOCK_BYTES);
        continue;
      }
      const size = 100_000 * bzip2.header((count) => (count === 24 ? (first << 16) | bits(16) : bits(count)));
      for (let crc: number | null = 0; crc !== null; ) {
        crc = bzip2.decompress(bits, put, work, size, crc);
        yield* pieces.splice(0);
        await fill(bits.bytesRead + BLOCK_BYTES);
      }
    }
  } catch (error) {
    throw corrupt("bzip2", error);
  }
  yield piece.subarray(0, filled);
}
