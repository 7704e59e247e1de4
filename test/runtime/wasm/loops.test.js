// Every call of a loop is watched here. Either it runs as JavaScript on arrays that refuse a stray index, which
// WebAssembly would not notice, or it runs compiled, with no way back to JavaScript.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { communities, decompose, generate } from "../../../build/pipelines/index.js";
import { graphs, grid, property, tuned, tunings } from "../../support/graphs.js";
import { decomposeByDefinition } from "../../support/oracle.js";
import { all, bytesOf, edgeList, ndjson } from "../../support/running.js";

const mode = vi.hoisted(() => ({ guarded: false, calls: new Set() }));

function checkedIndex(array, key) {
  // An empty array still has a cache line to itself.
  const outside = /^-?\d/.test(key) && !(key in array) && key !== "0";
  if (outside) throw new RangeError(`index ${key} of ${array.length}`);
  return key;
}

function guard(value, name) {
  // Atomics, which take no proxy, and a DataView check for themselves.
  const isAtomic = name === "claimed" || name === "board";
  if (typeof value !== "object" || value instanceof DataView || isAtomic) return value;
  const isArray = ArrayBuffer.isView(value);
  return new Proxy(value, {
    get: (target, key) => (isArray ? target[checkedIndex(target, key)] : guard(target[key], key)),
    set: (target, key, item) => Reflect.set(target, isArray ? checkedIndex(target, key) : key, item),
  });
}

vi.mock("../../../build/src/runtime/wasm/compiled.js", async (original) => {
  const { compiled, ...rest } = await original();
  const watch = (name, loop) => {
    const { [name]: onlyCompiled } = compiled({ [name]: () => expect.fail(`${name} ran as JavaScript`) });
    return (...args) => {
      mode.calls.add(name);
      return mode.guarded ? loop(...args.map(guard)) : onlyCompiled(...args);
    };
  };
  return {
    ...rest,
    compiled: (loops) =>
      Object.fromEntries(Object.entries(loops).map(([name, loop]) => [name, watch(name, loop)])),
  };
});

const SOME_LOOPS = [
  "internDirectly",
  "writeHubWedges",
  "makeFans",
  "peelStretch",
  "connectStarts",
  "writeIntegerRows",
];

test("no loop reads or writes outside its arrays", async () => {
  Object.assign(mode, { guarded: true, calls: new Set() });
  await property(60, graphs, tunings, fc.boolean(), async (pairs, tuning, sorted) => {
    const rows = sorted ? pairs.toSorted((a, b) => a[0] - b[0]) : pairs;
    const options = tuned(tuning, { support: true, columns: [1, 2] });
    const text = await bytesOf(decompose(Buffer.from(edgeList(rows)), options));
    expect(ndjson(text)).toEqual(decomposeByDefinition(rows));
    await all(communities(rows, tuned(tuning)));
  });
  // However few the cases above, these reach the loops that need a certain kind of graph.
  const dense = Buffer.from(edgeList(grid(12, 12, (u, v) => u * v < 50)));
  await bytesOf(decompose(dense, tuned({ fanGain: 0, hubCells: 100 })));
  const { peakIndexBytes } = await decompose(dense, tuned({ tableCost: 0 })).summary();
  await bytesOf(
    decompose(
      dense,
      tuned({ tableCost: 0, tablePatience: 1e9, tableBytes: peakIndexBytes - 1, indexBytes: 1 }),
    ),
  );
  expect([...mode.calls]).toEqual(expect.arrayContaining([...SOME_LOOPS, "peelTable", "leaveOutClosed"]));
});

test.each(["1G", "12G"])("under a cap of %s, every loop runs compiled for a modest graph", async (memory) => {
  Object.assign(mode, { guarded: false, calls: new Set() });
  const text = await bytesOf(generate({ edges: 30_000, upper: 3000, lower: 400, to: "tsv" }));
  const options = tuned({ iterationBytes: 1, fanGain: 0 }, { memory });
  await bytesOf(decompose(text, options));
  await all(communities(text, options));
  expect([...mode.calls]).toEqual(expect.arrayContaining([...SOME_LOOPS, "scanIntegerRows"]));
});
