// The LZ4 frame, in which Feather files are compressed by default. Its blocks may refer to earlier ones, which the
// block decoder of the Parquet reader's library does not allow.

const MAGIC = 0x184d2204;
const LEAST_MATCH = 4;

const enum Flag {
  Dictionary = 1,
  ContentSize = 8,
  BlockChecksums = 16,
}

/** Appends one block to `output` at `filled`; returns its end. */
function decodeBlock(block: Buffer, output: Uint8Array, filled: number): number {
  let [at, to] = [0, filled];
  const length = (nibble: number): number => {
    let total = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) total += block.readUInt8(at);
    return total;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = length(token >> 4);
    if (at + literals > block.length || to + literals > output.length)
      throw new Error("an LZ4 block is too long");
    for (const end = at + literals; at < end; ) output[to++] = block[at++];
    if (at === block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    const end = to + length(token & 15) + LEAST_MATCH;
    if (distance === 0 || distance > to || end > output.length)
      throw new Error("an LZ4 match is out of range");
    for (; to < end; to++) output[to] = output[to - distance];
  }
  return to;
}

export function decodeLz4Frame(frame: Buffer, size: number): Uint8Array {
  if (frame.readUInt32LE(0) !== MAGIC) throw new Error("an LZ4 frame has no header");
  const flags = frame[4];
  const output = new Uint8Array(size);
  let at = 7 + (flags & Flag.ContentSize ? 8 : 0) + (flags & Flag.Dictionary ? 4 : 0);
  let filled = 0;
  for (let word = frame.readInt32LE(at); word !== 0; word = frame.readInt32LE(at)) {
    const block = frame.subarray(at + 4, at + 4 + (word & 0x7fffffff));
    // The top bit marks a block that is stored as it is.
    if (word < 0) output.set(block, filled);
    filled = word < 0 ? filled + block.length : decodeBlock(block, output, filled);
    at += 4 + block.length + (flags & Flag.BlockChecksums ? 4 : 0);
  }
  if (filled !== size) throw new Error("an LZ4 frame has the wrong size");
  return output;
}
