// node bench/virtual-cores.js FILE CORES MEMORY: prints the seconds that a decomposition would take on that many cores,
// once the program has started.
//
// The real engine runs with that many threads, and so plans, shares and merges as it would there. But all of them take
// turns on this one, a step at a time, and each has a clock that counts only its own steps. The thread that is furthest
// behind goes next. A task starts when the main thread has handed it out, and its end reaches the main thread no earlier
// than its own clock says. What cores lose by sharing caches and memory is not seen.

import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { decompose } from "../build/pipelines/index.js";
import { Team } from "../build/src/runtime/threads/team.js";

/** Milliseconds: a worker's start, and what the main thread spends on sending a task and having its reply. */
const WORKER_START = 60;
const MESSAGE = 0.1;
/** A thread works this long at a turn, as far as its steps allow, so that it has some use of the cache. */
const TURN = 2;

const main = { clock: 0, jobs: [] };
const workers = [];
const waiting = [];
let [paused, breathed, turning] = [performance.now(), false, false];

/** Whatever runs between two turns is the main thread's. */
function chargeMain() {
  const now = performance.now();
  main.clock += now - paused;
  paused = now;
}

function assign() {
  while (waiting.length > 0) {
    const thread = workers.find(({ jobs }) => jobs.length === 0) ?? main;
    if (thread === main && main.jobs.some((job) => job.isTask)) return;
    if (thread !== main) main.clock += MESSAGE;
    thread.clock = Math.max(thread.clock, main.clock);
    thread.jobs.push(waiting.shift());
  }
}

function work(thread, job) {
  const began = performance.now();
  try {
    do job.step = job.steps.next();
    while (!job.step.done && performance.now() - began < TURN);
  } catch (error) {
    job.reject(error);
  }
  thread.clock += performance.now() - began;
}

function turn() {
  chargeMain();
  assign();
  const busy = [main, ...workers].filter(({ jobs }) => jobs.length > 0);
  turning = busy.length > 0;
  if (!turning) return;
  const thread = busy.reduce((first, other) => (other.clock < first.clock ? other : first));
  // While the main thread reads or writes, it is not waiting for the others.
  if (!breathed || thread.clock <= main.clock) {
    const job = thread.jobs.shift();
    if (job.step?.done) {
      main.clock = Math.max(main.clock, thread.clock);
      job.resolve(job.step.value);
    } else {
      work(thread, job);
      thread.jobs.push(job);
    }
  }
  breathed = false;
  paused = performance.now();
  setImmediate(turn);
}

function enqueue(list, steps, isTask) {
  if (!turning) setImmediate(turn);
  turning = true;
  const done = new Promise((resolve, reject) => list.push({ steps, isTask, resolve, reject }));
  done.catch(() => {});
  return done;
}

const { breathe } = Team.prototype;
Object.defineProperties(Team.prototype, {
  size: { get: () => 1 + workers.length },
  idleWorkers: {
    get: () => Math.max(0, workers.filter(({ jobs }) => jobs.length === 0).length - waiting.length),
  },
});
Object.assign(Team.prototype, {
  hire(rows) {
    chargeMain();
    while (rows >= this.threshold && this.size < this.limit)
      workers.push({ clock: main.clock + WORKER_START, jobs: [] });
  },
  run: (task, args) => enqueue(waiting, task.steps({ ...args }), true),
  here: (steps) => enqueue(main.jobs, steps, false),
  breathe() {
    breathed = true;
    return breathe.call(this);
  },
});

const [file, cores, memory] = process.argv.slice(2);
const results = decompose(file, { threads: Number(cores), memory, to: "tsv" });
await pipeline(results.stream(), new Writable({ write: (_bytes, _encoding, done) => done() }));
chargeMain();
console.log(main.clock / 1000);
