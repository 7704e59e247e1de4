// Temporary files lose their names as soon as they are open, so they go when the process does, however it ends.

import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readSync,
  statfsSync,
  unlinkSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { ioError } from "../errors.js";

/** Plain data, so that every thread can use it. */
export interface ScratchFile {
  fd: number;
  directory: string;
}

const ADVICE = "choose another place with --tmp-dir";

export class Scratch {
  private readonly files = new Set<ScratchFile>();

  constructor(readonly directory: string) {}

  /** False also if the directory cannot be written to, or is not there yet. */
  hasRoom(bytes: number): boolean {
    try {
      accessSync(this.directory, constants.W_OK);
      const { bavail, bsize } = statfsSync(this.directory);
      return bavail * bsize >= bytes;
    } catch {
      return false;
    }
  }

  open(): ScratchFile {
    const { directory } = this;
    const path = join(directory, `bitruss-stream-${process.pid}-${Math.random().toString(36).slice(2)}`);
    try {
      mkdirSync(directory, { recursive: true });
      const file = { fd: openSync(path, "wx+", 0o600), directory };
      this.files.add(file);
      unlinkSync(path);
      return file;
    } catch (error) {
      throw ioError(error, "create a spill file", directory, ADVICE);
    }
  }

  discard(file: ScratchFile): void {
    if (this.files.delete(file)) closeSync(file.fd);
  }

  close(): void {
    for (const file of this.files) this.discard(file);
  }
}

export function writeScratch(file: ScratchFile, data: NodeJS.ArrayBufferView, position: number): void {
  try {
    for (let done = 0; done < data.byteLength; ) {
      done += writeSync(file.fd, data, done, data.byteLength - done, position + done);
    }
  } catch (error) {
    throw ioError(error, "write a spill file", file.directory, ADVICE);
  }
}

export function readScratch(file: ScratchFile, data: NodeJS.ArrayBufferView, position: number): void {
  try {
    for (let done = 0; done < data.byteLength; ) {
      const read = readSync(file.fd, data, done, data.byteLength - done, position + done);
      if (read === 0) throw new Error("it is shorter than what was written to it");
      done += read;
    }
  } catch (error) {
    throw ioError(error, "read a spill file", file.directory, ADVICE);
  }
}
