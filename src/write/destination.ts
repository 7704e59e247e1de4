// Where bytes go: a file, whose name picks format and compression, or a caller's stream.

import type { Writable } from "node:stream";
import { BitrussError, ioError } from "../runtime/errors.js";
import { type Write, writeWholeFile } from "../runtime/files/whole-file.js";
import { OUTPUT_FORMATS, type OutputFormat } from "./table.js";

/** A path, or a stream, which is left open. */
export type Destination = string | Writable;

/** Well-known formats that we do not write. */
const FOREIGN_EXTENSION =
  /\.(xls[xmb]?|ods|docx?|pdf|html?|xml|gexf|gml|dot|gv|net|paj|mtx|mat|np[yz]|pkl|pickle|arrow|feather|ipc|orc|avro|h5|hdf5|sqlite3?|db|duckdb|sql|rds|rdata|dta|sav|ya?ml|png|svg|jpe?g)(?=(\.gz)?$)/i;
const FOREIGN_CONTAINER = /\.(zstd?|bz2|xz|zip|lz4|lzma|br|7z|rar|tgz|tar(\.gz)?)$/i;

/** The format that a file's name asks for, if any. One that we do not write is refused. */
export function formatOfPath(path: string): OutputFormat | undefined {
  const foreign = FOREIGN_EXTENSION.exec(path);
  if (foreign) {
    const reason = `${foreign[0]} files cannot be written; choose another name, or one of ${OUTPUT_FORMATS.join(", ")} with --to`;
    throw new BitrussError("USAGE", reason, { file: path });
  }
  return /\.(csv|tsv|json|parquet|graphml|bitruss)(\.gz)?$/i.exec(path)?.[1].toLowerCase() as
    | OutputFormat
    | undefined;
}

/** Gzip members of this much text each: any size compresses alike, and the bytes never depend on the chunks. */
const MEMBER_BYTES = 1 << 20;

async function gzipping<Result>(write: Write, fill: (write: Write) => Promise<Result>): Promise<Result> {
  const [{ gzip }, { promisify }] = await Promise.all([import("node:zlib"), import("node:util")]);
  const pending: Promise<Buffer>[] = [];
  let member = Buffer.allocUnsafe(MEMBER_BYTES);
  let filled = 0;
  const result = await fill(async (bytes) => {
    for (let at = 0; at < bytes.length; ) {
      if (filled === MEMBER_BYTES) {
        if (pending.push(promisify(gzip)(member)) > 3)
          await write(await (pending.shift() as Promise<Buffer>));
        member = Buffer.allocUnsafe(MEMBER_BYTES);
        filled = 0;
      }
      const piece = bytes.subarray(at, at + MEMBER_BYTES - filled);
      member.set(piece, filled);
      filled += piece.length;
      at += piece.length;
    }
  });
  for (const compressed of [...pending, promisify(gzip)(member.subarray(0, filled))])
    await write(await compressed);
  return result;
}

async function toStream<Result>(stream: Writable, fill: (write: Write) => Promise<Result>): Promise<Result> {
  // A stream on a file descriptor is done with a chunk when it calls back. Any other may keep it.
  const borrows = typeof (stream as { fd?: unknown }).fd === "number";
  let fail: (error: unknown) => void = () => {};
  const failed = (error: unknown): void => fail(ioError(error ?? "it was closed", "write", "the output"));
  stream.on("error", failed).on("close", failed);
  try {
    return await fill(
      (bytes) =>
        new Promise((resolve, reject) => {
          fail = reject;
          stream.write(borrows ? bytes : Buffer.from(bytes), (error) => (error ? failed(error) : resolve()));
        }),
    );
  } finally {
    stream.off("close", failed);
    // A failed stream emits its error after the callback.
    if (!stream.errored && !stream.destroyed) stream.off("error", failed);
  }
}

/** Runs `fill`, which may reuse its bytes once `write` has resolved. A file appears only if `fill` succeeds. */
export async function writeTo<Result>(
  destination: Destination,
  fill: (write: Write) => Promise<Result>,
  { signal }: { signal?: AbortSignal } = {},
): Promise<Result> {
  if (typeof destination !== "string") return toStream(destination, fill);
  const container = FOREIGN_CONTAINER.exec(destination);
  if (container) {
    throw new BitrussError(
      "USAGE",
      `of compressed files only .gz can be written; for ${container[0]}, use a pipe`,
    );
  }
  return writeWholeFile(
    destination,
    (write) => (/\.gz$/i.test(destination) ? gzipping(write, fill) : fill(write)),
    { signal },
  );
}
