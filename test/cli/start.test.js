import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { grid } from "../support/graphs.js";
import { edgeList, ROOT, scratchDirectory } from "../support/running.js";

/** Has each script that is run say whether its bytecode was refused. */
const WATCH = `const { prototype } = require("node:vm").Script;
  const run = prototype.runInThisContext;
  prototype.runInThisContext = function () {
    process.stderr.write(String(this.cachedDataRejected));
    return run.call(this);
  };`;

// Gzip takes a later chunk, which must find the core that is running already.
const input = gzipSync(edgeList(grid(2, 2)));
const stdout = grid(2, 2)
  .map(([u, v]) => `{"u":${u},"v":${v},"bitruss":1}\n`)
  .join("");

test.each([
  ["from the bytecode that the build saved", { refused: "false" }],
  ["as a module too", { entry: "cli.js", refused: "false" }],
  ["without that bytecode", { spoil: rmSync, refused: "undefined" }],
  ["with bytecode that is cut short", { spoil: (cache) => truncateSync(cache, 10_000), refused: "true" }],
  ["under other V8 flags", { flags: ["--no-lazy"], refused: "true" }],
])("the command starts %s", (_, { entry = "cli.cjs", spoil, flags = [], refused }) => {
  const cwd = scratchDirectory();
  for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  const home = join(cwd, "dist", "command");
  spoil?.(
    join(
      home,
      readdirSync(home).find((name) => name.endsWith(".cache")),
    ),
  );
  writeFileSync(join(cwd, "watch.cjs"), WATCH);
  const args = [...flags, "--require", "./watch.cjs", join("dist", entry), "--quiet"];
  const ended = spawnSync(process.execPath, args, { cwd, input });
  expect([ended.status, String(ended.stdout), String(ended.stderr)]).toEqual([0, stdout, refused]);
});
