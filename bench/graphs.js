// The benchmarks' graphs: the files given, or else seeded ones from the project's generator.

import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { generate } from "../dist/index.js";

const RECIPES = {
  "generated-skewed": { edges: 500_000, upper: 60_000, lower: 150_000, upperSkew: 0.9, lowerSkew: 0.85 },
  "generated-sparse": { edges: 4_000_000, upper: 1_800_000, lower: 900_000, upperSkew: 0.6, lowerSkew: 0.6 },
  "generated-hubs": { edges: 1_500_000, upper: 300_000, lower: 2000, upperSkew: 0.4, lowerSkew: 1.4 },
  "generated-rings": {
    edges: 1_000_000,
    plant: [
      { upper: 300, lower: 120, density: 0.6 },
      { upper: 40, lower: 40 },
    ],
    camouflage: 10,
  },
};

export function workDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "bitruss-bench-"));
  process.on("exit", () => rmSync(directory, { recursive: true, force: true }));
  process.on("SIGINT", () => process.exit(130));
  return directory;
}

/** Writes plain "u v" lines with no header, which any program can read. */
export function writeEdges(path, edges) {
  async function* text() {
    let lines = "";
    for await (const { u, v } of edges) {
      lines += `${u} ${v}\n`;
      if (lines.length < 1 << 16) continue;
      yield lines;
      lines = "";
    }
    yield lines;
  }
  return pipeline(text, createWriteStream(path));
}

export async function generatedGraphs(directory, names, scale) {
  const graphs = [];
  for (const name of names ?? Object.keys(RECIPES)) {
    const recipe = { ...RECIPES[name] };
    for (const key of ["edges", "upper", "lower"])
      if (recipe[key]) recipe[key] = Math.ceil(recipe[key] * scale);
    graphs.push({ name, path: join(directory, `${name}.txt`) });
    await writeEdges(graphs.at(-1).path, generate(recipe));
  }
  return graphs;
}

export function givenGraphs(paths) {
  return paths.map((path) => ({ name: basename(path).replace(/(\.[a-z][a-z\d]*)+$/i, ""), path }));
}

/** The same for any two results with the same edges and numbers, in any order: NDJSON, or lines of "u v k". */
export async function fingerprint(path) {
  let [lines, sum] = [0, 0];
  for await (const line of createInterface({ input: createReadStream(path) })) {
    if (line.trim() === "") continue;
    const text = (line[0] === "{" ? Object.values(JSON.parse(line)) : line.trim().split(/[\s,]+/)).join(" ");
    let hash = 17;
    for (let i = 0; i < text.length; i++)
      hash = Math.imul(hash ^ (hash >>> 13) ^ text.charCodeAt(i), 0x2c1b3c6d);
    sum = (sum + (hash >>> 0)) % 2 ** 52;
    lines++;
  }
  return `${lines}:${sum}`;
}
