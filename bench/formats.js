// npm run bench:formats -- [--edges N]
//
// How fast each format and container is read into edge chunks: one generated graph, saved in each of them.
// A container's own tool, where it is installed, is timed on the same file.

import { spawnSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { count, generate } from "../dist/index.js";
import { workDirectory, writeEdges } from "./graphs.js";
import { heading, machine, measure, measureOurs, row, seconds } from "./measure.js";

const edges = Number(parseArgs({ options: { edges: { type: "string", default: "2000000" } } }).values.edges);
const directory = workDirectory();
const recipe = { edges, upperSkew: 0.5, lowerSkew: 0.5 };
const plain = join(directory, "graph.txt");
await writeEdges(plain, generate(recipe));
const text = readFileSync(plain, "latin1");

const rewritten =
  (pattern, before = "", after = "") =>
  (path) =>
    writeFileSync(path, before + text.replace(/(\d+) (\d+)\n/g, pattern) + after);
const packed =
  (tool, ...flags) =>
  (path) =>
    spawnSync("sh", ["-c", `${tool} ${flags.join(" ")} < "$1" > "$2"`, "sh", plain, path]).status === 0 ||
    "skip";
const timed = (path) => {
  const row = (_, u, v, at) =>
    `${u},${v},${new Date(Date.UTC(2024, 0) + ((at * 7919) % 3e7) * 1000).toJSON()}\n`;
  rewritten(row, "user,item,time\n")(path);
};
const CASES = [
  ["integer edge list", rewritten("$1 $2\n")],
  ["the same in gzip", packed("gzip"), ["gzip", "-dc"]],
  ["the same in zip", packed("zip", "-q", "-", "-"), ["unzip", "-p"]],
  ["the same in zstd", packed("zstd"), ["zstd", "-dc"]],
  ["the same in xz", packed("xz", "-1"), ["xz", "-dc"]],
  ["the same in bzip2", packed("bzip2"), ["bzip2", "-dc"]],
  ["CSV, quoted text labels", rewritten('"user $1","item $2"\n', "user,item\n")],
  ["CSV with ISO timestamps", timed],
  ["the same with a test on them", timed, undefined, ["--where", "time>=2024-03"]],
  [
    "Matrix Market",
    rewritten("$1 $2\n", `%%MatrixMarket matrix coordinate pattern general\n${edges} ${edges} ${edges}\n`),
  ],
  ["NDJSON", rewritten('{"u":$1,"v":$2}\n')],
  ["JSON array of pairs", rewritten("[$1,$2],", "[", "[1,1]]")],
  ["Parquet", (path) => generate({ ...recipe, to: "parquet" }).write(path)],
  [
    "Parquet, text labels",
    (path) =>
      count(Buffer.from(text.replace(/(\d+) (\d+)/g, "user$1 item$2")), { per: "edge", to: "parquet" }).write(
        path,
      ),
  ],
];

console.log(`${machine()}; ${edges.toLocaleString("en-US")} rows\n`);
console.log(heading(["input", "size", "reading", "million rows a second", "its own tool"]));
for (const [name, save, tool, flags = []] of CASES) {
  const path = join(directory, "input");
  if ((await save(path)) === "skip") continue;
  const { read } = (await measureOurs(directory, ["count", path, ...flags], join(directory, "out"))).summary
    .seconds;
  const own = tool
    ? `\`${tool.join(" ")}\` ${seconds((await measure(directory, [...tool, path])).seconds)}`
    : "";
  console.log(
    row([
      name,
      `${Math.round(statSync(path).size / 1e6)} MB`,
      seconds(read),
      (edges / read / 1e6).toFixed(2),
      own,
    ]),
  );
}
