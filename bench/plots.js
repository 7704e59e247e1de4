// SVG plots of the paper's experiments.

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

const COLOURS = ["#4269d0", "#d98a00", "#e0523f", "#3ca951", "#a463f2", "#333333"];

function render(options) {
  const { document } = parseHTML("<html></html>");
  const svg = Plot.plot({
    document,
    width: 760,
    style: { background: "white", color: "#222", fontSize: "11px" },
    ...options,
  });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return `${svg.outerHTML}\n`;
}

const short = (value) =>
  new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 }).format(value);

/** A bar for each algorithm, grouped by graph, on a log axis. */
export function barPlot(runs, field, label) {
  const shown = runs.filter((run) => run[field] > 0);
  const algorithms = [...new Set(shown.map((run) => run.algorithm))];
  const graphs = [...new Set(shown.map((run) => run.graph))];
  const least = Math.min(...shown.map((run) => run[field])) / 2;
  const at = { y: "algorithm", fy: "graph" };
  return render({
    height: 60 + graphs.length * (15 * algorithms.length + 12),
    marginLeft: 70,
    marginRight: 150,
    x: { type: "log", label, grid: true, insetRight: 40 },
    y: { domain: algorithms, label: null },
    fy: { domain: graphs, label: null },
    color: { domain: algorithms, range: COLOURS },
    marks: [
      Plot.barX(shown, { ...at, x1: least, x2: field, fill: "algorithm" }),
      Plot.text(shown, { ...at, x: field, text: (run) => short(run[field]), dx: 4, textAnchor: "start" }),
    ],
  });
}

/** A line for each value of `series`, named at its end; one panel for each graph if the series are algorithms. */
export function linePlot(runs, { x, y, series, xLabel, yLabel, logX }) {
  const shown = runs.filter((run) => run[y] > 0);
  const at = { x, y, z: series, ...(series === "graph" ? {} : { fy: "graph" }) };
  const panels = series === "graph" ? 1.6 : new Set(shown.map((run) => run.graph)).size;
  return render({
    height: 50 + 170 * panels,
    marginLeft: 55,
    marginRight: 190,
    x: {
      type: logX ? "log" : "linear",
      label: xLabel,
      ticks: [...new Set(shown.map((run) => run[x]))],
      tickFormat: String,
    },
    y: { type: "log", label: yLabel, grid: true },
    fy: { label: null, tickPadding: 62 },
    color: { range: COLOURS },
    marks: [
      Plot.line(shown, { ...at, stroke: series, marker: "circle" }),
      Plot.text(shown, Plot.selectLast({ ...at, text: series, fill: series, dx: 7, textAnchor: "start" })),
    ],
  });
}

/** A bar for each graph, from 1 on a log axis. */
export function ratioPlot(rows) {
  const at = { y: "graph", sort: { y: "x" } };
  return render({
    width: 560,
    height: 50 + 22 * rows.length,
    marginLeft: 100,
    x: { type: "log", label: "the peer's time over ours", grid: true, insetRight: 40 },
    y: { label: null },
    marks: [
      Plot.barX(rows, { y: "graph", x1: 1, x2: "ratio", fill: COLOURS[0] }),
      Plot.text(rows, {
        ...at,
        x: "ratio",
        text: ({ ratio }) => `${ratio.toFixed(1)}×`,
        dx: 4,
        textAnchor: "start",
      }),
    ],
  });
}
