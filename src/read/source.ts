// Turns what a caller gives as input into sources: each a stream of bytes or of pairs.

import { close, constants, createReadStream, fstat, open, stat } from "node:fs";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { BitrussError, ioError } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import type { Label } from "../values/value.js";
import { type Bytes, readRange, rejoin, type Seekable } from "./bytes.js";

/** An object has `u` and `v`, unless `columns` names others. */
type Pair = readonly unknown[] | object;
type IdArray = ArrayBufferView & (ArrayLike<number> | ArrayLike<bigint>);
type Ids = IdArray | readonly Label[];
/** A path, or the bytes of a file. */
type FileInput = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

/** An array of files is the shards of one graph. */
export type Input =
  | FileInput
  | readonly FileInput[]
  | Iterable<Pair>
  | AsyncIterable<Pair>
  | readonly [IdArray, IdArray]
  | { u: Ids; v: Ids; bitruss?: Ids }
  | IndexedEdges;

/** As `arrays()` gives them. */
interface IndexedEdges {
  upperIndex: ArrayLike<number>;
  lowerIndex: ArrayLike<number>;
  upperLabels: ArrayLike<Label>;
  lowerLabels: ArrayLike<Label>;
  bitruss?: ArrayLike<number>;
}

export type Opened =
  | { bytes: Bytes; file?: Seekable; close?(): Promise<void> }
  /** A batch's items must be taken one by one, since a program may hand over the same object each time. */
  | { pairs: AsyncIterable<Iterable<unknown>> | Iterable<unknown>[] }
  | { columns: ((row: number) => Label)[]; length: number };

export interface Source {
  name: string;
  /** Of a regular file. */
  size?: number;
  partition?: Record<string, string | null>;
  /** With a folder's first file: the others there that are no data. */
  passedOver?: string[];
  open(): Promise<Opened>;
}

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

async function pathSources(run: Run, path: string): Promise<Source[]> {
  const failed = (error: unknown): Promise<never> => Promise.reject(ioError(error, "read", path));
  const stats = await promisify(stat)(path).catch(failed);
  if (!stats.isDirectory())
    return [
      {
        name: path,
        size: stats.isFile() ? stats.size : undefined,
        open: () => openPath(run, path, stats.isFIFO()),
      },
    ];
  const { parts, passedOver } = await (await import("./folder.js")).partsOf(run, path).catch(failed);
  return parts.map(({ path, size, partition }, at) => ({
    name: path,
    size,
    partition,
    passedOver: at === 0 && passedOver.length > 0 ? passedOver : undefined,
    open: () => openPath(run, path, false),
  }));
}

async function* singly(items: AsyncIterable<unknown>): AsyncGenerator<unknown[]> {
  for await (const item of items) yield [item];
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
      return isBytes ? { bytes: named(name, items) } : { pairs: singly(items) };
    },
  };
}

function arraySource(
  u: ArrayLike<Label>,
  v: ArrayLike<Label>,
  bitruss?: ArrayLike<Label>,
  labels?: ArrayLike<Label>[],
): Source {
  if (u.length !== v.length) {
    throw new BitrussError("USAGE", `the two arrays of ids have ${u.length} and ${v.length} elements`);
  }
  const columns = [u, v, ...(bitruss ? [bitruss] : [])].map((array, at) =>
    labels?.[at] ? (row: number) => labels[at][array[row] as number] : (row: number) => array[row],
  );
  return { name: "input", open: async () => ({ columns, length: u.length }) };
}

function isAsync(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

function isFile(value: unknown): value is FileInput {
  return typeof value === "string" || value instanceof URL || value instanceof Uint8Array || isAsync(value);
}

function isIds(value: unknown): value is IdArray {
  return ArrayBuffer.isView(value) && !Buffer.isBuffer(value);
}

/** A path that does not exist fails here, before any of the others is read. */
export async function sourcesOf(run: Run, input: Input): Promise<Source[]> {
  const fileSources = (file: FileInput): Source[] | Promise<Source[]> =>
    isAsync(file) || file instanceof Uint8Array
      ? [streamSource(run, isAsync(file) ? file : Readable.from([file]))]
      : pathSources(run, file instanceof URL ? fileURLToPath(file) : file);
  if (isFile(input)) return fileSources(input);
  if (Array.isArray(input) && input.length === 2 && input.every(isIds))
    return [arraySource(input[0], input[1])];
  if (Array.isArray(input) && input.length > 0 && input.every(isFile))
    return (await Promise.all(input.map(fileSources))).flat();
  if (typeof input === "object" && input !== null) {
    if ("u" in input && [input.u, input.v].every((ids) => ArrayBuffer.isView(ids) || Array.isArray(ids)))
      return [arraySource(input.u, input.v, input.bitruss)];
    if ("upperIndex" in input)
      return [
        arraySource(input.upperIndex, input.lowerIndex, input.bitruss, [
          input.upperLabels,
          input.lowerLabels,
        ]),
      ];
    if (Symbol.iterator in input) {
      return [{ name: "input", open: async () => ({ pairs: [input] }) }];
    }
  }
  throw new BitrussError(
    "USAGE",
    "the input must be a path, a stream, an iterable of pairs or two typed arrays",
  );
}
