// Compiles the source to build/, which the tests import, and bundles that into dist/, which is what ships.
// Node.js takes about a millisecond for each module that it loads, on every thread; bundled, there are a few.
import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { build } from "rolldown";
import { compileLoops } from "./compile-loops.mjs";

for (const directory of ["build", "dist"]) rmSync(directory, { recursive: true, force: true });
for (const project of [".", "src/report/browser"]) {
  const { status } = spawnSync(`tsc -p ${project}`, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
await compileLoops("build/src/runtime/loops.wasm");

/** Every module that the library always loads. */
const core = new Set([resolve("build/pipelines/index.js")]);
for (const path of core) {
  for (const [, imported] of readFileSync(path, "utf8").matchAll(/from "(\.[^"]+)"/g)) {
    core.add(resolve(dirname(path), imported));
  }
}

/** Importing a built-in module loads all that it offers lazily, and importing CommonJS starts a lexer. */
const requireCommonJs = {
  name: "require-commonjs",
  renderChunk(code) {
    const required = code.replace(
      /^import \{([^}]*)\} from ("(?:node:(?!module)[^"]+|commander)");$/gm,
      (_, names, id) => `const {${names.replaceAll(" as ", ": ")}} = makeRequire(import.meta.url)(${id});`,
    );
    if (required === code) return null;
    return required.replace(/^(#!.*\n)?/, '$&import { createRequire as makeRequire } from "node:module";\n');
  },
};

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
await build({
  input: {
    cli: "build/cli/main.js",
    index: "build/pipelines/index.js",
    worker: "build/src/runtime/worker.js",
  },
  platform: "node",
  external: (id) => Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`)),
  // Kernels and the team find the worker, the compiled loops and each other beside their own file.
  output: {
    dir: "dist",
    chunkFileNames: "[name]-[hash].js",
    comments: false,
    codeSplitting: { groups: [{ name: "core", test: (id) => core.has(id) }] },
    plugins: [requireCommonJs],
  },
});
chmodSync("dist/cli.js", 0o755);
copyFileSync("build/src/runtime/loops.wasm", "dist/loops.wasm");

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
  copyFileSync(path, target);
  for (const [, imported] of readFileSync(path, "utf8").matchAll(/"(\.[^"]+)\.js"/g)) {
    declarations.add(join(dirname(path), `${imported}.d.ts`));
  }
}
