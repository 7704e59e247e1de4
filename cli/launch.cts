#!/usr/bin/env node
// The installed command, and the way in which its threads and later chunks get the core (see scripts/cache-core.mjs).
// It is CommonJS, so that Node.js need not start its module loader. It runs the core from the bytecode that the build
// saved; under another Node.js, or with other V8 flags, the core is compiled as usual.

import fs = require("node:fs");
import path = require("node:path");
import url = require("node:url");
import vm = require("node:vm");

const home = path.join(__dirname, "command");
const filename = path.join(home, "core.script.js");
// V8 checks only its own version, which stays the same when Node.js patches V8.
const cache = path.join(home, `core.${process.version}-${process.platform}-${process.arch}.cache`);
const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const script = new vm.Script(fs.readFileSync(filename, "utf8"), { filename, cachedData });

const moduleUrl = url.pathToFileURL(path.join(home, "core.js")).href;
const importModule = (id: string): Promise<unknown> => import(id.replace(/^\.\//, "./command/"));
const core: { main(): Promise<void> } = script.runInThisContext()(moduleUrl, require, importModule);

module.exports = core;
if (require.main === module) void core.main();
