import { expect, test } from "vitest";
import { Memory } from "../../../build/src/runtime/memory/memory.js";
import { MIB } from "../../../build/src/runtime/memory/sizes.js";
import { compiled } from "../../../build/src/runtime/wasm/compiled.js";

// The names are those of real loops. What is given here runs only when the compiled one cannot.
const loops = compiled({ sumParts: () => "as JavaScript", findCodeRange: () => "as JavaScript" });
const [memory, other] = [0, 1].map(() => new Memory(64 * MIB, (cap) => cap, { threads: 1, bytes: 2 ** 32 }));

function filled(array, ...values) {
  array.set(values);
  return array;
}

test("arrays of one WebAssembly memory are worked on in place, whichever it is", () => {
  for (const budget of [memory, other]) {
    const parts = [filled(budget.ints(3), 1, 2, 3), filled(budget.ints(3, "high"), 10, 20, 30)];
    loops.sumParts(parts, 1, 3);
    expect([...parts[0]]).toEqual([1, 22, 33]);
  }
});

test("the thread's own arrays and records are copied there and back", () => {
  const own = Int32Array.of(9, 1, 2).subarray(1);
  loops.sumParts([own, filled(memory.ints(2), 10, 20)], 0, 2);
  expect([...new Int32Array(own.buffer)]).toEqual([9, 11, 22]);
  const range = { largest: 0, signs: 0, other: "kept" };
  loops.findCodeRange(range, Int32Array.of(5, 0, 0, -8, 0, 0), 0, 6);
  expect(range).toEqual({ largest: 5, signs: 5 | -8, other: "kept" });
});

test("an array in the upper 2 GiB of the memory is found", () => {
  const large = new Memory(2 ** 32 - 2 * MIB, (cap) => cap, { threads: 1, bytes: 2 ** 32 });
  const parts = [filled(large.ints(1, "high"), 1), filled(large.ints(1), 2)];
  loops.sumParts(parts, 0, 1);
  expect([parts[0].byteOffset > 2 ** 31, parts[0][0]]).toEqual([true, 3]);
});

test("so is an array past 4 GiB of a wide memory", () => {
  const wide = new Memory(9 * 2 ** 30, (cap) => cap, { threads: 1, bytes: 2 ** 32, wideBytes: 2 ** 34 });
  wide.bytes(2 ** 30);
  const parts = [filled(wide.ints(1, "high"), 1), filled(wide.ints(1), 2)];
  loops.sumParts(parts, 0, 1);
  expect([parts[0].byteOffset > 2 ** 33, parts[0][0]]).toEqual([true, 3]);
});

test("what a budget has beyond its wide memory is planned with only if it must be", () => {
  const large = new Memory(640 * MIB, (cap) => cap, { threads: 1, bytes: 65 * MIB, wideBytes: 401 * MIB });
  expect(large.bytes(100 * MIB).buffer).toBe(large.placement.wasms[1].buffer);
  expect(large.available).toBe(300 * MIB);
  large.require(500 * MIB, "this");
  expect(
    [300, 200].map((size) => large.bytes(size * MIB).buffer === large.placement.wasms[1].buffer),
  ).toEqual([true, false]);
});

test.each([
  ["a plain shared buffer", () => new Int32Array(new SharedArrayBuffer(4))],
  ["another WebAssembly memory", () => other.ints(1)],
  ["an array too large to copy", () => new Int32Array(MIB)],
])("with %s the loop runs as JavaScript", (_, make) => {
  expect(loops.sumParts([memory.ints(1), make()], 0, 1)).toBe("as JavaScript");
});
