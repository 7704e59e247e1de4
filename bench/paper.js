// npm run bench:paper -- [FILE...] [--out DIR] [--scale S] [--limit SECONDS]
//
// The paper's experiments, on the files given and on two generated graphs: time, support updates and index size by
// algorithm (which covers the batch optimisations), vertex samples, and τ. Writes results.md and SVG plots.
// Times leave out reading and writing. A run is stopped at the limit, and shown as such.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { count } from "../dist/index.js";
import { fingerprint, generatedGraphs, givenGraphs, workDirectory, writeEdges } from "./graphs.js";
import { heading, machine, measureOurs, row } from "./measure.js";
import { barPlot, linePlot } from "./plots.js";

const option = (value) => ({ type: "string", default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { out: option("bench-results"), scale: option("0.1"), limit: option("60") },
});
const ALGORITHMS = ["bit-bs", "bit-bu", "bit-bu+", "bit-bu++", "bit-pc", "auto"];
const directory = workDirectory();
const generated = await generatedGraphs(
  directory,
  ["generated-skewed", "generated-hubs"],
  Number(values.scale),
);
const graphs = [...givenGraphs(positionals), ...generated];
const results = new Map();

async function run(graph, path, algorithm, extra = {}) {
  const output = join(directory, "out.ndjson");
  const args = [
    path,
    "--threads",
    "1",
    "--algorithm",
    algorithm,
    ...(extra.tau ? ["--tau", String(extra.tau)] : []),
  ];
  const { summary } = await measureOurs(directory, args, output, Number(values.limit));
  console.error(graph, algorithm, extra, summary ? "done" : "stopped");
  if (!summary) return { graph, algorithm, ...extra };
  const result = await fingerprint(output);
  const key = `${graph} ${extra.percent ?? 100}`;
  if ((results.get(key) ?? result) !== result)
    throw new Error(`${algorithm} disagrees with the others on ${graph}`);
  results.set(key, result);
  const { count: counting = 0, bound = 0, peel = 0 } = summary.seconds;
  const { supportUpdates: updates, iterations } = summary;
  return {
    graph,
    algorithm,
    ...extra,
    time: counting + bound + peel,
    updates,
    index: summary.peakIndexBytes / 2 ** 20,
    iterations,
  };
}

/** The subgraph induced by a share of the vertices; a smaller sample lies inside a larger one. */
async function* sample(path, percent) {
  const isIn = (label) => {
    let hash = 7;
    for (const character of label)
      hash = Math.imul(hash ^ (hash >>> 15) ^ character.codePointAt(0), 0x2c1b3c6d);
    return (hash >>> 8) % 100 < percent;
  };
  const ids = new Map();
  const id = (label) => ids.get(label) ?? ids.set(label, ids.size).get(label);
  for await (const { u, v } of count(path, { per: "edge" })) {
    if (isIn(`u${u}.`) && isIn(`v${v}.`)) yield { u: id(`u${u}`), v: id(`v${v}`) };
  }
}

const [whole, samples, taus] = [[], [], []];
for (const { name, path } of graphs) {
  for (const algorithm of ALGORITHMS) whole.push(await run(name, path, algorithm));
  const wholeRun = (algorithm) => whole.findLast((each) => each.algorithm === algorithm);
  taus.push({ ...wholeRun("bit-pc"), tau: 0.02 });
  for (const tau of [0.05, 0.1, 0.2, 1]) taus.push(await run(name, path, "bit-pc", { tau }));
  const compared = ["bit-bu", "bit-bu++", "bit-pc"];
  for (const percent of [20, 40, 60, 80]) {
    const sampled = join(directory, "sample.txt");
    await writeEdges(sampled, sample(path, percent));
    for (const algorithm of compared) samples.push(await run(name, sampled, algorithm, { percent }));
  }
  samples.push(...compared.map((algorithm) => ({ ...wholeRun(algorithm), percent: 100 })));
}

/** A row for each graph (and algorithm, if the columns are something else), and a column for each value of `across`. */
function table(title, runs, across, field) {
  const nameOf = (each) => (across === "percent" ? `${each.graph}, ${each.algorithm}` : each.graph);
  const columns = [...new Set(runs.map((each) => each[across]))];
  const cell = (name, column) => {
    const value = runs.find((each) => nameOf(each) === name && each[across] === column)[field];
    return value === undefined ? "stopped" : value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
  };
  const rows = [...new Set(runs.map(nameOf))].map((name) =>
    row([name, ...columns.map((column) => cell(name, column))]),
  );
  return [`## ${title}\n`, heading(["graph", ...columns]), ...rows, ""].join("\n");
}

const byTau = { x: "tau", series: "graph", xLabel: "τ", logX: true };
const files = {
  "results.md": [
    `# The paper's experiments\n\nWritten by \`npm run bench:paper\` on ${machine()}: one thread, single runs, stopped at ${values.limit} s. Times leave out reading and writing.\n`,
    table("Seconds", whole, "algorithm", "time"),
    table("Support updates", whole, "algorithm", "updates"),
    table("Peak index, MiB", whole, "algorithm", "index"),
    table("Seconds by percentage of the vertices", samples, "percent", "time"),
    table("Seconds of bit-pc by τ", taus, "tau", "time"),
    table("Support updates of bit-pc by τ", taus, "tau", "updates"),
  ].join("\n"),
  "time.svg": barPlot(whole, "time", "seconds"),
  "updates.svg": barPlot(whole, "updates", "support updates"),
  "index.svg": barPlot(whole, "index", "peak index, MiB"),
  "batches.svg": barPlot(
    whole.filter((each) => each.algorithm.startsWith("bit-bu")),
    "time",
    "seconds",
  ),
  "samples.svg": linePlot(samples, {
    x: "percent",
    y: "time",
    series: "algorithm",
    xLabel: "% of the vertices",
    yLabel: "seconds",
  }),
  "tau-time.svg": linePlot(taus, { ...byTau, y: "time", yLabel: "seconds" }),
  "tau-updates.svg": linePlot(taus, { ...byTau, y: "updates", yLabel: "support updates" }),
};
mkdirSync(values.out, { recursive: true });
for (const [name, content] of Object.entries(files)) writeFileSync(join(values.out, name), content);
console.log(files["results.md"]);
