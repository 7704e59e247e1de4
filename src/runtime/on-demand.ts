// Built-in modules that take a millisecond or two to load, and that a short run from file to file can do without.

import { createRequire } from "node:module";

export function streams(): typeof import("node:stream") {
  return createRequire(import.meta.url)("node:stream");
}

export function workerThreads(): typeof import("node:worker_threads") {
  return createRequire(import.meta.url)("node:worker_threads");
}
