// The free space of one buffer.

/** A range of bytes. */
export interface Extent {
  start: number;
  end: number;
}

/** Arrays that outlive a stage come from the high end, so that the stages' own find one unbroken space. */
export type End = "low" | "high";

export function sizeOf({ start, end }: Extent): number {
  return end - start;
}

export class Holes {
  /** In order, and no two touch. */
  private readonly holes: Extent[] = [];

  constructor(readonly buffer: SharedArrayBuffer) {}

  get bytes(): number {
    return this.holes.reduce((sum, hole) => sum + sizeOf(hole), 0);
  }

  get largest(): number {
    return this.holes.reduce((most, hole) => Math.max(most, sizeOf(hole)), 0);
  }

  add({ start, end }: Extent): void {
    const index = this.holes.findLastIndex((hole) => hole.start < start) + 1;
    this.holes.splice(index, 0, { start, end });
    for (const at of [index, index - 1]) {
      const [left, right] = [this.holes[at], this.holes[at + 1]];
      if (left && right && left.end === right.start) {
        left.end = right.end;
        this.holes.splice(at + 1, 1);
      }
    }
  }

  /** Nothing if no hole is large enough. */
  take(size: number, end: End): Extent | undefined {
    const large = (hole: Extent): boolean => sizeOf(hole) >= size;
    const hole = end === "low" ? this.holes.find(large) : this.holes.findLast(large);
    if (!hole) return undefined;
    const start = end === "low" ? hole.start : hole.end - size;
    const taken = { start, end: start + size };
    this.remove(taken);
    return taken;
  }

  /** `taken` must be free. */
  remove(taken: Extent): void {
    const index = this.holes.findIndex((hole) => hole.end >= taken.end);
    const { start, end } = this.holes[index];
    const parts = [
      { start, end: taken.start },
      { start: taken.end, end },
    ];
    this.holes.splice(index, 1, ...parts.filter((part) => sizeOf(part) > 0));
  }
}
