interface LevelTally {
  /** The edges on each of the `levels` levels from `lowest`. */
  counts: Int32Array;
  lowest: number;
  levels: number;
  /** Falls to the least number above those. */
  next: number;
}

export function tallyLevels(tally: LevelTally, numbers: Int32Array, from: number, to: number): void {
  const { counts, lowest, levels } = tally;
  let { next } = tally;
  for (let edge = from; edge < to; edge++) {
    const above = numbers[edge] - lowest;
    if (above >= levels) next = Math.min(next, numbers[edge]);
    else if (above >= 0) counts[above]++;
  }
  tally.next = next;
}
