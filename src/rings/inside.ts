// Which rows of a log lie in a ring.

import { SIDES } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { passOver, scanRows } from "../edges/spill.js";
import type { ListStore } from "../runtime/list-store.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import type { Log, Scales } from "./events.js";
import { tickOf, wayOf } from "./events.js";
import type { FoundRing } from "./ring.js";
import { ticksIn } from "./windows.js";

export class RingRows {
  /** By side and vertex: its place among the ring's members, or -1. */
  readonly places: Int32Array[];
  private ring?: FoundRing;
  private slots: Int32Array[] = [];

  constructor(
    private readonly run: Run,
    readonly log: Log,
    private readonly scales: Scales,
    private readonly store: ListStore,
  ) {
    this.places = SIDES.map((side) => run.memory.ints(log.list[side].codes.length, "high").fill(-1));
  }

  choose(ring: FoundRing): void {
    for (const [side, places] of this.places.entries()) {
      for (const vertex of this.ring ? this.store.read(this.ring.members[side]) : []) places[vertex] = -1;
      let place = 0;
      for (const vertex of this.store.read(ring.members[side])) places[vertex] = place++;
    }
    this.run.memory.free(...this.slots);
    this.slots = ring.slots?.map((list) => this.store.load(list)) ?? [];
    this.ring = ring;
  }

  /** Visits the rows of which some end is a member, in their order. */
  scan(visit: (upper: number, lower: number, row: number, inside: boolean) => void): Steps<void> {
    const [uppers, lowers] = this.places;
    return scanRows(passOver(this.run, this.log.rows), (rows, first) => {
      for (let at = 0, row = first; at < rows.length; at += Row.Words, row++) {
        const [upper, lower] = [rows[at + Row.Upper], rows[at + Row.Lower]];
        if ((uppers[upper] & lowers[lower]) < 0) continue;
        visit(upper, lower, row, (uppers[upper] | lowers[lower]) >= 0 && this.inSlot(lowers[lower], row));
      }
    });
  }

  /** The ends of its edges, each as a lower and then an upper vertex, in order of the upper and then the lower. The caller frees them. */
  *pairs(): Steps<Int32Array> {
    let words = 0;
    yield* this.scan((_upper, _lower, _row, inside) => {
      words += 2 * Number(inside);
    });
    const pairs = this.run.memory.ints(words);
    yield* this.scan((upper, lower, _, inside) => {
      if (!inside) return;
      pairs[--words] = upper;
      pairs[--words] = lower;
    });
    new BigInt64Array(pairs.buffer, pairs.byteOffset, pairs.length / 2).sort();
    return pairs;
  }

  close(): void {
    this.run.memory.free(...this.places, ...this.slots);
  }

  private inSlot(item: number, row: number): boolean {
    const { log, scales, slots } = this;
    if (slots.length === 0) return true;
    const since = tickOf(log, scales.clock, row) - slots[1][item];
    const width = ticksIn(scales, this.ring?.when?.window ?? 0);
    return wayOf(log, scales.scale, row) === slots[0][item] && since >= 0 && since <= width;
  }
}
