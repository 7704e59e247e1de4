// What a path that is to be written stands for.

import { fstatSync, lstatSync, readlinkSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { BitrussError, ioError } from "../errors.js";

export type Output =
  /** One of this process's, as /dev/stdout is. It may be appending, or shared with another writer. */
  | { kind: "descriptor"; fd: number; stats: Stats }
  /** A device, a named pipe or another process's descriptor, none of which can be replaced. */
  | { kind: "in place"; path: string; stats: Stats }
  /** `path` is past all links, so that they keep pointing at the result. */
  | { kind: "file"; path: string; stats?: Stats };

const MOST_LINKS = 40;
const DESCRIPTORS = /^(?:\/dev|\/proc\/(\d+)(?:\/task\/\d+)?)\/fd$/;

function follow(path: string, links: number): Output {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith("/") || path.endsWith(sep))
    throw new BitrussError("IO", "cannot write: it names a directory", { file: path });
  const folder = realpathSync.native(dirname(path));
  const real = join(folder, basename(path));
  const owner = DESCRIPTORS.exec(folder);
  if (owner && stats) {
    const own = owner[1] === undefined || Number(owner[1]) === process.pid;
    return own ? descriptorOutput(Number(basename(path))) : { kind: "in place", path, stats };
  }
  if (links < MOST_LINKS && lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink()) {
    const target = readlinkSync(real);
    return follow(isAbsolute(target) ? target : `${folder}${sep}${target}`, links + 1);
  }
  return stats && !stats.isFile() ? { kind: "in place", path, stats } : { kind: "file", path: real, stats };
}

export function descriptorOutput(fd: number): Output {
  return { kind: "descriptor", fd, stats: fstatSync(fd) };
}

export function resolveOutput(path: string): Output {
  if (path === "") throw new BitrussError("USAGE", "the name of an output file is empty");
  try {
    return follow(path, 0);
  } catch (error) {
    throw ioError(error, "write", path);
  }
}

export function isSameFile(a?: Stats, b?: Stats): boolean {
  return Boolean(a?.isFile() && a.ino !== 0 && a.ino === b?.ino && a.dev === b.dev);
}

/** Whether writing both would lose what was written to one. */
export function collide(a: Output, b: Output): boolean {
  if (a.kind === "file" && b.kind === "file") return a.path === b.path;
  return (a.kind === "file" || b.kind === "file") && isSameFile(a.stats, b.stats);
}
