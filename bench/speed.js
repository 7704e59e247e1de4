// npm run bench -- [FILE...] [--peer 'COMMAND {input} {output}'] [--runs N] [--scale S] [--threads N] [--memory SIZE]
//
// Whole-process time, time by phase and peak memory. A peer runs turn by turn with us, on the same file, and must
// write a line "u v k" for each edge, in any order. Node.js's own start, which is part of our time, is then timed too.

import { join } from "node:path";
import { parseArgs } from "node:util";
import { fingerprint, generatedGraphs, givenGraphs, workDirectory } from "./graphs.js";
import { heading, machine, measure, measureOurs, mebibytes, median, row, seconds } from "./measure.js";

const text = { type: "string" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peer: text, runs: text, scale: text, threads: text, memory: text },
});
const flags = ["threads", "memory"].flatMap((name) => (values[name] ? [`--${name}`, values[name]] : []));
const directory = workDirectory();
const graphs =
  positionals.length > 0
    ? givenGraphs(positionals)
    : await generatedGraphs(directory, undefined, Number(values.scale ?? 1));
const [ourOutput, peerOutput] = ["ours.ndjson", "peer.txt"].map((name) => join(directory, name));

function peerCommand(input) {
  const words = values.peer.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));
  const needsShell = words.some((word) => /^[<>|;&]/.test(word));
  if (needsShell)
    return [
      "sh",
      "-c",
      values.peer.replaceAll("{input}", '"$1"').replaceAll("{output}", '"$2"'),
      "sh",
      input,
      peerOutput,
    ];
  return words.map((word) => word.replaceAll("{input}", input).replaceAll("{output}", peerOutput));
}

const PHASES = ["read", "graph", "count", "bound", "peel", "write"];
console.log(`${machine()}\n`);
console.log(
  heading([
    "graph",
    "edges",
    "time",
    "peak",
    ...PHASES,
    ...(values.peer ? ["Node.js alone", "peer", "peer's peak", "ratio"] : []),
  ]),
);
const ratios = [];
for (const { name, path } of graphs) {
  const [ours, bare, theirs] = [[], [], []];
  for (let run = 0; run < Number(values.runs ?? 1); run++) {
    ours.push(await measureOurs(directory, [path, ...flags], ourOutput));
    if (!values.peer) continue;
    bare.push(await measure(directory, [process.execPath, "-e", "0"]));
    theirs.push(await measure(directory, peerCommand(path)));
  }
  const { summary, ...we } = median(ours);
  const cells = [name, summary.edges.toLocaleString("en-US"), seconds(we.seconds), mebibytes(we.peakBytes)];
  cells.push(...PHASES.map((phase) => (summary.seconds[phase] ?? 0).toFixed(2)));
  if (values.peer) {
    const peer = median(theirs);
    const agree = (await fingerprint(ourOutput)) === (await fingerprint(peerOutput));
    if (agree) ratios.push(peer.seconds / we.seconds);
    else process.exitCode = 1;
    cells.push(
      seconds(median(bare).seconds),
      seconds(peer.seconds),
      mebibytes(peer.peakBytes),
      agree ? `${ratios.at(-1).toFixed(2)}×` : "RESULTS DIFFER",
    );
  }
  console.log(row(cells));
}
if (ratios.length === graphs.length) {
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const middle = ratios.sort((a, b) => a - b).slice((ratios.length - 1) >> 1, (ratios.length >> 1) + 1);
  const [lowest, typical] = [ratios[0], (middle[0] + middle.at(-1)) / 2].map((ratio) => ratio.toFixed(2));
  console.log(
    `\nThe results agree. Ratios: lowest ${lowest}×, median ${typical}×, geometric mean ${mean.toFixed(2)}×`,
  );
}
