// What the stages of one call share, and the one place that releases it all.

import { availableParallelism, freemem, tmpdir, totalmem } from "node:os";
import { BitrussError } from "./errors.js";
import { Memory } from "./memory.js";
import { Meter, type Progress } from "./progress.js";
import { Scratch } from "./scratch-file.js";
import { MIB, parseSize } from "./sizes.js";
import { Team } from "./team.js";
import { DEFAULT_TUNING, TUNING, type Tuning } from "./tuning.js";

export interface RunOptions {
  /** Cap on the peak resident memory, in bytes or as `"512M"`. Default: 80% of what is free. */
  memory?: number | string;
  /** Default: all cores. */
  threads?: number;
  /** Where spill files go. Default: the system's temporary directory. */
  tmpDir?: string;
  signal?: AbortSignal;
  /** Called at each new phase and about five times a second. */
  onProgress?: (progress: Progress) => void;
  /** Called when the input was read on a guess that could have gone either way. */
  onWarning?: (message: string) => void;
}

export interface Run {
  memory: Memory;
  team: Team;
  meter: Meter;
  scratch: Scratch;
  tuning: Tuning;
  /** Aborts when the run ends, for whatever reason. */
  signal: AbortSignal;
  warnings: string[];
  warn(message: string): void;
  /** Has `release` called when the run ends. */
  defer(release: () => unknown): void;
  /** Makes all work in progress fail soon. */
  abort(): void;
  /** Only once no stage is at work: the memory passes to the next run. */
  close(): Promise<void>;
}

/** Node.js itself, its heap, and the stream buffers that wait for the garbage collector. */
const RUNTIME_BYTES = 104 * MIB;
const WORKER_BYTES = 16 * MIB;

function defaultCap(): number {
  const container = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  // macOS counts its file cache as used, so there little is ever "free".
  const free = process.platform === "darwin" ? Math.max(freemem(), totalmem() / 2) : freemem();
  const left: number = process.availableMemory?.() || free;
  // A container's own file cache counts against what it has left, though it would give way.
  const usable = container < totalmem() ? Math.min(free, Math.max(left, container / 2)) : free;
  // Rounded down, so that one call's buffers mostly suit the next.
  const bytes = 0.8 * (usable + process.memoryUsage.rss());
  const step = 2 ** (Math.floor(Math.log2(bytes)) - 4);
  return step * Math.floor(bytes / step);
}

export function startRun(options: RunOptions): Run {
  const tuning = { ...DEFAULT_TUNING, ...(options as { [TUNING]?: Partial<Tuning> })[TUNING] };
  const cap = options.memory === undefined ? defaultCap() : parseSize(options.memory);
  // Workers may take an eighth of the cap; a tight cap runs on fewer threads than were asked for.
  const workers = Math.min(
    (options.threads ?? availableParallelism()) - 1,
    Math.floor(cap / 8 / WORKER_BYTES),
  );
  const memory = new Memory(cap, RUNTIME_BYTES + workers * WORKER_BYTES + Math.floor(cap / 256), {
    threads: 1 + workers,
    bytes: tuning.machineBytes,
  });

  const stop = new AbortController();
  const abort = (): void =>
    stop.abort(new BitrussError("ABORTED", "the run was aborted", { cause: options.signal?.reason }));
  if (options.signal?.aborted) abort();
  options.signal?.addEventListener("abort", abort);

  const { onProgress } = options;
  const report = (progress: Progress): void => {
    try {
      onProgress?.(progress);
    } catch (error) {
      stop.abort(error);
    }
  };
  const meter = new Meter(onProgress && report);
  const team = new Team(1 + workers, tuning.threadWork, stop, memory.machine);
  const scratch = new Scratch(options.tmpDir ?? tmpdir());
  const warnings: string[] = [];
  const releases: (() => unknown)[] = [];
  return {
    memory,
    team,
    meter,
    scratch,
    tuning,
    signal: stop.signal,
    warnings,
    warn(message) {
      if (warnings.includes(message)) return;
      warnings.push(message);
      options.onWarning?.(message);
    },
    defer: (release) => void releases.push(release),
    abort,
    async close() {
      options.signal?.removeEventListener("abort", abort);
      abort();
      meter.close();
      await Promise.allSettled([team.close(), ...releases.splice(0).map(async (release) => release())]);
      scratch.close();
      memory.close();
    },
  };
}
