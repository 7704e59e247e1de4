// npm run bench:cores -- [FILE...] [--scale S] [--memory SIZE]
//
// The measured gain of a second thread, and an estimate of the gain on 2, 8 and 16 cores: see virtual-cores.js.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { generatedGraphs, givenGraphs, workDirectory } from "./graphs.js";
import { heading, machine, measure, measureOurs, median, ourCommand, row, seconds } from "./measure.js";

const CORES = [2, 8, 16];
const SIMULATOR = fileURLToPath(new URL("virtual-cores.js", import.meta.url));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { scale: { type: "string", default: "1" }, memory: { type: "string", default: "8G" } },
});
const directory = workDirectory();
const graphs =
  positionals.length > 0
    ? givenGraphs(positionals)
    : await generatedGraphs(directory, undefined, Number(values.scale));

// The simulator loads the modules one by one, which takes longer than the command's start.
const starts = [];
while (starts.length < 5) starts.push(await measure(directory, ourCommand("--help")));
const start = median(starts).seconds;

const gain = (one, many) => `${(one / many).toFixed(2)}×`;
console.log(`${machine()}\n`);
console.log(
  heading(["graph", "one thread", "two, measured", ...CORES.map((cores) => `${cores} cores, estimate`)]),
);
for (const { name, path } of graphs) {
  const measured = async (threads) => {
    const args = [path, "--threads", String(threads), "--memory", values.memory];
    return (await measureOurs(directory, args, join(directory, "ours.tsv"))).seconds;
  };
  const estimated = (cores) =>
    start + Number(execFileSync(process.execPath, [SIMULATOR, path, String(cores), values.memory]));
  const [one, two, virtualOne] = [await measured(1), await measured(2), estimated(1)];
  console.log(
    row([name, seconds(one), gain(one, two), ...CORES.map((cores) => gain(virtualOne, estimated(cores)))]),
  );
}
