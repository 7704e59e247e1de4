// npm run bench -- FILE... --peer COMMAND | npm run -s bench:chart > docs/ratios.svg
//
// Draws the ratios in the benchmark's table.

import { text } from "node:stream/consumers";
import { ratioPlot } from "./plots.js";

const rows = [...(await text(process.stdin)).matchAll(/^\| ([^|]+) \|.*\| ([\d.]+)× \|$/gm)];
process.stdout.write(ratioPlot(rows.map(([, graph, ratio]) => ({ graph, ratio: Number(ratio) }))));
