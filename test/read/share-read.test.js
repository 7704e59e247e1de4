import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, onTestFinished, test, vi } from "vitest";
import { generate } from "../../build/pipelines/index.js";
import { ingest } from "../../build/src/read/ingest.js";
import { sourcesOf } from "../../build/src/read/source.js";
import { startRun } from "../../build/src/runtime/run.js";
import { compress, zip } from "../support/containers.js";
import { bytesOf, scratchDirectory } from "../support/running.js";

const text = await bytesOf(generate({ edges: 200_000, upper: 1e7, lower: 1e7, upperSkew: 0, to: "tsv" }));
const pairs = Array.from({ length: 200_000 }, (_, row) => [row, row % 1000]);
const columnData = ["u", "v"].map((name, end) => ({
  name,
  data: pairs.map((pair) => pair[end]),
  type: "INT32",
}));
const parquet = (rowGroupSize) => Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize }));

/** At each batch of rows: the share that progress would show, and the share of the rows that have been read. */
async function sharesOf(files) {
  const directory = scratchDirectory();
  const paths = files.map((_, at) => join(directory, String(at)));
  for (const [at, path] of paths.entries()) writeFileSync(path, files[at]);
  const run = startRun({ threads: 1 });
  onTestFinished(() => run.close());
  const track = vi.spyOn(run.meter, "track");
  const seen = [];
  vi.spyOn(run.team, "hire").mockImplementation(() => seen.push([track.mock.calls[0][2](), run.meter.rows]));
  await ingest(run, await sourcesOf(run, paths), {}, false);
  return seen.filter(([, rows]) => rows > 0).map(([shown, rows]) => ({ shown, read: rows / run.meter.rows }));
}

test.each([
  ["text", () => [text]],
  ["gzip", () => [compress("gzip", text)]],
  ["a zip", () => [zip({ "graph.tsv": text })]],
  ["a stored zip", () => [zip({ "graph.tsv": text }, { stored: true })]],
  ["zipped shards", () => Array(3).fill(zip({ "graph.tsv": text }))],
  ["Parquet with one row group", () => [parquet(pairs.length)]],
  ["Parquet with many row groups", () => [parquet(30_000)]],
])("the share that is shown keeps up with the rows of %s", async (_, files) => {
  const shares = await sharesOf(files());
  expect(shares.length).toBeGreaterThan(10);
  for (const { shown, read } of shares) expect(shown).toBeGreaterThan(read - 0.05);
  expect(shares[0].shown).toBeLessThan(0.7);
  expect(shares.at(-1).shown).toBe(1);
});
