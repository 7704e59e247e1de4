import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { compress, hasTool } from "../support/containers.js";
import { grid } from "../support/graphs.js";
import { command, edgeList, fixture, scratchDirectory, shell, start } from "../support/running.js";

/** Starts a run whose summary's partial file shows that it has set up its handlers. */
async function started(args, cwd) {
  const run = start([...args, "--summary", "run.json"], { cwd });
  while (!readdirSync(cwd).some((name) => name.endsWith(".partial"))) await sleep(5);
  await sleep(100);
  return run;
}

describe.skipIf(process.platform === "win32")("signals and limits", () => {
  test.each([
    ["a writer", ["pipe"]],
    ["a reader", [fixture("figure-1.tsv"), "-o", "pipe"]],
  ])("SIGTERM ends a run whose named pipe waits for %s", async (_, args) => {
    const cwd = scratchDirectory();
    execFileSync("mkfifo", ["pipe"], { cwd });
    const { child, ended } = await started(args, cwd);
    child.kill("SIGTERM");
    expect([(await ended).status, readdirSync(cwd)]).toEqual([130, ["pipe"]]);
  });

  test("a named pipe is read to its end, though its writer comes late", () => {
    const script = "mkfifo pipe; (sleep 0.5; echo 1 2 >pipe) & bs pipe --to csv";
    expect(shell(script, scratchDirectory()).stdout).toBe("u,v,bitruss\n1,2,0\n");
  });

  test("a run that is off the terminal, as under nohup, outlives a hangup", async () => {
    const { child, ended } = await started([], scratchDirectory());
    child.kill("SIGHUP");
    await sleep(100);
    child.stdin.end("1 2\n");
    expect(await ended).toMatchObject({ status: 0, stdout: '{"u":1,"v":2,"bitruss":0}\n' });
  });

  test("running out of descriptors is said in plain words", () => {
    const cwd = scratchDirectory();
    writeFileSync(join(cwd, "in.gz"), compress("gzip", edgeList(grid(2, 200_000))));
    const { stderr } = shell(
      "for n in $(seq 20 34); do (ulimit -n $n; bs -q in.gz --threads 3 -o out.parquet --summary s); done",
      cwd,
    );
    expect(stderr).toContain("ulimit -n");
    expect(stderr).not.toMatch(/unexpected failure|thread died/);
  });

  test.each(["xz", "zstd"].filter(hasTool))("without WebAssembly, %s says what is missing", async (tool) => {
    const env = { ...process.env, NODE_OPTIONS: "--jitless" };
    const { status, stderr } = await command([], compress(tool, "1 2\n"), { env });
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${tool} needs WebAssembly`)]);
  });

  test("a checkpoint in use is refused, and that of a killed run is not", async () => {
    const cwd = scratchDirectory();
    const { child, ended } = await started(["--checkpoint", "saved"], cwd);
    const second = () => command(["--checkpoint", "saved"], "1 2\n", { cwd });
    while (!readdirSync(cwd).includes("saved") || readdirSync(join(cwd, "saved")).length === 0)
      await sleep(5);
    expect(await second()).toMatchObject({ status: 1, stderr: expect.stringMatching(/in use/) });
    child.kill("SIGKILL");
    await ended;
    expect((await second()).status).toBe(0);
    expect(readdirSync(join(cwd, "saved"))).toEqual(["edges.bin", "state.bin"]);
  });
});

test("a command's name wins wherever it stands, and a file of that name is ./NAME", async () => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "cores"), "1 2\n");
  expect((await command(["-q", "cores"], "7 8\n", { cwd })).stdout).toContain('"id":7,"core":1');
  expect((await command(["./cores"], "", { cwd })).stdout).toBe('{"u":1,"v":2,"bitruss":0}\n');
});
