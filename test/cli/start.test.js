import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cachePath } from "../../build/cli/cached-script.js";
import { COMMAND, command, fixture, ROOT, scratchDirectory } from "../support/running.js";

const ARGS = [fixture("figure-1.tsv"), "--quiet"];

function node(...args) {
  return spawnSync(process.execPath, args, { encoding: "utf8" });
}

/** Has each script that is run say whether its bytecode was refused. */
const WATCH = `data:text/javascript,import { Script } from "node:vm";
  const run = Script.prototype.runInThisContext;
  Script.prototype.runInThisContext = function () {
    process.stderr.write(String(this.cachedDataRejected));
    return run.call(this);
  };`;

test("the command starts from the bytecode that the build saved", () => {
  expect(node("--import", WATCH, COMMAND, ...ARGS)).toMatchObject({ status: 0, stderr: "false" });
});

test.each([
  ["is missing", (cache) => rmSync(cache), [], "undefined"],
  ["is cut short", (cache) => truncateSync(cache, 10_000), [], "true"],
  ["is for other V8 flags", () => {}, ["--max-old-space-size=999"], "true"],
])("the command works if its bytecode %s", async (_, spoil, flags, refused) => {
  const copy = scratchDirectory();
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  const home = join(copy, "dist", "command");
  const script = readdirSync(home).find((name) => name.endsWith(".script.js"));
  spoil(cachePath(join(home, script)));
  const { stdout } = await command(ARGS);
  expect(stdout).toContain('"bitruss":2');
  const spoilt = node(...flags, "--import", WATCH, join(copy, "dist", "cli.js"), ...ARGS);
  expect(spoilt).toMatchObject({ status: 0, stdout, stderr: refused });
});
