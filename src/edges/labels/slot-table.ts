// An open-addressing table of (hash, value) slots that doubles as it fills. A slot's place comes from the top
// bits of its hash, so doubling reads and writes in order. A value of 0 marks an empty slot.

import type { Memory } from "../../runtime/memory/memory.js";

export class SlotTable {
  slots: Int32Array;
  /** `(hash >>> shift) << 1` is where the search for a hash begins. */
  shift = 32 - 8;
  filled = 0;

  constructor(private readonly memory: Memory) {
    this.slots = memory.zeros(2 << 8);
  }

  /** Makes room for `more` entries. */
  reserve(more: number): void {
    while (this.filled + more > (0.7 * this.slots.length) / 2) {
      const old = this.slots;
      this.memory.require(2 * old.byteLength, "reading this many vertices");
      const slots = this.memory.zeros(2 * old.length);
      const mask = slots.length - 1;
      const shift = --this.shift;
      for (let from = 0; from < old.length; from += 2) {
        if (old[from + 1] === 0) continue;
        let slot = (old[from] >>> shift) << 1;
        while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
        slots[slot] = old[from];
        slots[slot + 1] = old[from + 1];
      }
      this.memory.free(old);
      this.slots = slots;
    }
  }

  free(): void {
    this.memory.free(this.slots);
  }
}
