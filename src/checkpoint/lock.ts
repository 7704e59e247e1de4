// Keeps a second run out of a checkpoint's directory. Node.js has no file locks, so each run leaves a file that says
// who it is, and then looks for those of others. Of two that come at once, at least one sees the other.

import { createHash, randomUUID } from "node:crypto";
import {
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BitrussError, ioError } from "../runtime/errors.js";
import { removeAtExit } from "../runtime/files/exit.js";
import type { Run } from "../runtime/run.js";

/** A run on another machine or in another container is known to live only by the time on its file. */
const TOUCH_MS = 2000;
const STALE_MS = 20_000;
const TRIES = 4;

function attempt<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

/** The same wherever process ids mean the same. */
function hostId(): string {
  const place = `${hostname()} ${attempt(() => readlinkSync("/proc/self/ns/pid"))}`;
  return createHash("sha256").update(place).digest("hex").slice(0, 12);
}

/** Where the system says when a process began, that tells it from a later one with the same id. */
function birthOf(pid: number): string {
  const fields = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" "));
  return fields?.[0] === "Z" ? "ended" : (fields?.[19] ?? "0");
}

function isAlive(pid: number, birth: string): boolean {
  try {
    process.kill(pid, 0);
    return birthOf(pid) === birth;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** The process id of another run that holds the directory. Locks of runs that have ended are removed. */
function otherHolder(directory: string, own: string): string | undefined {
  for (const name of readdirSync(directory)) {
    const [, host, pid, birth] = /^lock\.(\w+)\.(\d+)\.(\d+)\./.exec(name) ?? [];
    const path = join(directory, name);
    if (host === undefined || path === own) continue;
    const age = Date.now() - (attempt(() => statSync(path).mtimeMs) ?? 0);
    if (host === hostId() ? isAlive(Number(pid), birth) : age < STALE_MS) return pid;
    rmSync(path, { force: true });
  }
  return undefined;
}

/** Holds the directory until the run ends. */
export async function lockDirectory(run: Run, directory: string): Promise<void> {
  const own = join(directory, ["lock", hostId(), process.pid, birthOf(process.pid), randomUUID()].join("."));
  const timer = setInterval(() => attempt(() => utimesSync(own, new Date(), new Date())), TOUCH_MS).unref();
  const forget = removeAtExit(own);
  run.defer(() => {
    forget();
    clearInterval(timer);
    rmSync(own, { force: true });
  });
  for (let tries = 1; ; tries++) {
    try {
      writeFileSync(own, "");
    } catch (error) {
      // A run that cannot write there can do no harm, and may still read a finished checkpoint.
      if (/^(EROFS|EACCES)$/.test((error as NodeJS.ErrnoException).code ?? "")) return;
      throw ioError(error, "lock the checkpoint", directory);
    }
    const holder = otherHolder(directory, own);
    if (holder === undefined) return;
    rmSync(own);
    if (tries === TRIES) {
      const reason = `the checkpoint is in use by another run (process ${holder}); wait for it, or give another --checkpoint`;
      throw new BitrussError("CHECKPOINT", reason, { file: directory });
    }
    await sleep(100 * Math.random());
  }
}
