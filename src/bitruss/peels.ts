// The peels that are under way. Once an iteration has been trimmed, the next can be built beside its peel.

import type { Run } from "../runtime/run.js";
import { type PeelJob, peelRest } from "./peel.js";

interface Pending {
  top: number;
  done: Promise<void>;
  finished: boolean;
}

export class Peels {
  updates = 0;
  private readonly pending: Pending[] = [];

  constructor(private readonly run: Run) {}

  get count(): number {
    return this.pending.filter((peel) => !peel.finished).length;
  }

  /** Frees the index when its peel ends. */
  start(job: PeelJob & { removed: number; top: number }): void {
    const done = this.run.team.run(peelRest, job).then(({ updates }) => {
      this.updates += updates;
      this.run.memory.free(...job.index.blocks);
      peel.finished = true;
    });
    done.catch(() => {});
    const peel = { top: job.top, done, finished: false };
    this.pending.push(peel);
  }

  /** Waits for peels to end, for as long as `crowded` holds. */
  async waitWhile(crowded: () => boolean = () => true): Promise<void> {
    while (this.count > 0 && crowded()) {
      await Promise.race(this.pending.filter((peel) => !peel.finished).map((peel) => peel.done));
    }
  }

  /** The level from which all numbers are final, if all edges from `closedFrom` up have been trimmed. */
  settledFrom(closedFrom: number): number {
    while (this.pending[0]?.finished) this.pending.shift();
    return this.pending.length > 0 ? this.pending[0].top + 1 : closedFrom;
  }
}
