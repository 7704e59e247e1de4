// A file that appears only when it is complete: written beside its place, then renamed into it.

import { close, constants, fchmod, fchown, fsync, open, rename, rm, type Stats, write } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { abortedBy, ioError } from "../errors.js";
import { removeAtExit } from "./exit.js";
import { type Output, resolveOutput } from "./output-path.js";

export type Write = (bytes: Uint8Array) => Promise<void>;

interface WholeFileOptions {
  /** Survive a power cut too, at the price of waiting for the disk. */
  durable?: boolean;
  /** The name while it is being written. By default one that no other run would choose. */
  partial?: string;
  /** Of a new file, and of one that it replaces. By default a file keeps the mode that it had. */
  mode?: number;
  /** Ends the wait for a pipe's reader. */
  signal?: AbortSignal;
}

/** Of the target's name, in that of the partial file, which must not be too long in its turn. */
const NAME_CHARACTERS = 50;

/** Tries again while the call fails with `code`. A thread that waited in the call could not be interrupted. */
async function patiently<Result>(
  call: () => Promise<Result>,
  code: string,
  signal?: AbortSignal,
): Promise<Result> {
  for (let tries = 0; ; tries++) {
    try {
      return await call();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== code) throw error;
      if (signal?.aborted) throw abortedBy(signal);
      if (tries > 16) await sleep(Math.min(50, tries - 16));
    }
  }
}

/** A `FileHandle` cannot be made from a descriptor. */
class OpenFile {
  private writing?: Promise<void>;
  private closing?: Promise<void>;

  constructor(
    readonly fd: number,
    private readonly options: { signal?: AbortSignal; borrowed?: boolean },
  ) {}

  /** One write at a time. */
  async write(bytes: Uint8Array): Promise<void> {
    if (this.closing) throw new Error("it was closed");
    this.writing = this.writeAll(bytes);
    await this.writing;
  }

  /** An aborted run may leave a write under way, which must not reach the next file to get this descriptor. */
  close(): Promise<void> {
    this.closing ??= Promise.allSettled([this.writing]).then(() =>
      this.options.borrowed ? undefined : promisify(close)(this.fd),
    );
    return this.closing;
  }

  private async writeAll(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const written = patiently(() => promisify(write)(this.fd, bytes, done), "EAGAIN", this.options.signal);
      done += (await written).bytesWritten;
    }
  }
}

async function openOutput(
  output: Output,
  partial: string,
  { signal, mode }: WholeFileOptions,
): Promise<OpenFile> {
  if (output.kind === "descriptor") return new OpenFile(output.fd, { signal, borrowed: true });
  const { path, stats } = output;
  if (stats?.isFIFO()) {
    const opening = (): Promise<number> => promisify(open)(path, constants.O_WRONLY | constants.O_NONBLOCK);
    return new OpenFile(await patiently(opening, "ENXIO", signal), { signal });
  }
  const fd = await (output.kind === "file"
    ? promisify(open)(partial, "w", mode ?? stats?.mode)
    : promisify(open)(path, stats?.isFile() ? "a" : "w"));
  if (output.kind === "file" && stats) await keepAccess(fd, stats, mode);
  return new OpenFile(fd, { signal });
}

/** As far as this user and this file system allow. */
async function keepAccess(fd: number, { uid, gid, mode: old }: Stats, mode = old): Promise<void> {
  await promisify(fchown)(fd, uid, gid).catch(() => {});
  await promisify(fchmod)(fd, mode & 0o777).catch(() => {});
}

/** Makes a rename last. Windows cannot open a directory, and some file systems cannot sync one. */
async function syncDirectory(path: string): Promise<void> {
  const fd = await promisify(open)(path, "r").catch(() => undefined);
  if (fd === undefined) return;
  await promisify(fsync)(fd).catch(() => {});
  await promisify(close)(fd);
}

/** Opens the file before `fill` runs, so that a place that cannot be written to fails first. */
export async function writeWholeFile<Result>(
  path: string,
  fill: (write: Write) => Promise<Result>,
  options: WholeFileOptions = {},
): Promise<Result> {
  const failed = (error: unknown): never => {
    throw ioError(error, "write", path);
  };
  const output = resolveOutput(path);
  const target = output.kind === "file" ? output.path : path;
  const unique = `.${basename(target).slice(0, NAME_CHARACTERS)}.${Math.random().toString(36).slice(2, 10)}.partial`;
  const partial = options.partial ?? join(dirname(target), unique);
  const forget = removeAtExit(partial);
  let opened: OpenFile | undefined;
  try {
    const file = await openOutput(output, partial, options).catch(failed);
    opened = file;
    const result = await fill((bytes) => file.write(bytes).catch(failed));
    if (options.durable) await promisify(fsync)(file.fd).catch(failed);
    await file.close().catch(failed);
    if (output.kind === "file") await promisify(rename)(partial, target).catch(failed);
    if (options.durable) await syncDirectory(dirname(target));
    return result;
  } catch (error) {
    await opened?.close().catch(() => {});
    if (opened && output.kind === "file") await promisify(rm)(partial, { force: true });
    throw error;
  } finally {
    forget();
  }
}
