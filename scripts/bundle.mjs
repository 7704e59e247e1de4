// Bundles the compiled source. Node.js takes about a millisecond for each module that it loads, on every thread, so
// all that a decomposition needs goes into one chunk, the core.
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { build } from "rolldown";

const { dependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));
const INDEX = "build/pipelines/index.js";

/** A module and all of ours that it always loads. */
function loadedBy(entry) {
  const modules = new Set([resolve(entry)]);
  for (const path of modules) {
    for (const [, imported] of readFileSync(path, "utf8").matchAll(/from "(\.[^"]+)"/g)) {
      modules.add(resolve(dirname(path), imported));
    }
  }
  return modules;
}

/** The licences of the packages that a chunk includes. */
function licencesOf(moduleIds) {
  const names = new Set(moduleIds.flatMap((id) => /node_modules[\\/]([\w-]+)[\\/]/.exec(id)?.[1] ?? []));
  return [...names]
    .map((name) => `/* Includes ${name}.\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}*/`)
    .join("\n");
}

/** Tasks and the team find the worker, the compiled loops and each other beside the core. */
export async function bundle() {
  const core = loadedBy("build/pipelines/decompose.js");
  await build({
    input: { index: INDEX, command: "build/cli/main.js", worker: "build/src/runtime/threads/worker.js" },
    platform: "node",
    external: (id) => Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`)),
    transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
    output: {
      dir: "dist",
      chunkFileNames: "[name].js",
      comments: false,
      postBanner: ({ moduleIds }) => licencesOf(moduleIds),
      minifyInternalExports: false,
      codeSplitting: { groups: [{ name: "core", test: (id) => core.has(id) }] },
    },
  });
  for (const name of ["loops.wasm", "loops64.wasm"])
    copyFileSync(`build/src/runtime/wasm/${name}`, `dist/${name}`);
  writeFileSync("dist/cli.cjs", '#!/usr/bin/env node\nimport("./command.js").then(({ main }) => main());\n');
  chmodSync("dist/cli.cjs", 0o755);
}
