// The sizes of the iterations, for a number of threads.
//
// Iterations are built and trimmed one after another, and only their peels overlap. With many threads that chain is
// what a run waits for, so it has fewer and larger iterations than are fastest for one. But each peel should end when
// the last does: the last iteration is small, and each earlier one larger by what is peeled while the next is built.
//
// A share is an iteration's effort over that of the fastest one there (see workload.ts).

import type { Workload } from "./workload.js";

/** The time that an iteration takes to build, on one thread, and to trim, over that of its peel. */
const TIME = { build: 1.4, trim: 0.1 };
/** Nothing runs beside the last peel, so on several threads the last iteration has this share. */
const LAST_SHARE = 0.65;
/** The greatest share is 1 for each so many threads. With fewer, no thread is left over for longer peels. */
const THREADS_PER_SHARE = 6;
/** The indexes in flight take about this many times the effort of the largest, in bytes, for each thread. */
const BYTES_PER_THREAD = 1 / 4;

export class Schedule {
  /** `budget` is the bytes that the indexes have together. */
  constructor(
    private readonly workload: Workload,
    private readonly threads: number,
    private readonly budget: number,
  ) {}

  /** The effort of the first iteration on the way from the densest `from` edges to the densest `to`. It has about `edges`. */
  firstEffort(from: number, to: number, edges: number): number {
    const shares = this.shares(from, to, edges);
    const toDo = this.workload.effortAt(to) - this.workload.effortAt(from);
    return shares.length > 1 ? shares[shares.length - 1] * this.workload.fastestEffort(edges) : toDo;
  }

  /** In a decomposition of the whole graph, the effort of the last iteration whose candidate has at most `edges`. */
  iterationAt(edges: number): number {
    const { whole } = this.workload;
    const shares = this.shares(0, whole.edges, edges);
    if (shares.length === 1) return this.workload.effortAt(whole.edges);
    let later = this.iterations(edges, whole.edges);
    let at = 0;
    for (; at + 1 < shares.length && later > 0; at++) later -= shares[at];
    return shares[at] * this.workload.fastestEffort(edges);
  }

  /** How many iterations of the fastest size lie between two candidates. */
  private iterations(from: number, to: number): number {
    return this.workload.sumBetween(from, to, (edges) => 1 / this.workload.fastestEffort(edges));
  }

  /** Of the iterations between two candidates, the last first. They are scaled so that no small one is left over. */
  private shares(from: number, to: number, edges: number): number[] {
    const { threads } = this;
    const step = TIME.trim + TIME.build / threads;
    const fitting = this.budget / (BYTES_PER_THREAD * threads * this.workload.fastestEffort(edges));
    const most = Math.max(1, Math.min(threads / THREADS_PER_SHARE, fitting));
    const wanted = this.iterations(from, to);
    const shares = [threads > 1 ? LAST_SHARE : 1];
    let [sum] = shares;
    for (;;) {
      const next = Math.min(most, shares[shares.length - 1] + step);
      if (sum + next / 2 > wanted) return shares.map((share) => (share * wanted) / sum);
      shares.push(next);
      sum += next;
    }
  }
}
