import fc from "fast-check";
import { expect, test } from "vitest";
import { Interner } from "../../../build/src/edges/labels/interner.js";
import { labelReader } from "../../../build/src/edges/labels/labels.js";
import { Memory } from "../../../build/src/runtime/memory/memory.js";
import { property, seeded } from "../../support/graphs.js";

const batches = fc.array(fc.tuple(fc.constantFrom(20, 500, 5000, 1e9), fc.constantFrom(0, 0, 0.2)), {
  minLength: 1,
  maxLength: 12,
});

test("labels get ids in order of first appearance, as their integers turn dense or sparse", () =>
  property(150, batches, fc.nat(), async (kinds, seed) => {
    const random = seeded(seed);
    const interner = new Interner(new Memory(2 ** 26, (cap) => cap));
    const ids = new Map();
    for (const [range, textShare] of kinds) {
      const labels = Array.from(
        { length: 150 },
        () => `${random() < textShare ? "n" : ""}${Math.floor(random() * range)}`,
      );
      const rows = Int32Array.from(labels.flatMap((label) => [0, interner.codeOf(label), 0]));
      interner.intern(rows, 1);
      for (const label of labels) if (!ids.has(label)) ids.set(label, ids.size);
      expect([...rows]).toEqual(labels.flatMap((label) => [0, ids.get(label), 0]));
    }
    const read = labelReader(interner.finish());
    expect([...ids.values()].map((id) => String(read(id)))).toEqual([...ids.keys()]);
  }));
