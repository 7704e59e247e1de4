// Bundles the compiled source. Node.js takes about a millisecond for each module that it loads, on every thread, so
// all that is always needed goes into one chunk, the core.
import { copyFileSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { build } from "rolldown";
import { cacheCore } from "./cache-core.mjs";

const { dependencies, version } = JSON.parse(readFileSync("package.json", "utf8"));
const WORKER = "build/src/runtime/worker.js";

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
  const names = new Set(moduleIds.flatMap((id) => /node_modules[\\/](zstddec)[\\/]/.exec(id)?.[1] ?? []));
  return [...names]
    .map((name) => `/* Includes ${name}.\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}*/`)
    .join("\n");
}

/** Kernels and the team find the worker, the compiled loops and each other beside the core, in `home`. */
async function bundle({ input, core, home, plugins }) {
  const modules = loadedBy(core);
  await build({
    input: { ...input, [`${home}worker`]: WORKER },
    platform: "node",
    external: (id) => Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`)),
    transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
    plugins,
    output: {
      dir: "dist",
      chunkFileNames: `${home}[name].js`,
      comments: false,
      postBanner: ({ moduleIds }) => licencesOf(moduleIds),
      minifyInternalExports: false,
      codeSplitting: { groups: [{ name: "core", test: (id) => modules.has(id) }] },
    },
  });
  copyFileSync("build/src/runtime/loops.wasm", join("dist", home, "loops.wasm"));
}

/** Importing a built-in module loads all that it offers lazily. */
const requireBuiltIns = {
  name: "require-built-ins",
  renderChunk(code) {
    const required = code.replace(
      /^import \{([^}]*)\} from ("node:(?!module)[^"]+");$/gm,
      (_, names, id) => `const {${names.replaceAll(" as ", ": ")}} = makeRequire(import.meta.url)(${id});`,
    );
    return required === code
      ? null
      : `import { createRequire as makeRequire } from "node:module";\n${required}`;
  },
};

/** Commander needs child processes only for subcommands that are programs of their own. */
const withoutChildProcess = {
  name: "without-child-process",
  resolveId: (id, importer) =>
    id === "node:child_process" && importer.includes("commander") ? "\0unused" : null,
  load: (id) => (id === "\0unused" ? "module.exports = {};" : null),
};

/** Plain modules, which a user's own bundler can follow. */
export function bundleLibrary() {
  const index = "build/pipelines/index.js";
  return bundle({ input: { index }, core: index, home: "", plugins: [requireBuiltIns] });
}

/** The command has a copy of its own, with Commander in it, made to start quickly. */
export function bundleCommand() {
  return bundle({
    input: { cli: "build/cli/start.js" },
    core: "build/cli/main.js",
    home: "command/",
    plugins: [withoutChildProcess, requireBuiltIns, cacheCore],
  });
}
