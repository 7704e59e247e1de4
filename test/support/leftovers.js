// Prints what the process holds after calls that end in different ways. It must then exit by itself.

import { fstatSync, writeSync } from "node:fs";
import { join } from "node:path";
import { decompose, generate } from "../../build/pipelines/index.js";
import { TUNING } from "../../build/src/runtime/tuning.js";

const path = join(process.argv[2], "graph.tsv.gz");
const options = { threads: 3, [TUNING]: { threadWork: 0, spillBytes: 0 } };

function isFile(fd) {
  try {
    return fstatSync(fd).isFile();
  } catch {
    return false;
  }
}

function show() {
  const files = Array.from({ length: 200 }, (_, fd) => fd).filter(isFile).length;
  const threads = process.report.getReport().workers.length;
  writeSync(1, `${JSON.stringify({ files, threads, handlers: process.listenerCount("SIGINT") })}\n`);
}

await generate({ edges: 50_000 }).write(path);
show();
await decompose(path, options).summary();
show();
for await (const _ of decompose(path, options)) break;
show();
const stream = decompose(path, options).stream();
await new Promise((resolve) => stream.once("data", () => stream.destroy()).on("close", resolve));
show();
await decompose([path, path, path], { ...options, columns: ["u", "nothing"] })
  .summary()
  .catch(() => {});
show();

const stop = new AbortController();
const aborted = decompose(path, { ...options, signal: stop.signal });
await aborted[Symbol.asyncIterator]().next();
stop.abort();
await aborted.summary().catch(() => {});
show();
const other = new AbortController();
const paused = decompose(path, { ...options, signal: other.signal }).stream();
await new Promise((resolve) => paused.once("readable", () => other.abort()).on("error", resolve));
show();
// This one is left half read, and must not keep the process alive.
await decompose(path, { ...options, order: "densest" })
  [Symbol.asyncIterator]()
  .next();
