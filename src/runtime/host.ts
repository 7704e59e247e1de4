// What the machine, or the container on it, leaves for a run. Node.js reads only the limits of the process's own
// control group, though its parents' hold too, and before 22.12 it ignores CPU quotas; so they are read here.

import { readFileSync } from "node:fs";
import { availableParallelism, freemem, totalmem } from "node:os";
import { posix } from "node:path";

/** Gives a file's text, or "" if there is none. */
type ReadText = (path: string) => string;

const MOUNT = "/sys/fs/cgroup";
const DEFAULT_SHARE = 0.8;

function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The folders of the process's control group and its parents, in versions 1 and 2 of that interface. */
function cgroupFolders(controller: string, read: ReadText): string[] {
  const folders: string[] = [];
  for (const [, controllers, own] of read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes(controller)) continue;
    for (let path = posix.normalize(own), last = ""; path !== last; last = path, path = posix.dirname(path))
      folders.push(posix.join(MOUNT, controllers && controller, path));
  }
  return folders;
}

/** Bytes that the tightest control group has left. Its file cache counts as free, since it would give way. */
export function cgroupBytesLeft(read: ReadText = readText): number {
  const left = cgroupFolders("memory", read).flatMap((folder) => {
    const numbers = (...names: string[]): number[] =>
      names.map((name) => Number.parseInt(read(posix.join(folder, name)), 10)).filter((value) => value >= 0);
    const [used = 0] = numbers("memory.current", "memory.usage_in_bytes");
    const stat = read(posix.join(folder, "memory.stat"));
    const lines = stat.matchAll(
      stat.includes("total_") ? /^total_\w*active_file (\d+)/gm : /^\w*active_file (\d+)/gm,
    );
    const cache = [...lines].reduce((sum, [, bytes]) => sum + Number(bytes), 0);
    return numbers("memory.max", "memory.high", "memory.limit_in_bytes").map(
      (limit) => limit - Math.max(0, used - cache),
    );
  });
  return Math.max(0, Math.min(...left));
}

/** The cores that the tightest CPU quota pays for, rounded up. */
export function cgroupCores(read: ReadText = readText): number {
  const cores = cgroupFolders("cpu", read).map((folder) => {
    const text = ["cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"].map((name) =>
      read(posix.join(folder, name)),
    );
    const [quota, period] = text.join(" ").trim().split(/\s+/).map(Number);
    return Math.ceil(quota / period);
  });
  return Math.min(...cores.filter((count) => count > 0));
}

export function defaultCap(): number {
  // macOS counts its file cache as used, so there little is ever "free".
  const free = process.platform === "darwin" ? Math.max(freemem(), totalmem() / 2) : freemem();
  const bytes = DEFAULT_SHARE * (Math.min(free, cgroupBytesLeft()) + process.memoryUsage.rss());
  // Rounded down, so that one call's buffers mostly suit the next.
  const step = 2 ** (Math.floor(Math.log2(bytes)) - 4);
  return step * Math.floor(bytes / step);
}

export function defaultThreads(): number {
  return Math.min(availableParallelism(), cgroupCores());
}
