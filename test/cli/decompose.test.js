import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { describeProgress } from "../../build/cli/progress.js";
import { FIGURE_1, FIGURE_1_NUMBERS, grid, seeded } from "../support/graphs.js";
import { COMMAND, command, edgeList, fixture, ndjson, scratchDirectory, start } from "../support/running.js";

const TEXT = edgeList(FIGURE_1);
const OUTPUT = FIGURE_1.map(([u, v], i) => `{"u":${u},"v":${v},"bitruss":${FIGURE_1_NUMBERS[i]}}\n`).join("");
const posix = process.platform !== "win32";

test("a gzipped pipe gives NDJSON, and a closing summary on standard error", async () => {
  const { status, stdout, stderr } = await command([], gzipSync(`${TEXT}0 0\n`));
  expect({ status, stdout }).toEqual({ status: 0, stdout: OUTPUT });
  expect(stderr).toMatch(
    /read standard input: gzip, edge list.*\n.*11 edges \(4 × 5 vertices, 1 duplicates\), 4 butterflies/,
  );
});

test("files and - are shards, and -q is silent", async () => {
  const result = await command(["decompose", "-q", fixture("figure-1.tsv"), "-"], "9 9\n");
  expect(result).toEqual({ status: 0, stdout: `${OUTPUT}{"u":9,"v":9,"bitruss":0}\n`, stderr: "" });
});

test("-o, --min-k, --support and --summary do what they say", async () => {
  const cwd = scratchDirectory();
  const { stdout } = await command(
    ["-o", "out.csv", "--min-k", "2", "--support", "--summary", "run.json"],
    TEXT,
    { cwd },
  );
  expect(stdout).toBe("");
  expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe(
    "u,v,bitruss,support\n0,0,2,2\n0,1,2,2\n1,0,2,2\n1,1,2,2\n2,0,2,2\n2,1,2,3\n",
  );
  const summary = JSON.parse(readFileSync(join(cwd, "run.json"), "utf8"));
  expect(summary).toMatchObject({
    edges: 11,
    upper: 4,
    lower: 5,
    duplicates: 0,
    butterflies: 4,
    maxSupport: 3,
    maxBitruss: 2,
    histogram: { 2: 6 },
  });
  expect(Object.keys(summary)).toEqual(
    expect.arrayContaining([
      "iterations",
      "supportUpdates",
      "peakIndexBytes",
      "peakRssBytes",
      "seconds",
      "input",
    ]),
  );
});

test("no edges is not an error", async () => {
  expect(await command(["-q"], "% nothing\n")).toEqual({ status: 0, stdout: "", stderr: "" });
});

const corrupt = gzipSync(TEXT).map((byte, at, bytes) => (at === bytes.length - 6 ? byte ^ 1 : byte));
test.each([
  ["a truncated gzip", [], gzipSync(TEXT).subarray(0, -9), 1, /standard input.*gzip data is truncated/],
  ["a corrupt gzip", [], corrupt, 1, /standard input.*gzip data is corrupt/],
  ["a row with one field", ["--to", "csv"], `${TEXT}7\n`, 1, /standard input, line 12: .*one field/],
  ["a missing file", ["absent.tsv"], "", 1, /absent.tsv: cannot read: no such file/],
  ["an output that cannot be written", ["-o", "absent/out"], TEXT, 1, /absent.out: cannot write/],
  ["too low a cap", ["--memory", "64M"], TEXT, 1, /needs at least \d+M of memory/],
  ["an escape code in a bad row", [], `${TEXT}\x1b[2J\u009b\n`, 1, /"\\u001b\[2J\\u009b"/],
  ["an unknown flag", ["--fast"], "", 2, /unknown option '--fast'/],
  ["a bad size", ["--memory", "much"], "", 2, /--memory takes a size/],
  ["a bad number", ["--min-k", "1.5"], "", 2, /--min-k takes a whole number/],
  ["a bad tau", ["--algorithm", "bit-pc", "--tau", "0"], "", 2, /--tau takes/],
  ["a bad algorithm", ["--algorithm", "best"], "", 2, /--algorithm takes one of auto/],
])("%s is one plain line and no output", async (_, args, input, status, message) => {
  const result = await command(args, input);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr.trimEnd()).not.toContain("\n");
});

test("an existing output file is untouched by a run that fails", async () => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "out"), "earlier");
  expect((await command(["-o", "out", "--summary", "run.json"], `${TEXT}7\n`, { cwd })).status).toBe(1);
  expect(readdirSync(cwd)).toEqual(["out"]);
  expect(readFileSync(join(cwd, "out"), "utf8")).toBe("earlier");
});

test.skipIf(!existsSync("/dev/full"))("a full disk is a clear error", async () => {
  expect(await command(["-o", "/dev/full"], TEXT)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/the disk is full/),
  });
});

test.skipIf(!posix)("a spill that cannot be written names --tmp-dir", () => {
  const script = `trap '' XFSZ; ulimit -f 8; exec "$0" "$1" --memory 140M`;
  const result = spawnSync("sh", ["-c", script, process.execPath, COMMAND], {
    input: "1 2\n".repeat(2e6),
    encoding: "utf8",
  });
  expect(result).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/cannot write a spill file.*--tmp-dir/),
  });
});

test("a reader that closes the pipe is no error", async () => {
  const { child, ended } = start(["--order", "densest"]);
  child.stdin.end(edgeList(grid(2, 300_000)));
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});

test.skipIf(!posix).each(["SIGINT", "SIGTERM"])(
  "%s ends a run with 130, and leaves no file",
  async (signal) => {
    const cwd = scratchDirectory();
    const { child, ended } = start(["-o", "out", "--tmp-dir", ".", "--memory", "140M"], { cwd });
    await new Promise((resolve) => child.stdin.write("1 2\n".repeat(2e6), resolve));
    expect(readdirSync(cwd)).toEqual([expect.stringMatching(/partial$/)]);
    child.kill(signal);
    expect(await ended).toEqual({ status: 130, stdout: "", stderr: "bitruss-stream: interrupted\n" });
    expect(readdirSync(cwd)).toEqual([]);
  },
);

test.skipIf(process.platform !== "linux").each([
  ["WebAssembly is switched off", 'exec "$0" --jitless "$1" -q'],
  ["there is no address space for its memory", 'ulimit -v 6000000; exec "$0" "$1" -q --memory 1G'],
])("the result is the same where %s", async (_, script) => {
  const result = spawnSync("sh", ["-c", script, process.execPath, COMMAND], {
    input: TEXT,
    encoding: "utf8",
  });
  expect(result).toMatchObject({ status: 0, stdout: (await command([], TEXT)).stdout });
  expect(result.stdout).toContain('"bitruss":2');
});

async function underCap(pairs, memory) {
  const cwd = scratchDirectory();
  const result = await command(["-q", "--memory", memory, "--summary", "run.json"], edgeList(pairs), { cwd });
  return {
    ...result,
    summary: result.status === 0 && JSON.parse(readFileSync(join(cwd, "run.json"), "utf8")),
  };
}

test("K(500,500) is right under a cap of 256M, and stays under it", async () => {
  const { summary } = await underCap(grid(500, 500), "256M");
  expect(summary.histogram).toEqual({ [499 * 499]: 250_000 });
  expect(summary.peakRssBytes).toBeLessThan(256 * 2 ** 20);
});

test("a dense level whose index is far above the cap gives the uncapped result", async () => {
  const random = seeded(3);
  const pairs = grid(400, 400, () => random() < 0.5);
  const [capped, free] = [await underCap(pairs, "160M"), await underCap(pairs, "4G")];
  expect(capped.stdout === free.stdout && ndjson(free.stdout).length).toBe(pairs.length);
  expect(capped.summary.peakRssBytes).toBeLessThan(160 * 2 ** 20);
});

test("a graph that cannot fit is refused, and the cap that the message names is enough", async () => {
  const pairs = grid(30_000, 60, (u, v) => (u + v) % 61 !== 0);
  const refused = await underCap(pairs, "124M");
  expect(refused).toMatchObject({ status: 1, stdout: "" });
  const [, needed] = /needs at least (\d+)M/.exec(refused.stderr);
  expect((await underCap(pairs, `${needed}M`)).summary.peakRssBytes).toBeLessThan(needed * 2 ** 20);
});

test("a progress line has the phase, ε, the share, the time left and the memory", () => {
  expect(
    describeProgress({
      phase: "peel",
      epsilon: 1200,
      share: 0.42,
      secondsLeft: 300,
      seconds: 61.5,
      rows: 9,
      memoryBytes: 2 ** 31,
    }),
  ).toBe("peeling, ε = 1,200, 42%, about 5 min left, 61 s so far, 2,048 MiB");
});
