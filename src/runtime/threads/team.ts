// The threads of one run. The main thread is one of them: it runs tasks in short slices between turns of
// the event loop. Workers start only when `hire` finds the job large enough.

import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { BitrussError, isOutOfDescriptors, messageOf, outOfDescriptors } from "../errors.js";
import { owner } from "../owner.js";
import { takeUncompiledMs } from "../wasm/compiled.js";
import type { WasmInstance } from "../wasm/instance.js";
import { Gate, type Share, type Steps, type Task } from "./task.js";
import { packViews } from "./views.js";
import type { Reply, Request, WorkerData } from "./worker.js";

interface Assignment {
  task: Task<never, unknown>;
  args: unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Between two turns of the event loop, where streams keep pace with the work, and where tasks run. */
const SLICE_MS = 0.5;
const LONG_SLICE_MS = 8;
/** The longest that closing waits for a worker to finish loading its modules. */
const LOADING_MS = 1000;

export class Team {
  private readonly workers: Worker[] = [];
  private readonly gates: Int32Array[] = [];
  private readonly idle: Worker[] = [];
  private readonly running = new Map<Worker, Assignment>();
  private readonly waiting: Assignment[] = [];
  /** Those that workers have sent, and this thread has not yet had. */
  private readonly replies = new Int32Array(new SharedArrayBuffer(4));
  /** How many of the run's memories each worker has. */
  private readonly sent = new Map<Worker, number>();
  private mainBusy = false;
  /** Set while the run is paused, and settled when that ends. */
  private paused?: Promise<void>;
  private lastTurn = performance.now();
  /** The share of the latest `spread` that has been claimed. */
  claimed: () => number = () => 0;

  /** `stop` ends every task when it aborts, and is aborted when a worker dies. */
  constructor(
    readonly limit: number,
    private readonly threshold: number,
    private readonly stop: AbortController,
    private readonly wasms: WasmInstance[] = [],
    /** Is told of time that some thread has spent in loops as JavaScript. */
    private readonly onUncompiled: (ms: number) => void = () => {},
  ) {
    stop.signal.addEventListener("abort", () => {
      for (const assignment of [...this.waiting.splice(0), ...this.running.values()])
        assignment.reject(stop.signal.reason);
    });
  }

  /** Threads at work, the main one included. */
  get size(): number {
    return 1 + this.workers.length;
  }

  /** Workers that have no task, nor one waiting for them. */
  get idleWorkers(): number {
    return Math.max(0, this.idle.length - this.waiting.length);
  }

  /**
   * Into how many equal parts to cut work now. Some threads may be busy with long tasks, so it is a multiple of the
   * others, which then all end together.
   */
  get parts(): number {
    return this.size - (this.size % (this.idleWorkers + 1));
  }

  /** Starts the workers if `work` (see `Tuning.threadWork`) repays them. */
  hire(work: number): void {
    if (work < this.threshold || this.stop.signal.aborted) return;
    while (this.size < this.limit) this.workers.push(this.startWorker());
  }

  /** Runs a task on the first thread that is free. */
  run<Args, Result>(task: Task<Args, Result>, args: Args): Promise<Result> {
    const done = new Promise<Result>((resolve, reject) => {
      this.stop.signal.throwIfAborted();
      this.waiting.push({ task, args, resolve, reject });
      queueMicrotask(() => this.dispatch());
    });
    // A task may be left running in the background when the run ends for another reason.
    done.catch(() => {});
    return done;
  }

  /** Runs a task `parts` times at once, over `chunks` chunks that the parts claim one by one. */
  spread<Args extends Share, Result>(
    task: Task<Args, Result>,
    args: Omit<Args, keyof Share>,
    chunks: number,
    parts = Math.min(this.parts, chunks),
  ): Promise<Result[]> {
    const cursor = new Int32Array(new SharedArrayBuffer(4));
    this.claimed = () => Math.min(1, cursor[0] / Math.max(1, chunks));
    return Promise.all(
      Array.from({ length: parts }, (_, part) => this.run(task, { ...args, part, cursor, chunks } as Args)),
    );
  }

  /** Runs steps on the main thread, giving the event loop its turns. */
  async here<Result>(steps: Steps<Result>): Promise<Result> {
    for (;;) {
      this.stop.signal.throwIfAborted();
      const step = this.untilTurn(steps);
      if (step.done) return step.value;
      await this.turn();
    }
  }

  /** Gives the event loop a turn if one is due, and throws if the run has ended. */
  async breathe(): Promise<void> {
    if (performance.now() - this.lastTurn > SLICE_MS) await this.turn();
    this.stop.signal.throwIfAborted();
  }

  /** Until the returned function is called, nothing that the team does keeps the process alive. */
  pause(): () => void {
    let resume = (): void => {};
    this.paused = new Promise((resolve) => {
      resume = resolve;
    });
    for (const worker of this.workers) worker.unref();
    return () => {
      for (const worker of this.workers) worker.ref();
      this.paused = undefined;
      resume();
    };
  }

  /** Ends the workers. `stop` must have been aborted. */
  async close(): Promise<void> {
    for (const gate of this.gates) Atomics.store(gate, Gate.Closing, 1);
    const loading = (gate: Int32Array): boolean => Atomics.load(gate, Gate.Loading) === 1;
    for (const end = performance.now() + LOADING_MS; this.gates.some(loading) && performance.now() < end; )
      await sleep(2);
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  /** Takes steps until a worker has replied, and so waits for its next task, or the event loop has waited long. */
  private untilTurn<Result>(steps: Steps<Result>): IteratorResult<void, Result> {
    for (;;) {
      const step = steps.next();
      if (step.done || Atomics.load(this.replies, 0) > 0 || performance.now() - this.lastTurn > LONG_SLICE_MS)
        return step;
    }
  }

  private async turn(): Promise<void> {
    this.onUncompiled(takeUncompiledMs());
    await nextTurn();
    if (this.paused) await this.paused;
    if (!this.stop.signal.aborted) owner.limitGarbage?.();
    this.lastTurn = performance.now();
  }

  private dispatch(): void {
    while (this.waiting.length > 0 && (this.idle.length > 0 || !this.mainBusy)) {
      const assignment = this.waiting.shift() as Assignment;
      const worker = this.idle.pop();
      if (worker) {
        this.running.set(worker, assignment);
        const { url, name } = assignment.task;
        const wasms = this.wasms.slice(this.sent.get(worker)).map(({ parts }) => parts);
        this.sent.set(worker, this.wasms.length);
        worker.postMessage({
          url,
          name,
          args: packViews(assignment.args, this.wasms),
          wasms,
        } satisfies Request);
      } else {
        this.mainBusy = true;
        void this.runOnMain(assignment);
      }
    }
  }

  private async runOnMain(assignment: Assignment): Promise<void> {
    try {
      await this.breathe();
      assignment.resolve(await this.here(assignment.task.steps(assignment.args as never)));
    } catch (error) {
      assignment.reject(error);
    }
    this.mainBusy = false;
    this.dispatch();
  }

  private startWorker(): Worker {
    const gate = new Int32Array(new SharedArrayBuffer(4 * Gate.Words));
    gate[Gate.Loading] = 1;
    this.gates.push(gate);
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      workerData: {
        gate,
        replies: this.replies,
        thread: this.size,
      } satisfies WorkerData,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    const died = (why: string): void =>
      this.stop.abort(new BitrussError("WORKER", `a worker thread died (${why}); --threads 1 uses none`));
    worker.on("error", (error) =>
      isOutOfDescriptors(error) ? this.stop.abort(outOfDescriptors(error)) : died(messageOf(error)),
    );
    worker.on("exit", (status) => died(`exit status ${status}`));
    worker.on("message", (reply: Reply) => {
      Atomics.sub(this.replies, 0, 1);
      const assignment = this.running.get(worker);
      this.running.delete(worker);
      this.idle.push(worker);
      if ("result" in reply) this.onUncompiled(reply.uncompiledMs ?? 0);
      if ("result" in reply) assignment?.resolve(reply.result);
      else assignment?.reject(new BitrussError(reply.code, reply.message));
      this.dispatch();
    });
    return worker;
  }
}
