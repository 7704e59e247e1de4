// Cuts Arrow IPC into its messages, since the library takes only what is wholly in memory. A file is a stream between
// a signature and a footer.

import type { Bytes } from "../bytes.js";
import { truncated } from "../containers/damaged.js";

export const enum Message {
  Schema = 1,
  Dictionary = 2,
  Batch = 3,
}

const FILE_SIGNATURE = "ARROW1";
const CONTINUATION = -1;

/** A field of the flatbuffer table at the root of `metadata`; -1 if it has its default. */
function fieldAt(metadata: Buffer, field: number): number {
  const table = metadata.readInt32LE(0);
  const offsets = table - metadata.readInt32LE(table);
  const offset =
    4 + 2 * field < metadata.readUInt16LE(offsets) ? metadata.readUInt16LE(offsets + 4 + 2 * field) : 0;
  return offset === 0 ? -1 : table + offset;
}

/** `require` is called with a message's size before it is read. */
export async function* messagesOf(
  bytes: Bytes,
  require: (bytes: number) => void,
): AsyncGenerator<[Message, Buffer]> {
  const source = bytes[Symbol.asyncIterator]();
  let chunk: Uint8Array = Buffer.alloc(0);
  const take = async (length: number, before: Buffer = Buffer.alloc(0)): Promise<Buffer> => {
    if (!(length >= 0)) throw new Error("a message has no length");
    require(length);
    const taken = Buffer.allocUnsafeSlow(before.length + length);
    for (let filled = before.copy(taken); filled < taken.length; ) {
      if (chunk.length === 0) chunk = (await source.next()).value;
      if (chunk === undefined) throw truncated("Arrow");
      const piece = chunk.subarray(0, taken.length - filled);
      taken.set(piece, filled);
      filled += piece.length;
      chunk = chunk.subarray(piece.length);
    }
    return taken;
  };
  let prefix = await take(8);
  if (prefix.toString("latin1", 0, 6) === FILE_SIGNATURE) prefix = await take(8);
  // Some writers pad the signature to 64 bytes.
  while (prefix.every((byte) => byte === 0)) prefix = await take(8);
  for (; prefix.readInt32LE(4) !== 0; prefix = await take(8)) {
    if (prefix.readInt32LE(0) !== CONTINUATION)
      throw new Error("a message has no marker; files from before 2019 are not read");
    const head = await take(prefix.readInt32LE(4), prefix);
    const metadata = head.subarray(8);
    const [kind, bodyLength] = [fieldAt(metadata, 1), fieldAt(metadata, 3)];
    yield [
      metadata[kind],
      await take(bodyLength < 0 ? 0 : Number(metadata.readBigInt64LE(bodyLength)), head),
    ];
  }
  while (!(await source.next()).done);
}
