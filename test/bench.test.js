import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../build/pipelines/index.js";
import { bytesOf, scratchDirectory } from "./support/running.js";

// It stands in for the team's threads, and so breaks when they change.
test("the estimate for many cores runs a decomposition to its end", async () => {
  const path = join(scratchDirectory(), "graph.tsv");
  writeFileSync(path, await bytesOf(generate({ edges: 320_000, upper: 200_000, lower: 100_000, to: "tsv" })));
  const printed = execFileSync(process.execPath, ["bench/virtual-cores.js", path, "4", "1G"]);
  expect(Number(printed)).toBeGreaterThan(0);
});
