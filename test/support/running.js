// Running the library and the real command.

import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist", "cli.cjs");
export const SHARED = process.env.BITRUSS_SHARED;

export function fixture(name) {
  return join(ROOT, "fixtures", name);
}

export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "bitruss-test-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export async function bytesOf(results) {
  return Buffer.concat(await all(results.stream()));
}

/** A stream of `data`, cut into chunks of the given sizes by turns. */
export function chunked(data, sizes = [1 << 16]) {
  const bytes = Buffer.from(data);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return Readable.from(chunks);
}

export function edgeList(pairs) {
  return pairs.map((pair) => `${pair.join(" ")}\n`).join("");
}

export function ndjson(text) {
  return String(text)
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export function start(args, options) {
  const child = spawn(process.execPath, [COMMAND, ...args], options);
  const [stdout, stderr] = [[], []];
  child.stdout?.on("data", (chunk) => stdout.push(chunk));
  child.stderr.on("data", (chunk) => stderr.push(chunk));
  child.stdin.on("error", () => {});
  const ended = new Promise((resolve) =>
    child.on("close", (status) =>
      resolve({ status, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() }),
    ),
  );
  return { child, ended };
}

export function command(args, input = "", options = {}) {
  const { child, ended } = start(args, options);
  child.stdin.end(input);
  return ended;
}

/** Runs a shell script in which `bs` is the command. */
export function shell(script, cwd) {
  const whole = `node=$0 cli=$1; bs() { "$node" "$cli" "$@"; }; ${script}`;
  return spawnSync("sh", ["-c", whole, process.execPath, COMMAND], {
    cwd,
    encoding: "utf8",
    timeout: 100_000,
  });
}

/** The rows of a tab-separated table, as objects. */
export function table(path) {
  const [names, ...rows] = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}
