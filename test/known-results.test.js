// Real graphs and awkward files with results from elsewhere. They are not ours to ship, so these tests run only
// where BITRUSS_SHARED names the directory that has them.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMMAND, command, SHARED, scratchDirectory, table } from "./support/running.js";

const rows = (...path) => (SHARED ? table(join(SHARED, ...path)) : []);
const tool = (name, args, input) =>
  spawnSync(process.execPath, [join(SHARED, "tools", name), ...args], { input, maxBuffer: 2 ** 30 }).stdout;
const digest = (output) =>
  String(tool("digest.mjs", [], output))
    .trim()
    .split("\t");

async function expectRow(row, args, input) {
  const cwd = scratchDirectory();
  const { status, stderr } = await command(["-q", "--summary", "run.json", "-o", "out", ...args], input, {
    cwd,
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const output = readFileSync(join(cwd, "out"));
  const summary = JSON.parse(readFileSync(join(cwd, "run.json"), "utf8"));
  expect(digest(output)).toEqual([row.edges, row.max_bitruss, row.sum_bitruss, row.digest]);
  expect(summary).toMatchObject({
    butterflies: Number(row.butterflies),
    maxSupport: Number(row.max_support),
  });
  if (row.upper) expect(summary).toMatchObject({ upper: Number(row.upper), lower: Number(row.lower) });
  return { summary, output };
}

describe.skipIf(!SHARED)("known results", () => {
  const datasets = rows("datasets", "expected.tsv");
  const dataset = (file) => [datasets.find((row) => row.file === file), join(SHARED, "datasets", file)];

  test.each(datasets)("$file", (row) =>
    expectRow(row, [dataset(row.file)[1], ...(row.file.endsWith(".zip") ? ["--entry", "ratings.csv"] : [])]),
  );

  test.each(rows("datasets", "generated.tsv").filter((row) => row.edges < 7e6))(
    "generated $shape $scale",
    (row) => expectRow(row, [], tool("make-graph.mjs", [row.shape, row.scale])),
  );

  test.each(rows("inputs", "expected.tsv"))("$file: $note", async (row) => {
    const { status, stdout, stderr } = await command([
      join(SHARED, "inputs", row.file),
      ...row.arguments.split(" ").filter(Boolean),
    ]);
    expect(status).toBe(Number(row.exit));
    if (status === 0) expect(digest(stdout)[3]).toBe(row.result);
    else
      expect({ stdout, stderr }).toEqual({
        stdout: "",
        stderr: expect.stringMatching(new RegExp(row.result, "i")),
      });
  });

  test.each(["ordinary", "values", "reading"])(
    "the %s files are read rightly, or refused by name",
    (folder) => {
      expect(String(tool("check-inputs.mjs", [COMMAND, join(SHARED, "inputs", folder)]))).toMatch(
        /^(\d+) of \1 hold\n$/,
      );
    },
  );

  test("pics-ut is right under a cap of 256M, and stays under it", async () => {
    const [row, path] = dataset("pics-ut.tsv.gz");
    expect((await expectRow(row, [path, "--memory", "256M"])).summary.peakRssBytes).toBeLessThan(
      256 * 2 ** 20,
    );
  });

  test.each(["condmat.tsv.gz", "marvel.tsv.gz"])("all algorithms give the same bytes on %s", async (file) => {
    const [row, path] = dataset(file);
    const { output } = await expectRow(row, [path]);
    for (const algorithm of ["bit-bs", "bit-bu", "bit-bu+", "bit-bu++", "bit-pc"]) {
      expect((await command([path, "--algorithm", algorithm])).stdout === String(output), algorithm).toBe(
        true,
      );
    }
  });
});
