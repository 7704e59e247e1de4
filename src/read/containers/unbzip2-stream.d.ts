// The block decoder of unbzip2-stream, which ships no types for it.

declare module "unbzip2-stream/lib/bit_iterator.js" {
  export interface Bits {
    (count: number): number;
    bytesRead: number;
  }
  export default function bitIterator(next: () => Uint8Array): Bits;
}

declare module "unbzip2-stream/lib/bzip2.js" {
  import type { Bits } from "unbzip2-stream/lib/bit_iterator.js";

  const bzip2: {
    /** Returns the block size, in units of 100,000 bytes. */
    header(bits: (count: number) => number): number;
    /** Decodes one block; returns the stream's checksum so far, or null at the stream's end. */
    decompress(
      bits: Bits,
      put: (byte: number) => void,
      work: Int32Array,
      size: number,
      crc: number,
    ): number | null;
  };
  export default bzip2;
}
