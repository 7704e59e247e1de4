import zlib from "node:zlib";
import portable from "crc-32";

/** Node.js 21, 22.0 and 22.1 have none of their own. */
export function crc32(bytes: Uint8Array, before = 0): number {
  return zlib.crc32 ? zlib.crc32(bytes, before) : portable.buf(bytes, before) >>> 0;
}
