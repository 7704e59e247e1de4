// The peels that are under way. Once an iteration has been trimmed, the next can be built beside its peel.

interface Pending {
  /** The greatest bound of its open edges. */
  top: number;
  done: Promise<void>;
  finished: boolean;
  helps: Help[];
}

/** Has one more thread work on a peel, until the function that it returns is called or the peel ends. */
export type Help = () => () => void;

export class Peels {
  private readonly pending: Pending[] = [];

  constructor(private readonly threads: number) {}

  get count(): number {
    return this.pending.filter((peel) => !peel.finished).length;
  }

  add(top: number, work: Promise<unknown>, helps: Help[] = []): void {
    const done = work.then(() => {
      peel.finished = true;
    });
    done.catch(() => {});
    const peel = { top, done, finished: false, helps };
    this.pending.push(peel);
  }

  /** Waits for peels to end, for as long as `crowded` holds. */
  async waitWhile(crowded: () => boolean = () => true): Promise<void> {
    while (this.count > 0 && crowded())
      await this.helpUntil(
        Promise.race(this.pending.filter((peel) => !peel.finished).map((peel) => peel.done)),
      );
  }

  /** While the engine only waits, the threads that have no peel of their own help with those that can be shared. */
  async helpUntil<Result>(ended: Promise<Result>): Promise<Result> {
    const helps = this.pending.flatMap((peel) => (peel.finished ? [] : peel.helps));
    const stops = helps.slice(0, Math.max(0, this.threads - this.count)).map((help) => help());
    try {
      return await ended;
    } finally {
      for (const stop of stops) stop();
    }
  }

  /** The level from which all numbers are final, if all edges from `closedFrom` up have been trimmed. */
  settledFrom(closedFrom: number): number {
    while (this.pending[0]?.finished) this.pending.shift();
    return this.pending.length > 0 ? this.pending[0].top + 1 : closedFrom;
  }
}
