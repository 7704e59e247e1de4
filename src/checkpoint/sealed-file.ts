// A checkpoint's file: versioned, checksummed, and replaced in one step.
//
//     "bitruss-stream checkpoint 1\n"   the format's version
//     one line of JSON                  the header
//     32-bit little-endian integers     the body
//     32 bytes                          SHA-256 of all the above

import { createHash } from "node:crypto";
import { open } from "node:fs/promises";
import { readAt, readRange } from "../read/bytes.js";
import { asBuffer } from "../runtime/as-buffer.js";
import { BitrussError, ioError } from "../runtime/errors.js";
import { writeWholeFile } from "../runtime/files/whole-file.js";
import type { Run } from "../runtime/run.js";

const VERSION = 1;
const DIGEST_BYTES = 32;
const PIECE_BYTES = 1 << 22;

function* piecesOf(parts: Iterable<Int32Array>): Generator<Buffer> {
  for (const part of parts)
    for (let at = 0; at < part.byteLength; at += PIECE_BYTES)
      yield asBuffer(part).subarray(at, at + PIECE_BYTES);
}

/** No part of `body` may change before the next is asked for. */
export function writeSealed(
  run: Run,
  path: string,
  header: object,
  body: Iterable<Int32Array>,
): Promise<void> {
  const hash = createHash("sha256");
  const fill = async (write: (bytes: Uint8Array) => Promise<void>): Promise<void> => {
    const put = (bytes: Buffer): Promise<void> => {
      run.signal.throwIfAborted();
      hash.update(bytes);
      return write(bytes);
    };
    await put(Buffer.from(`bitruss-stream checkpoint ${VERSION}\n${JSON.stringify(header)}\n`));
    for (const piece of piecesOf(body)) await put(piece);
    await write(hash.digest());
  };
  return writeWholeFile(path, fill, { durable: true, mode: 0o600, partial: `${path}.partial` });
}

export function refused(path: string, reason: string): BitrussError {
  const advice = "delete its directory to start over, or give another --checkpoint";
  return new BitrussError("CHECKPOINT", `the checkpoint ${reason}; ${advice}`, { file: path });
}

export interface Sealed<Header> {
  header: Header;
  /** Fills an array with the next words of the body. */
  read(into: Int32Array): Promise<void>;
  /** Whether the next words of the body are these. */
  holds(parts: Iterable<Int32Array>): Promise<boolean>;
  close(): Promise<void>;
}

/** Checks the whole file before any of it is used. Returns nothing if there is no such file. */
export async function openSealed<Header>(run: Run, path: string): Promise<Sealed<Header> | undefined> {
  const handle = await open(path).catch((error) =>
    error.code === "ENOENT" ? undefined : Promise.reject(ioError(error, "read", path)),
  );
  if (!handle) return undefined;
  run.defer(() => handle.close());
  const file = { fd: handle.fd, size: (await handle.stat()).size };
  const end = file.size - DIGEST_BYTES;
  let lines = Buffer.alloc(0);
  const hash = createHash("sha256");
  for await (const chunk of readRange(file, 0, Math.max(0, end))) {
    run.signal.throwIfAborted();
    if (lines.indexOf("\n", lines.indexOf("\n") + 1) < 0) lines = Buffer.concat([lines, chunk]);
    hash.update(chunk);
  }
  const version = /^bitruss-stream checkpoint (\d+)\n/.exec(lines.toString("latin1", 0, 40));
  if (version && Number(version[1]) > VERSION) {
    throw refused(path, `has format version ${version[1]}, from a later release, or is damaged`);
  }
  if (!version || !hash.digest().equals(await readAt(file, end, Buffer.alloc(DIGEST_BYTES)))) {
    throw refused(path, "is damaged (it fails its checksum)");
  }
  let position = lines.indexOf("\n", version[0].length) + 1;
  const next = async (into: Buffer): Promise<Buffer> => {
    run.signal.throwIfAborted();
    position += into.length;
    return readAt(file, position - into.length, into);
  };
  return {
    header: JSON.parse(lines.toString("utf8", version[0].length, position)),
    close: () => handle.close(),
    async read(into) {
      for (const piece of piecesOf([into])) await next(piece);
    },
    async holds(parts) {
      const saved = Buffer.allocUnsafeSlow(PIECE_BYTES);
      for (const piece of piecesOf(parts))
        if (!piece.equals(await next(saved.subarray(0, piece.length)))) return false;
      return true;
    },
  };
}
