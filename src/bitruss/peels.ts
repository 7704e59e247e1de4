// The peels that are under way. Once an iteration has been trimmed, the next can be built beside its peel.
// A trim is the one step that other threads cannot share, so a peel is held back to run beside the next trim.

import type { Run } from "../runtime/run.js";
import { type PeelJob, peelRest } from "./peel.js";

interface Pending {
  job: PeelJob & { removed: number; top: number };
  done?: Promise<void>;
  finished: boolean;
}

export class Peels {
  updates = 0;
  private readonly pending: Pending[] = [];

  constructor(private readonly run: Run) {}

  get count(): number {
    return this.pending.filter((peel) => !peel.finished).length;
  }

  hold(job: Pending["job"]): void {
    this.pending.push({ job, finished: false });
  }

  release(): void {
    for (const peel of this.pending) {
      peel.done ??= this.run.team.run(peelRest, peel.job).then(({ updates }) => {
        this.updates += updates;
        this.run.memory.free(...peel.job.index.blocks);
        peel.finished = true;
      });
      peel.done.catch(() => {});
    }
  }

  /** Waits for peels to end, oldest first, for as long as `crowded` holds. */
  async waitWhile(crowded: () => boolean = () => true): Promise<void> {
    for (const peel of this.pending) {
      if (peel.finished || !crowded()) continue;
      this.release();
      await peel.done;
    }
  }

  /** The level from which all numbers are final, if all edges from `closedFrom` up have been trimmed. */
  settledFrom(closedFrom: number): number {
    while (this.pending[0]?.finished) this.pending.shift();
    return this.pending.length > 0 ? this.pending[0].job.top + 1 : closedFrom;
  }
}
