// Turns what a caller gives as input into sources: each a stream of bytes or of pairs.

import { close, constants, createReadStream, fstat, open, stat } from "node:fs";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { BitrussError, ioError } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import { type Bytes, readRange, rejoin, type Seekable } from "./bytes.js";

export type Label = string | number | bigint;
type Pair = readonly Label[] | { u: Label; v: Label; bitruss?: number };
type IdArray = ArrayBufferView & (ArrayLike<number> | ArrayLike<bigint>);
/** A path, or the bytes of a file. */
type FileInput = string | URL | AsyncIterable<Uint8Array | string>;

/** An array of files is the shards of one graph. */
export type Input =
  | FileInput
  | Uint8Array
  | readonly FileInput[]
  | Iterable<Pair>
  | AsyncIterable<Pair>
  | readonly [IdArray, IdArray]
  | { u: IdArray; v: IdArray; bitruss?: IdArray };

export type Opened =
  | { bytes: Bytes; file?: Seekable; close?(): Promise<void> }
  | { pairs: AsyncIterable<unknown[]>; format: "pairs" | "arrays" };

export interface Source {
  name: string;
  /** Of a regular file. */
  size?: number;
  open(): Promise<Opened>;
}

const PAIR_BATCH = 4096;

/** Ends with the run, even while the iterable is waiting for data that never comes. */
async function* untilEnd<Item>({ signal }: Run, items: AsyncIterable<Item>): AsyncGenerator<Item> {
  const iterator = items[Symbol.asyncIterator]();
  let stop: (reason: unknown) => void = () => {};
  const end = (): void => {
    stop(signal.reason);
    if (items instanceof Readable) items.destroy();
    else Promise.resolve(iterator.return?.()).catch(() => {});
  };
  signal.addEventListener("abort", end);
  for (;;) {
    signal.throwIfAborted();
    const step = await new Promise<IteratorResult<Item>>((resolve, reject) => {
      stop = reject;
      Promise.resolve(iterator.next()).then(resolve, reject);
    });
    if (step.done) return signal.removeEventListener("abort", end);
    yield step.value;
  }
}

async function* named(name: string, chunks: AsyncIterable<unknown>): Bytes {
  try {
    for await (const chunk of chunks)
      yield chunk instanceof Uint8Array ? chunk : Buffer.from(chunk as string);
  } catch (error) {
    throw ioError(error, "read", name);
  }
}

async function openPath(run: Run, path: string, isPipe: boolean): Promise<Opened> {
  // Opening a pipe would otherwise wait for its writer, on a thread that cannot be interrupted.
  const flags = constants.O_RDONLY | (isPipe ? constants.O_NONBLOCK : 0);
  const fd = await promisify(open)(path, flags).catch((error) =>
    Promise.reject(ioError(error, "read", path)),
  );
  const stats = await promisify(fstat)(fd);
  if (stats.isFile()) {
    let closed: Promise<void> | undefined;
    const release = (): Promise<void> => (closed ??= promisify(close)(fd));
    if (run.signal.aborted) await release();
    run.signal.throwIfAborted();
    run.defer(release);
    const file = { fd, size: stats.size };
    return { bytes: named(path, readRange(file)), file, close: release };
  }
  // As a socket, a pipe is read without holding a thread, which could not be interrupted.
  const { Socket } = await import("node:net");
  const stream = stats.isFIFO() ? new Socket({ fd, writable: false }) : createReadStream(path, { fd });
  stream.on("error", () => {});
  if (run.signal.aborted) stream.destroy();
  run.defer(() => stream.destroy());
  return { bytes: named(path, untilEnd(run, stream)) };
}

async function pathSource(run: Run, path: string): Promise<Source> {
  const stats = await promisify(stat)(path).catch((error) => Promise.reject(ioError(error, "read", path)));
  if (stats.isDirectory())
    throw new BitrussError("IO", "is a directory; name the files in it", { file: path });
  return {
    name: path,
    size: stats.isFile() ? stats.size : undefined,
    open: () => openPath(run, path, stats.isFIFO()),
  };
}

async function* batches(pairs: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<unknown[]> {
  let batch: unknown[] = [];
  if (Symbol.iterator in pairs) {
    for (const pair of pairs) {
      if (batch.push(Array.isArray(pair) ? pair.slice(0, 2) : { ...(pair as object) }) < PAIR_BATCH) continue;
      yield batch;
      batch = [];
    }
  } else for await (const pair of pairs) yield [pair];
  yield batch;
}

function streamSource(run: Run, stream: AsyncIterable<unknown>): Source {
  const { fd, path } = stream as { fd?: number; path?: unknown };
  const name = fd === 0 ? "standard input" : typeof path === "string" ? path : "input";
  if (stream instanceof Readable) {
    // Its error is met when it is read; until then it must not be taken for an unhandled one.
    stream.on("error", () => {});
    run.defer(() => stream.destroy());
  }
  return {
    name,
    async open() {
      const iterator = untilEnd(run, stream);
      const first = await iterator.next().catch((error) => Promise.reject(ioError(error, "read", name)));
      const items = rejoin(first.done ? [] : [first.value], iterator);
      const isBytes = first.done || typeof first.value === "string" || first.value instanceof Uint8Array;
      return isBytes ? { bytes: named(name, items) } : { pairs: batches(items), format: "pairs" };
    },
  };
}

function arraySource(u: IdArray, v: IdArray, bitruss?: IdArray): Source {
  if (u.length !== v.length) {
    throw new BitrussError("USAGE", `the two arrays of ids have ${u.length} and ${v.length} elements`);
  }
  function* pairs(): Generator<unknown> {
    for (let i = 0; i < u.length; i++)
      yield bitruss ? { u: u[i], v: v[i], bitruss: bitruss[i] } : [u[i], v[i]];
  }
  return { name: "input", open: async () => ({ pairs: batches(pairs()), format: "arrays" }) };
}

function isAsync(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

function isFile(value: unknown): value is FileInput {
  return typeof value === "string" || value instanceof URL || isAsync(value);
}

function isIds(value: unknown): value is IdArray {
  return ArrayBuffer.isView(value);
}

/** A path that does not exist fails here, before any of the others is read. */
export async function sourcesOf(run: Run, input: Input): Promise<Source[]> {
  const fileSource = (file: FileInput): Source | Promise<Source> =>
    isAsync(file)
      ? streamSource(run, file)
      : pathSource(run, file instanceof URL ? fileURLToPath(file) : file);
  if (isFile(input)) return [await fileSource(input)];
  if (input instanceof Uint8Array) return [streamSource(run, Readable.from([input]))];
  if (Array.isArray(input) && input.length > 0 && input.every(isFile))
    return Promise.all(input.map(fileSource));
  if (Array.isArray(input) && input.length === 2 && input.every(isIds))
    return [arraySource(input[0], input[1])];
  if (typeof input === "object" && input !== null) {
    if ("u" in input && isIds(input.u) && isIds(input.v))
      return [arraySource(input.u, input.v, input.bitruss)];
    if (Symbol.iterator in input) {
      return [{ name: "input", open: async () => ({ pairs: batches(input), format: "pairs" }) }];
    }
  }
  throw new BitrussError(
    "USAGE",
    "the input must be a path, a stream, an iterable of pairs or two typed arrays",
  );
}
