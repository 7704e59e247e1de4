// Runs a script with the bytecode that the build saved for it, so that a short run need not compile its functions.
// Under another Node.js than the build's, or with other V8 flags, the script is compiled as usual.
// The build puts this file's text in the place of the command's core, so it can import nothing of ours.

import { createRequire } from "node:module";

/** V8 checks only its own version, which Node.js keeps when it patches V8. */
export function cachePath(script: string): string {
  return `${script}.${process.version}-${process.platform}-${process.arch}.cache`;
}

/** `name` is a script beside the module at `url`. Returns its value. */
export function runCached(url: string, name: string): unknown {
  const require = createRequire(url);
  const { existsSync, readFileSync }: typeof import("node:fs") = require("node:fs");
  const { fileURLToPath }: typeof import("node:url") = require("node:url");
  const { Script }: typeof import("node:vm") = require("node:vm");
  const filename = fileURLToPath(new URL(name, url));
  const cache = cachePath(filename);
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  return new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext();
}
