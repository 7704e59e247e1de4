// Runs a program as a whole process, and measures it.

import { spawn, spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));
const GNU_TIME = spawnSync("time", ["-f", "%M", "true"]).status === 0;

export function machine() {
  const memory = Math.round(totalmem() / 2 ** 30);
  return `${cpus().length} × ${cpus()[0]?.model.trim()}, ${memory} GiB, Node.js ${process.versions.node}`;
}

/** Peak memory is known only where GNU time is installed. Past `limit` seconds the program is stopped. */
export function measure(directory, argv, limit) {
  const report = join(directory, "time.txt");
  const timed = GNU_TIME && limit === undefined;
  const [program, ...args] = timed ? ["time", "-f", "%M", "-o", report, ...argv] : argv;
  const began = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"], timeout: limit && 1000 * limit });
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      const seconds = (performance.now() - began) / 1000;
      if (child.killed) resolve({ stopped: true });
      else if (status !== 0) reject(new Error(`${argv.join(" ")} failed: ${stderr.trim()}`));
      else resolve({ seconds, peakBytes: timed ? 1024 * Number(readFileSync(report, "utf8")) : undefined });
    });
  });
}

export function ourCommand(...args) {
  return [process.execPath, COMMAND, ...args, "--quiet"];
}

/** Runs bitruss-stream; the result has the run's summary. */
export async function measureOurs(directory, args, output, limit) {
  const path = join(directory, "summary.json");
  rmSync(output, { force: true });
  const result = await measure(directory, ourCommand(...args, "-o", output, "--summary", path), limit);
  if (result.stopped) return result;
  const summary = JSON.parse(readFileSync(path, "utf8"));
  return { seconds: result.seconds, peakBytes: result.peakBytes ?? summary.peakRssBytes, summary };
}

export function median(runs) {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

export function row(cells) {
  return `| ${cells.join(" | ")} |`;
}

export function heading(names) {
  return `${row(names)}\n${row(names.map(() => "---"))}`;
}

export const seconds = (value) => `${Number(value.toPrecision(3))} s`;
export const mebibytes = (bytes) =>
  bytes === undefined ? "?" : `${Math.round(bytes / 2 ** 20).toLocaleString("en-US")} MiB`;
