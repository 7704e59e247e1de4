// A file that appears only when it is complete: written beside its place, then renamed into it.

import { close, existsSync, fsync, open, realpath, rename, rm, stat, write } from "node:fs";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { ioError } from "./errors.js";

export type Write = (bytes: Uint8Array) => Promise<void>;

interface WholeFileOptions {
  /** Survive a power cut too, at the price of waiting for the disk. */
  durable?: boolean;
  /** The name while it is being written. By default one that no other run would choose. */
  partial?: string;
}

/** What we need of a `FileHandle`, whose module takes a short run a few milliseconds to load. */
class OpenFile {
  private writing?: Promise<void>;
  private closing?: Promise<void>;

  constructor(readonly fd: number) {}

  /** One write at a time. */
  async write(bytes: Uint8Array): Promise<void> {
    if (this.closing) throw new Error("it was closed");
    this.writing = this.writeAll(bytes);
    await this.writing;
  }

  /** An aborted run may leave a write under way, which must not reach the next file to get this descriptor. */
  close(): Promise<void> {
    this.closing ??= Promise.allSettled([this.writing]).then(() => promisify(close)(this.fd));
    return this.closing;
  }

  private async writeAll(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; )
      done += (await promisify(write)(this.fd, bytes, done)).bytesWritten;
  }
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
  const existing = existsSync(path) ? await promisify(stat)(path).catch(failed) : undefined;
  // A device or a named pipe cannot be replaced, and a link must keep pointing at the result.
  const direct = existing !== undefined && !existing.isFile();
  const target = existing?.isFile() ? await promisify(realpath.native)(path).catch(failed) : path;
  const unique = `.${basename(target)}.${Math.random().toString(36).slice(2, 10)}.partial`;
  const partial = direct ? path : (options.partial ?? join(dirname(target), unique));
  const file = new OpenFile(await promisify(open)(partial, "w", existing?.mode).catch(failed));
  try {
    const result = await fill((bytes) => file.write(bytes).catch(failed));
    if (options.durable) await promisify(fsync)(file.fd).catch(failed);
    await file.close().catch(failed);
    if (!direct) await promisify(rename)(partial, target).catch(failed);
    return result;
  } catch (error) {
    await file.close().catch(() => {});
    if (!direct) await promisify(rm)(partial, { force: true });
    throw error;
  }
}
