// What the stages of one call share, and the one place that releases it all.

import { tmpdir } from "node:os";
import { abortedBy } from "./errors.js";
import { Scratch } from "./files/scratch-file.js";
import { defaultCap, defaultThreads } from "./host.js";
import { Memory } from "./memory/memory.js";
import { MIB, parseSize } from "./memory/sizes.js";
import { Meter, type Progress } from "./progress.js";
import { Team } from "./threads/team.js";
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
  /** Called with each warning, such as that a title above the header was passed over. */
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

/** A tight cap runs on fewer threads than were asked for: each worker takes this much of it. */
const CAP_PER_WORKER = 8 * WORKER_BYTES;
/** A run warns if its loops have been JavaScript for this long, and for this share of its CPU time. */
const SLOW_MS = 20_000;
const SLOW_SHARE = 1 / 4;
const SLOW_WARNING =
  "much of the work runs as JavaScript, at about half the speed: WebAssembly is switched off or has no address space (ulimit -v), or the graph takes more than 16 GiB";
/** The system's page tables, as a share of the cap. */
const PAGE_TABLES = 1 / 256;

/**
 * How many workers a cap has room for, and what it leaves for arrays. A worker is paid for gradually, out of half of
 * each further byte, so that a larger cap never leaves less.
 */
export function splitCap(cap: number, threads: number): { workers: number; bytes: number } {
  const workers = Math.max(0, Math.min(threads - 1, Math.floor((cap - 2 * WORKER_BYTES) / CAP_PER_WORKER)));
  const next = workers < threads - 1 ? Math.max(0, cap - (workers + 1) * CAP_PER_WORKER) / 2 : 0;
  return {
    workers,
    bytes: Math.floor(cap * (1 - PAGE_TABLES) - RUNTIME_BYTES - workers * WORKER_BYTES - next),
  };
}

export function startRun(options: RunOptions): Run {
  const tuning = { ...DEFAULT_TUNING, ...(options as { [TUNING]?: Partial<Tuning> })[TUNING] };
  const cap = options.memory === undefined ? defaultCap() : parseSize(options.memory);
  const threads = options.threads ?? defaultThreads();
  const { workers } = splitCap(cap, threads);
  const memory = new Memory(cap, (other) => splitCap(other, threads).bytes, {
    threads: 1 + workers,
    bytes: tuning.wasmBytes,
    wideBytes: tuning.wideBytes,
  });

  const stop = new AbortController();
  const abort = (): void => stop.abort(abortedBy(options.signal));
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
  const team = new Team(1 + workers, tuning.threadWork, stop, memory.placement.wasms, (ms) => {
    meter.uncompiledMs += ms;
    if (meter.uncompiledMs > SLOW_MS && meter.javascriptShare() > SLOW_SHARE) warn(SLOW_WARNING);
  });
  const scratch = new Scratch(options.tmpDir ?? tmpdir());
  const warnings: string[] = [];
  const releases: (() => unknown)[] = [];
  let closing: Promise<void> | undefined;
  function warn(message: string): void {
    if (warnings.includes(message)) return;
    warnings.push(message);
    options.onWarning?.(message);
  }
  async function close(): Promise<void> {
    options.signal?.removeEventListener("abort", abort);
    abort();
    meter.close();
    await Promise.allSettled([team.close(), ...releases.splice(0).map(async (release) => release())]);
    scratch.close();
    memory.placement.close();
  }
  return {
    memory,
    team,
    meter,
    scratch,
    tuning,
    signal: stop.signal,
    warnings,
    warn,
    defer: (release) => void releases.push(release),
    abort,
    close: () => (closing ??= Promise.resolve().then(close)),
  };
}

/** What each thread after the second can use for an edge: for supports of its own, or an index that it peels. */
const THREAD_BYTES_PER_EDGE = 8;

/** Keeps the work in the fastest memory, if that has `bytes` and the room to keep all threads busy on so many edges. */
export function widenFor({ memory, team }: Run, edges: number, bytes: number): void {
  memory.placement.widen(bytes + THREAD_BYTES_PER_EDGE * edges * Math.max(0, team.size - 2));
}
