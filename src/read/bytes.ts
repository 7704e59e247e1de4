// Streams of bytes, as the reading stages pass them on: async iterables, which pull and so have backpressure.

import { read } from "node:fs";
import { promisify } from "node:util";
import { asBuffer } from "../runtime/as-buffer.js";
import { BitrussError } from "../runtime/errors.js";
import { writeScratch } from "../runtime/files/scratch-file.js";
import type { Run } from "../runtime/run.js";

export type Bytes = AsyncIterable<Uint8Array>;

/** A file that can be read at any place. */
export interface Seekable {
  fd: number;
  size: number;
  /** Its reader tells here what share of its work it has taken up, since the places that it reads do not show that. */
  reached?(share: number): void;
}

/** What has been taken from an iterator, and then the rest of it. */
export async function* rejoin<Item>(taken: Item[], rest: AsyncIterator<Item>): AsyncGenerator<Item> {
  yield* taken.splice(0);
  yield* { [Symbol.asyncIterator]: () => rest };
}

/** The first `length` bytes, fewer only if there are no more, and the whole stream again. */
export async function peek(bytes: Bytes, length: number): Promise<{ head: Buffer; bytes: Bytes }> {
  const iterator = bytes[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  for (let size = 0; size < length; ) {
    const { done, value } = await iterator.next();
    if (done) break;
    // A copy, since a source may reuse its buffer for the next chunk.
    taken.push(Buffer.from(value));
    size += value.length;
  }
  const all = taken.length === 1 ? asBuffer(taken[0]) : Buffer.concat(taken);
  return { head: all.subarray(0, length), bytes: rejoin<Uint8Array>([all], iterator) };
}

const CHUNK_BYTES = 1 << 19;
/** A file may have grown, or may say that it is empty, as those in /proc do. */
const SPARE_BYTES = 1 << 12;

export async function readAt({ fd }: Seekable, position: number, buffer: Buffer): Promise<Buffer> {
  let filled = 0;
  while (filled < buffer.length) {
    const { bytesRead } = await promisify(read)(
      fd,
      buffer,
      filled,
      buffer.length - filled,
      position + filled,
    );
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer.subarray(0, filled);
}

/** Reads one chunk ahead, into two buffers by turns: a chunk is valid until the next is asked for. */
export async function* readRange(file: Seekable, start = 0, end = Number.POSITIVE_INFINITY): Bytes {
  const size = Math.min(
    CHUNK_BYTES,
    Math.max(1 << 16, Math.floor((file.size - start) / 8)),
    file.size - start + SPARE_BYTES,
  );
  const buffers = [Buffer.allocUnsafeSlow(size), Buffer.allocUnsafeSlow(size)];
  const next = (position: number): Promise<Buffer> => {
    const chunk = readAt(file, position, buffers.reverse()[0].subarray(0, Math.min(size, end - position)));
    chunk.catch(() => {});
    return chunk;
  };
  let position = start;
  for (let chunk = await next(position); chunk.length > 0; ) {
    position += chunk.length;
    const ahead = next(position);
    yield chunk;
    chunk = await ahead;
  }
}

/** Copies a stream into a scratch file, for a format that is read from its end. */
export async function spool(run: Run, bytes: Bytes): Promise<Seekable & { discard(): void }> {
  const file = run.scratch.open();
  let size = 0;
  for await (const chunk of bytes) {
    writeScratch(file, chunk, size);
    size += chunk.length;
    await run.team.breathe();
  }
  return { fd: file.fd, size, discard: () => run.scratch.discard(file) };
}

/**
 * Files that are read from their end hide any that were joined in front. `seam` is how one ends and the next begins, and
 * `unexplained` the bytes that the last one's table of contents does not account for, within which a seam would lie.
 */
export async function refuseJoined(
  file: Seekable,
  format: string,
  seam: string,
  unexplained: number,
): Promise<void> {
  let before = "";
  for await (const chunk of readRange(file, 0, Math.max(0, unexplained) + seam.length)) {
    const text = before + asBuffer(chunk).toString("latin1");
    if (text.includes(seam)) throw joined(format);
    before = text.slice(-seam.length);
  }
}

export function joined(format: string): BitrussError {
  return new BitrussError("INPUT", `several ${format} files are joined here; give them as separate files`);
}
