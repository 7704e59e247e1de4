// Cuts Arrow IPC into its messages, since the library takes only what is wholly in memory. A stream is read in order,
// and a file by the table of contents in its footer.

import type { Schema } from "@uwdata/flechette";
import { decodeMessage } from "@uwdata/flechette/src/decode/message.js";
import { decodeSchema } from "@uwdata/flechette/src/decode/schema.js";
import { type Bytes, joined, readAt, refuseJoined, type Seekable } from "../bytes.js";
import { truncated } from "../containers/damaged.js";

export interface RecordBatch {
  length: number;
  nodes: { length: number }[];
  regions: { offset: number; length: number }[];
  variadic: number[];
  compression?: { codec: number };
  body: Uint8Array;
}

type Message =
  /** `wide` has the columns with integers of more than 64 bits. */
  | { schema: Schema; wide: number[] }
  | { id: number; data: RecordBatch; isDelta: boolean; body: Uint8Array }
  | RecordBatch;

/** Called with a message's size before it is read. */
type Require = (bytes: number) => void;

const FILE_SIGNATURE = "ARROW1";
const CONTINUATION = -1;
const SCHEMA_MESSAGE = 1;
const INTEGER_TYPE = 2;
const BLOCK_BYTES = 24;

/** A field of the flatbuffer table at `table`; -1 if it has its default. */
function fieldAt(bytes: Buffer, table: number, field: number): number {
  const offsets = table - bytes.readInt32LE(table);
  const offset =
    4 + 2 * field < bytes.readUInt16LE(offsets) ? bytes.readUInt16LE(offsets + 4 + 2 * field) : 0;
  return offset === 0 ? -1 : table + offset;
}

function follow(bytes: Buffer, at: number): number {
  return at + bytes.readInt32LE(at);
}

function itemsAt(bytes: Buffer, field: number, stride: number): number[] {
  if (field < 0) return [];
  const vector = follow(bytes, field);
  const length = bytes.readInt32LE(vector);
  if (length * stride > bytes.length) throw new Error("a list leaves its message");
  return Array.from({ length }, (_, index) => vector + 4 + stride * index);
}

/** The library refuses a whole schema for one wide integer, so it is told that those have 64 bits. */
function narrowed(bytes: Buffer, field: number): boolean {
  const isInteger = bytes[fieldAt(bytes, field, 2)] === INTEGER_TYPE;
  const width = isInteger ? fieldAt(bytes, follow(bytes, fieldAt(bytes, field, 3)), 0) : -1;
  const isWide = width >= 0 && bytes.readInt32LE(width) > 64;
  if (isWide) bytes.writeInt32LE(64, width);
  const children = itemsAt(bytes, fieldAt(bytes, field, 5), 4);
  return children.map((child) => narrowed(bytes, follow(bytes, child))).includes(true) || isWide;
}

/** `root` is a message or a footer: each has its version first. */
function schemaOf(root: Buffer, field: number): Message {
  const table = follow(root, 0);
  const schema = follow(root, fieldAt(root, table, field));
  const fields = itemsAt(root, fieldAt(root, schema, 1), 4);
  const wide = [...fields.keys()].filter((column) => narrowed(root, follow(root, fields[column])));
  return {
    schema: decodeSchema(root, fieldAt(root, table, field), root[fieldAt(root, table, 0)] ?? 0),
    wide,
  };
}

export async function* messagesOfFile(file: Seekable, require: Require): AsyncGenerator<Message> {
  const read = async (start: number, length: number): Promise<Buffer> => {
    if (!(start >= 0 && length >= 0 && start + length <= file.size)) throw truncated("Arrow");
    require(length);
    return readAt(file, start, Buffer.allocUnsafeSlow(length));
  };
  const tail = await read(file.size - 10, 10);
  if (tail.toString("latin1", 4) !== FILE_SIGNATURE) throw truncated("Arrow");
  const footerStart = file.size - 10 - tail.readInt32LE(0);
  const footer = await read(footerStart, tail.readInt32LE(0));
  // The dictionaries, and then the record batches.
  const blocks = [2, 3]
    .flatMap((field) => itemsAt(footer, fieldAt(footer, follow(footer, 0), field), BLOCK_BYTES))
    .map((at) => [
      Number(footer.readBigInt64LE(at)),
      footer.readInt32LE(at + 8) + Number(footer.readBigInt64LE(at + 16)),
    ]);
  const end = blocks.reduce((last, [start, length]) => Math.max(last, start + length), 0);
  await refuseJoined(file, "Arrow", FILE_SIGNATURE + FILE_SIGNATURE, footerStart - end);
  yield schemaOf(footer, 1);
  for (const [start, length] of blocks) {
    file.reached?.((start + length) / file.size);
    yield decodeMessage(await read(start, length), 0).content;
  }
}

export async function* messagesOfStream(bytes: Bytes, require: Require): AsyncGenerator<Message> {
  const source = bytes[Symbol.asyncIterator]();
  let chunk: Uint8Array | undefined = Buffer.alloc(0);
  const hasMore = async (): Promise<boolean> => {
    while (chunk?.length === 0) chunk = (await source.next()).value;
    return chunk !== undefined;
  };
  const take = async (length: number, before: Buffer = Buffer.alloc(0)): Promise<Buffer> => {
    if (!(length >= 0)) throw new Error("a message has no length");
    require(length);
    const taken = Buffer.allocUnsafe(before.length + length);
    for (let filled = before.copy(taken); filled < taken.length; ) {
      if (!(await hasMore()) || !chunk) throw truncated("Arrow");
      const piece = chunk.subarray(0, taken.length - filled);
      taken.set(piece, filled);
      filled += piece.length;
      chunk = chunk.subarray(piece.length);
    }
    return taken;
  };
  // A stream may end after any whole message, with or without a mark.
  for (let count = 0; await hasMore(); count++) {
    const prefix = await take(8);
    if (prefix.readInt32LE(4) === 0) break;
    if (prefix.readInt32LE(0) !== CONTINUATION)
      throw new Error("a message has no marker; streams from before 2019 are not read");
    const head = await take(prefix.readInt32LE(4), prefix);
    const metadata = head.subarray(8);
    const [kind, body] = [1, 3].map((field) => fieldAt(metadata, follow(metadata, 0), field));
    const whole = await take(body < 0 ? 0 : Number(metadata.readBigInt64LE(body)), head);
    if (metadata[kind] === SCHEMA_MESSAGE && count > 0) throw joined("Arrow");
    yield metadata[kind] === SCHEMA_MESSAGE ? schemaOf(metadata, 2) : decodeMessage(whole, 0).content;
  }
  for (; await hasMore(); chunk = Buffer.alloc(0))
    if (chunk?.some((byte) => byte !== 0)) throw joined("Arrow");
}
