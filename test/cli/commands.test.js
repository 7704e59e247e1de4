import { expect, test } from "vitest";
import { buildProgram } from "../../build/cli/program.js";
import { command, fixture, ndjson } from "../support/running.js";

const INPUT =
  "columns where time-format decimal missing split no-split ids float-ids entry from delimiter encoding header no-header " +
  "no-trim quotes ragged row-labels no-row-labels node-labels comment memory threads tmp-dir summary quiet";
const ENGINE = "min-k checkpoint algorithm tau";
const [TABLE, KEEP] = ["output to raw-labels", "keep repeats time"];
const [NAMES, ASK] = ["upper-names lower-names", "upper lower upper-file lower-file"];
const SEARCH = "window rating min-score min-accounts";
const FLAGS = {
  decompose: `${TABLE} ${KEEP} ${ASK} order support ${ENGINE} ${INPUT}`,
  rings: `${TABLE} ${NAMES} ${KEEP} ${SEARCH} ${ASK} top per side ${INPUT}`,
  count: `${TABLE} ${NAMES} ${KEEP} per ${INPUT}`,
  communities: `${TABLE} ${NAMES} ${KEEP} ${ASK} members top id level per ${ENGINE} recompute ${INPUT}`,
  vertices: `${TABLE} ${NAMES} ${ASK} ${ENGINE} recompute ${INPUT}`,
  similar: `${TABLE} ${NAMES} ${ASK} side by top min-shared min-k ${INPUT}`,
  cores: `${TABLE} ${NAMES} ${KEEP} alpha beta ${INPUT}`,
  tips: `${TABLE} ${NAMES} side ${INPUT}`,
  verify: `output to min-k numbers ${INPUT}`,
  report: `output title no-rings time ${SEARCH} ${NAMES} ${ENGINE} recompute ${INPUT}`,
  generate: "edges upper lower upper-skew lower-skew plant camouflage days seed output to quiet",
};

test("the commands and their flags are exactly these", () => {
  const { commands } = buildProgram("0", new AbortController().signal);
  expect(
    Object.fromEntries(
      commands.map((each) => [each.name(), each.options.map(({ long }) => long.slice(2)).join(" ")]),
    ),
  ).toEqual(FLAGS);
});

test.each(["", ...Object.keys(FLAGS)])("%s --help has examples", async (name) => {
  const { status, stdout } = await command([name, "--help"].filter(Boolean));
  expect(status).toBe(0);
  expect(stdout).toMatch(/--output[\s\S]*Examples:\n {2}bitruss-stream/);
});

test("--version prints the version", async () => {
  expect(await command(["--version"])).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
    stderr: "",
  });
});

test("count prints one object, or a row for each vertex", async () => {
  expect((await command(["count", fixture("orders.csv")])).stdout).toBe(
    '{"edges":11,"upper":4,"lower":5,"duplicates":0,"butterflies":4,"maxSupport":3}\n',
  );
  expect(
    (await command(["count", fixture("orders.csv"), "--per", "vertex", "--to", "csv"])).stdout,
  ).toContain('\nlower,"pie, large",1\n');
});

test("communities takes a decomposition from a pipe, and says so", async () => {
  const numbers = await command([fixture("orders.csv")]);
  const { stdout, stderr } = await command(
    ["communities", "--lower", "tea", "--top", "1", "--members"],
    numbers.stdout,
  );
  expect(ndjson(stdout)).toMatchObject([
    { bitruss: 2, upperMembers: ["ann", "bob", "cy"], lowerMembers: ["tea", "jam"] },
  ]);
  expect(stderr).toContain("bitruss numbers taken from the input");
});

test("generate plants what it is asked to", async () => {
  const { stdout } = await command([
    "generate",
    "--edges",
    "0",
    "--upper",
    "5",
    "--lower",
    "7",
    "--plant",
    "1x2",
    "--to",
    "csv",
  ]);
  expect(stdout).toBe("u,v\n6,8\n6,9\n");
  expect((await command(["generate", "--plant", "big"])).status).toBe(2);
});
