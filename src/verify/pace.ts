// How many edges to check at once. A range that does not fit wastes most of a pass over the wedges.

/** The share of the room for tiers that a range of levels is planned to take. */
export const FILLED_SHARE = 0.7;
/** The most that a range grows at a step. An overshoot takes the root of that, and each fit raises it by this power. */
const GROWTH = { first: 4, recovery: 1.1 };

export class Pace {
  private growth = GROWTH.first;
  /** The edges of the latest range, if it fitted. */
  private fitted?: number;

  constructor(public wanted: number) {}

  /** `filled` is the share of the room for tiers that a range of `edges` took; Infinity if it did not fit. */
  learn(edges: number, filled: number): void {
    const { fitted } = this;
    this.fitted = Number.isFinite(filled) ? edges : undefined;
    if (this.fitted !== undefined) {
      this.wanted = edges * Math.min(this.growth, FILLED_SHARE / filled);
      this.growth = Math.min(GROWTH.first, this.growth ** GROWTH.recovery);
    } else if (fitted === undefined || fitted >= edges) this.wanted = edges / GROWTH.first;
    else {
      // More edges also leave less room for their tiers, so the share that was filled can promise too much.
      this.growth = Math.sqrt(this.growth);
      this.wanted = fitted;
    }
  }
}
