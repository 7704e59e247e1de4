// Compiles the source to build/, which the tests import, and bundles that into dist/, which is what ships.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { compileLoops } from "./compile-loops.mjs";

const [major, minor] = process.versions.node.split(".").map(Number);
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error("Building needs Node.js 20.19, or 22.12 or later. What it builds runs on 20.15 and later.");
  process.exit(1);
}
const { build } = await import("rolldown");

for (const directory of ["build", "dist"]) rmSync(directory, { recursive: true, force: true });
for (const project of [".", "src/report/browser"]) {
  const { status } = spawnSync(`tsc -p ${project}`, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
await compileLoops("build/src/runtime/wasm");
await (await import("./bundle.mjs")).bundle();

await build({
  input: "src/report/browser/main.ts",
  logLevel: "silent",
  output: {
    file: "dist/page/main.js",
    format: "iife",
    minify: true,
    postBanner: `/* Includes D3.\n${readFileSync("node_modules/d3/LICENSE", "utf8")}*/`,
  },
});
copyFileSync("src/report/browser/main.css", "dist/page/main.css");

// Only the declarations that the library's own lead to.
const declarations = new Set([join("build", "pipelines", "index.d.ts")]);
for (const path of declarations) {
  const target = join("dist", "types", relative("build", path));
  mkdirSync(dirname(target), { recursive: true });
  // A project that lists its `types` does not see Node.js's own unless they are asked for.
  writeFileSync(target, `/// <reference types="node" />\n${readFileSync(path, "utf8")}`);
  for (const [, imported] of readFileSync(path, "utf8").matchAll(/"(\.[^"]+)\.js"/g)) {
    declarations.add(join(dirname(path), `${imported}.d.ts`));
  }
}
