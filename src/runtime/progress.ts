export type Phase = "read" | "graph" | "count" | "bound" | "peel" | "group" | "rings" | "verify" | "write";

export interface Progress {
  phase: Phase;
  /** The level that the phase is working at, in `bound` and `peel`. */
  epsilon?: number;
  /** The share of the phase that is done, from 0 to 1; absent while a pipe is read. */
  share?: number;
  /** An estimate, for this phase; in `bound` and `peel`, for the rest of the run. */
  secondsLeft?: number;
  /** Since the run began. */
  seconds: number;
  /** Rows read so far. */
  rows: number;
  /** The resident size of the process. */
  memoryBytes: number;
}

const REPORT_MS = 200;

/** The peel mostly takes about this many times as long as the bounding before it, and writing this share of reading. */
const PEEL_PER_BOUND = 6;
const WRITE_PER_READ = 0.7;
/** The guess at the peel's time weighs as much as having seen this share of it. */
const GUESS_WEIGHT = 0.1;
/** The peel's share is timed at so many marks. */
const MARKS = 1000;

/** About where the phases of a decomposition begin and end, as shares of the whole, when that is a step of another phase. */
const STEP_SHARES: Partial<Record<Phase, number[]>> = {
  graph: [0, 0.15],
  count: [0.15, 0.3],
  bound: [0.3, 0.45],
  peel: [0.45, 0.8],
  group: [0.8, 1],
};

function systemPeak(): number {
  return 1024 * process.resourceUsage().maxRSS;
}

/** Times the phases of a run, and reports on each new phase and several times a second. */
export class Meter {
  epsilon?: number;
  rows = 0;
  /** Of all threads, in loops that could not run compiled. */
  uncompiledMs = 0;
  private readonly earlierCpu = process.cpuUsage();
  private phase: Phase = "read";
  private readonly began = performance.now();
  private entered = this.began;
  private readonly spent: Partial<Record<Phase, number>> = {};
  private gauge?: () => number;
  private beside?: { from: number; weight: number; done: () => number };
  private share = 0;
  /** By mark: the seconds that the peel took to reach it. */
  private readonly marks: number[] = [];
  /** The shares of the phase between which the current step lies, and its current stage. */
  private step?: number[];
  private span = [0, 1];
  private readonly timer: NodeJS.Timeout;
  private readonly earlierPeak = systemPeak();
  private seenPeak = 0;

  constructor(private readonly listener?: (progress: Progress) => void) {
    this.timer = setInterval(() => this.report(), REPORT_MS).unref();
  }

  /** For pipelines. A stage says only how far it is, with `track`. */
  enter(phase: Phase): void {
    if (this.step) {
      const [from, to] = this.step;
      this.span = (STEP_SHARES[phase] ?? [0, 1]).map((share) => from + (to - from) * share);
      return;
    }
    const time = performance.now();
    this.spent[this.phase] = (this.spent[this.phase] ?? 0) + (time - this.entered) / 1000;
    this.entered = time;
    this.phase = phase;
    this.epsilon = undefined;
    this.gauge = this.beside = undefined;
    this.share = 0;
    this.report();
  }

  /** Runs a pipeline as a step of the current phase, from share `from` to `to`. Its own phases are not shown. */
  async within<Result>(from: number, to: number, work: () => Promise<Result>): Promise<Result> {
    const { step, span } = this;
    this.step = this.span = [from, to].map((share) => span[0] + (span[1] - span[0]) * share);
    const result = await work();
    [this.step, this.span, this.epsilon] = [step, span, undefined];
    return result;
  }

  /** The work that follows takes the phase from share `from` to share `to`; `done` says how far it is. */
  track(from: number, to: number, done: () => number = () => 0): void {
    const [first, last] = this.span;
    this.gauge = () => first + (last - first) * (from + (to - from) * done());
  }

  /** This work runs beside what is tracked, and is the share `weight` of what earlier such work has left of the phase. */
  trackBeside(weight: number, done: () => number): void {
    const from = this.beside ? this.beside.from + this.beside.weight : 0;
    if (!this.step) this.beside = { from, weight: (1 - from) * weight, done };
  }

  /** Rows may be written during the peel, whose share they then leave alone. */
  written(share: number): void {
    if (this.phase === "write") this.track(share, share);
  }

  /** Seconds by phase, and in total. */
  seconds(): Partial<Record<Phase, number>> & { total: number } {
    const time = performance.now();
    const current = (this.spent[this.phase] ?? 0) + (time - this.entered) / 1000;
    const all = { ...this.spent, [this.phase]: current, total: (time - this.began) / 1000 };
    for (const key of Object.keys(all) as (keyof typeof all)[]) all[key] = Number(all[key]?.toFixed(3));
    return all;
  }

  /** Of the process's CPU time during the run. */
  javascriptShare(): number {
    const { user, system } = process.cpuUsage(this.earlierCpu);
    return Math.min(1, Number(((1000 * this.uncompiledMs) / (1 + user + system)).toFixed(3)));
  }

  /** The system's own figure may be that of earlier work, or even of the parent process; then samples stand in. */
  peakRssBytes(): number {
    const peak = systemPeak();
    return peak > this.earlierPeak ? peak : Math.max(this.seenPeak, process.memoryUsage.rss());
  }

  close(): void {
    clearInterval(this.timer);
  }

  private secondsLeft(elapsed: number): number | undefined {
    const { phase, share } = this;
    const { bound = 0, read = 0 } = this.spent;
    const weight = phase === "peel" && bound > 0 ? GUESS_WEIGHT : 0;
    if (share + weight <= 0.01) return undefined;
    const whole = (elapsed + weight * PEEL_PER_BOUND * bound) / (share + weight);
    const after = phase === "bound" ? PEEL_PER_BOUND * whole : 0;
    const own = Math.max(whole * (1 - share), phase === "peel" ? this.lastHalving(elapsed) : 0);
    return own + after + (phase === "bound" || phase === "peel" ? WRITE_PER_READ * read : 0);
  }

  /** The time since twice as much was left. A peel's last iterations may go at another pace than all before them. */
  private lastHalving(elapsed: number): number {
    const { marks, share } = this;
    while (marks.length <= MARKS * share) marks.push(elapsed);
    return elapsed - (marks[Math.floor(MARKS * (2 * share - 1))] ?? elapsed);
  }

  private report(): void {
    const memoryBytes = process.memoryUsage.rss();
    this.seenPeak = Math.max(this.seenPeak, memoryBytes);
    if (!this.listener) return;
    const time = performance.now();
    const { from = 0, weight = 0, done } = this.beside ?? {};
    this.share = Math.max(
      this.share,
      Math.min(1, from + (1 - from - weight) * (this.gauge?.() || 0) + weight * (done?.() ?? 0)),
    );
    const { phase, epsilon, rows, share } = this;
    this.listener({
      phase,
      epsilon,
      share: this.gauge && share,
      secondsLeft: this.secondsLeft((time - this.entered) / 1000),
      seconds: (time - this.began) / 1000,
      rows,
      memoryBytes,
    });
  }
}
