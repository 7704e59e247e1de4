import fc from "fast-check";
import { expect, test } from "vitest";
import { Memory } from "../../../build/src/runtime/memory/memory.js";
import { formatSize, MIB, parseSize } from "../../../build/src/runtime/memory/sizes.js";
import { property } from "../../support/graphs.js";

test("arrays never overlap, and freeing them all gives the whole budget back", () =>
  property(
    50,
    fc.array(fc.tuple(fc.nat(400_000), fc.constantFrom("low", "high", "free", "shrink")), { maxLength: 40 }),
    async (steps) => {
      const memory = new Memory(100 * MIB, (cap) => cap);
      const [available, largest] = [memory.available, memory.largest];
      const live = [];
      for (const [tag, [size, action]] of steps.entries()) {
        const chosen = live[size % live.length];
        if (action === "low" || action === "high")
          live.push({ tag, array: memory.ints(size, action).fill(tag) });
        else if (chosen && action === "shrink")
          chosen.array = memory.shrink(chosen.array, chosen.array.length >> 1);
        else if (chosen) memory.free(live.splice(live.indexOf(chosen), 1)[0].array);
      }
      for (const { tag, array } of live) expect(array.every((value) => value === tag)).toBe(true);
      memory.free(...live.map(({ array }) => array));
      expect([memory.available, memory.largest]).toEqual([available, largest]);
    },
  ));

const wasmOf = (bytes) => ({ threads: 1, bytes: bytes + MIB });

test("two buffers together never hand out more than the cap, whenever the first is widened", () =>
  property(
    100,
    fc.array(
      fc.tuple(fc.integer({ min: 1, max: 6 }), fc.constantFrom("low", "high", "free", "free", "widen")),
      { maxLength: 60, size: "max" },
    ),
    fc.constantFrom(4, 24, 40),
    async (steps, wasm) => {
      const memory = new Memory(32 * MIB, (cap) => cap, wasmOf(wasm * MIB));
      const live = [];
      const everUsed = new Map();
      for (const [size, action] of steps) {
        if (action === "widen") memory.placement.widen(size * MIB);
        else if (action === "free") memory.free(...live.splice(size % live.length, 1));
        else if (size * 2 ** 19 <= memory.largest) {
          const array = memory.bytes(size * 2 ** 19, action);
          const overlaps = ({ buffer, byteOffset, length }) =>
            buffer === array.buffer &&
            byteOffset < array.byteOffset + array.length &&
            array.byteOffset < byteOffset + length;
          expect(live.some(overlaps)).toBe(false);
          live.push(array);
          const used = everUsed.get(array.buffer) ?? new Set();
          for (let half = 0; half < size; half++) used.add(array.byteOffset / 2 ** 19 + half);
          everUsed.set(array.buffer, used);
        }
      }
      expect([...everUsed.values()].reduce((sum, used) => sum + used.size, 0)).toBeLessThanOrEqual(64);
    },
  ));

test("a large budget is in one piece, unless its first buffer is widened", () => {
  const memory = new Memory(640 * MIB, (cap) => cap, wasmOf(200 * MIB));
  memory.placement.widen(199 * MIB);
  expect(Math.min(memory.available, memory.largest)).toBeGreaterThan(630 * MIB);
  memory.placement.widen(150 * MIB);
  expect([memory.available, memory.largest]).toEqual([200 * MIB, 200 * MIB]);
  expect(memory.bytes(150 * MIB, "high").buffer).toBe(memory.placement.wasms[0].buffer);
  // What must be had still comes from the second.
  memory.require(400 * MIB, "this");
  expect(memory.bytes(400 * MIB).buffer).not.toBe(memory.placement.wasms[0].buffer);
  expect(() => memory.require(100 * MIB, "this")).toThrow(/the cap is 640M/);
});

test("a budget that is kept whole is not widened", () => {
  const memory = new Memory(640 * MIB, (cap) => cap, wasmOf(200 * MIB));
  memory.placement.keepWhole();
  memory.placement.widen(MIB);
  expect(memory.largest).toBeGreaterThan(630 * MIB);
});

test("a budget's buffer passes to one later budget, however often it is closed", () => {
  const budget = () => new Memory(77 * MIB, (cap) => cap, wasmOf(77 * MIB));
  const first = budget();
  first.placement.close();
  first.placement.close();
  expect(
    [budget(), budget()].map(({ placement }) => placement.wasms[0] === first.placement.wasms[0]),
  ).toEqual([true, false]);
});

test("more than the cap is refused, with a cap that would do", () => {
  const memory = new Memory(100 * MIB, (cap) => cap - 20 * MIB);
  expect(() => memory.bytes(81 * MIB)).toThrow(/the cap is 100M; raise --memory/);
  const needed = /needs at least (\w+)/.exec(memory.shortage(200 * MIB, "this").message)[1];
  expect(new Memory(parseSize(needed), (cap) => cap - 20 * MIB).available).toBeGreaterThan(200 * MIB);
});

test("sizes are read and written in powers of 1024", () => {
  expect(["512M", "1.5g", "2GiB", "64 kb", 1000].map(parseSize)).toEqual([
    2 ** 29,
    1.5 * 2 ** 30,
    2 ** 31,
    65536,
    1000,
  ]);
  expect([MIB + 1, 5 * 2 ** 30].map(formatSize)).toEqual(["2M", "5G"]);
  for (const bad of ["", "0", "-1G", "lots", "1X"]) expect(() => parseSize(bad)).toThrow(/--memory/);
});

test("an array moves to the second buffer with its values, once new arrays go there", () => {
  const memory = new Memory(2 ** 28, (cap) => cap, { threads: 1, bytes: 2 ** 26, wideBytes: 2 ** 29 });
  const early = memory.ints(3).fill(7);
  expect(memory.movedHome(early)).toBe(early);
  const late = memory.ints(2 ** 22);
  const moved = memory.movedHome(early);
  expect([early.buffer === late.buffer, moved.buffer === late.buffer, ...moved]).toEqual([
    false,
    true,
    7,
    7,
    7,
  ]);
  memory.placement.close();
});

test("the threads that are said to fit do, though each one's bytes lie in several arrays", () => {
  const lengths = [1, 65, 129, 193];
  for (let left = 1024; left < 4096; left += 64) {
    const memory = new Memory(16 * MIB, (cap) => cap);
    memory.bytes(memory.available - left);
    const threads = memory.threadsWithin(8, 388);
    expect(() => {
      for (let thread = 0; thread < threads; thread++) for (const length of lengths) memory.bytes(length);
    }).not.toThrow();
    memory.placement.close();
  }
});
