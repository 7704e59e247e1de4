import { expect, onTestFinished, test } from "vitest";
import { readRows, SpillWriter } from "../../build/src/edges/spill.js";
import { startRun } from "../../build/src/runtime/run.js";
import { tuned } from "../support/graphs.js";

const rows = Int32Array.from({ length: 3000 }, (_, at) => at);

test.each([
  ["from its start", 0, undefined, 10],
  ["after it has filled more chunks", 320, undefined, 20],
  ["in vain, if there is no place for one", 0, "/dev/null/absent", 63],
])("a spill that prefers a file %s keeps its rows", (_, before, tmpDir, residentChunks) => {
  const run = startRun(tuned({ chunkRows: 4, spillBytes: 1e5 }, { tmpDir }));
  onTestFinished(() => run.close());
  const writer = new SpillWriter(run);
  writer.append(rows.subarray(0, 3 * before));
  writer.preferFile();
  writer.append(rows.subarray(3 * before));
  expect(writer.spill.resident).toHaveLength(residentChunks);
  expect(readRows(writer.spill, 0, new Int32Array(9000))).toEqual(rows);
});

test.each([
  ["as many rows as its share holds", 8320, undefined, 63],
  ["more rows than that", 8321, undefined, 1],
  ["more rows, but has no place for a file", 8321, "/dev/null/absent", 63],
])("a spill that expects %s takes only the memory that is of use", (_, expected, tmpDir, residentChunks) => {
  const run = startRun(tuned({ chunkRows: 4, spillBytes: 1e5 }, { tmpDir }));
  onTestFinished(() => run.close());
  const writer = new SpillWriter(run);
  writer.append(rows.subarray(0, 12));
  writer.expect(expected);
  writer.append(rows.subarray(12));
  expect(writer.spill.resident).toHaveLength(residentChunks);
  expect(readRows(writer.spill, 0, new Int32Array(9000))).toEqual(rows);
});
