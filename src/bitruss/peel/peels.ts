// The peels that are under way. Once an iteration has been trimmed, the next can be built beside its peel.

interface Pending {
  /** The greatest bound of its open edges. */
  top: number;
  done: Promise<void>;
  finished: boolean;
}

export class Peels {
  private readonly pending: Pending[] = [];

  get count(): number {
    return this.pending.filter((peel) => !peel.finished).length;
  }

  add(top: number, work: Promise<unknown>): void {
    const done = work.then(() => {
      peel.finished = true;
    });
    done.catch(() => {});
    const peel = { top, done, finished: false };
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
