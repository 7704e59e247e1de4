// Node.js 20 can keep the bytecode of a script, but not that of a module. So the command's core becomes a script,
// which cli/launch.cts runs, and a small module in its place exports what that returns.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { minifySync } from "rolldown/utils";
import { unicodeEscape } from "../build/src/write/escape.js";

const REQUIRING = /^import \{[^}]*\} from "node:module";$/gm;
const EXPORTS = /^export \{ (.*) \};$/m;

/** A function of what only a module has. */
function asFunction(code) {
  const body = code
    .replace(REQUIRING, "")
    .replace(EXPORTS, (_, names) => `return { ${names.replace(/(\S+) as ([\w$]+)/g, "$2: $1")} };`)
    .replace(/\b(make|create)Require\(import\.meta\.url\)/g, "require")
    .replaceAll("import.meta.url", "moduleUrl")
    .replace('"./worker.js"', '"./worker.cjs"')
    .replace(/\bimport\(/g, "importModule(");
  return `(function (moduleUrl, require, importModule) {"use strict";${body}\n})`;
}

/** So that a worker need not start Node.js's module loader. */
function asCommonJs(worker) {
  return `"use strict";\n${worker}`
    .replace(REQUIRING, "")
    .replaceAll("makeRequire(import.meta.url)", "require")
    .replace(/^import (\{.*\}) from "\.\/core\.js";$/m, 'const $1 = require("../cli.cjs");')
    .replace(/^export \{\};$/m, "");
}

/** Functions keep their names, since kernels go by them. In ASCII, V8 keeps a byte for each character and not two. */
function shortened(script) {
  const mangle = { keepNames: { function: true, class: true } };
  const { code, errors } = minifySync("core.js", script, { compress: false, mangle });
  if (errors.length > 0) throw new Error(`the command's core is no script: ${errors[0].message}`);
  return code.replace(/[^\0-\x7f]/g, unicodeEscape);
}

/** Of every function, and not only of those that have run. */
function bytecodeOf(source) {
  setFlagsFromString("--no-lazy");
  const script = new Script(source);
  // The cache records the flags, and is refused under any others.
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

export const cacheCore = {
  name: "cache-core",
  writeBundle(_, { "command/core.js": { code, exports }, "command/worker.js": worker }) {
    const licence = readFileSync("node_modules/commander/LICENSE", "utf8");
    const source = `/* Includes Commander.\n${licence}*/\n${shortened(asFunction(code))}`;
    writeFileSync("dist/command/core.script.js", source);
    writeFileSync(
      `dist/command/core.${process.version}-${process.platform}-${process.arch}.cache`,
      bytecodeOf(source),
    );
    writeFileSync(
      "dist/command/core.js",
      `import { createRequire } from "node:module";
export const { ${exports.join(", ")} } = createRequire(import.meta.url)("../cli.cjs");
`,
    );
    writeFileSync("dist/command/worker.cjs", asCommonJs(worker.code));
    rmSync("dist/command/worker.js");
    copyFileSync("build/cli/launch.cjs", "dist/cli.cjs");
  },
};
