// npm run bench:scaling -- [--only TEXT]
//
// Takes each reader to ten times a usual size in rows, in the length of cells, in columns and in shards, under a cap.
// It fails if the time to read grows much faster than the input, or if a run passes the cap.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { SAVED } from "../test/support/tables.js";
import { workDirectory } from "./graphs.js";
import { heading, machine, measureOurs, mebibytes, row, seconds } from "./measure.js";

const { only } = parseArgs({ options: { only: { type: "string", default: "" } } }).values;
const CAP = 256 * 2 ** 20;
/** For ten times the input. Caches and the collector cost a larger one a little more. */
const MOST_GROWTH = 15;

const range = (length) => [...Array(length).keys()];
const others = (record) => Object.entries(record).slice(2);
const FORMATS = {
  ...SAVED,
  json: (rows) => JSON.stringify(rows),
  hif: (rows) =>
    JSON.stringify({
      incidences: rows.map(({ user, item, ...rest }) => ({ ...rest, node: user, edge: item })),
    }),
  graphml: (rows, types) =>
    `<graphml>${others(types)
      .map(([name]) => `<key id="${name}" for="all"/>`)
      .join("")}<graph>${rows
      .map(
        (each) =>
          `<node id="u${each.user}"/><edge source="u${each.user}" target="v${each.item}">${others(each)
            .map(([name, cell]) => `<data key="${name}">${cell}</data>`)
            .join("")}</edge>\n`,
      )
      .join("")}</graph></graphml>`,
};
/** The layouts that have no further columns. */
const BARE = {
  mtx: (rows) =>
    `%%MatrixMarket matrix coordinate real general\n9999 9999 ${rows.length}\n${rows.map(({ user, item, c0 }) => `${user} ${item} ${c0}\n`).join("")}`,
  pajek: (rows) =>
    `*Vertices 19998 9999\n*Edges\n${rows.map(({ user, item, c0 }) => `${user} ${9999 + item} ${c0}\n`).join("")}`,
  adjacency: (rows) => rows.map(({ user, item }) => `${user} ${item} ${item + 1}\n`).join(""),
  baskets: (rows) => rows.map(({ item }) => `${item} ${item + 1}\n`).join(""),
  matrix: (rows) => `,x,y\n${rows.map(({ c0 }, at) => `u${at},${c0},0\n`).join("")}`,
};
const USUAL = {
  rows: { rows: 20_000, length: 4, columns: 1, shards: 1 },
  length: { rows: 20, length: 20_000, columns: 1, shards: 1 },
  columns: { rows: 200, length: 4, columns: 200, shards: 1 },
  shards: { rows: 5, length: 4, columns: 1, shards: 200 },
};

const directory = workDirectory();
async function timeOf(format, { rows, length, columns, shards }) {
  const names = range(columns).map((column) => `c${column}`);
  const types = {
    user: "integer",
    item: "integer",
    ...Object.fromEntries(names.map((name) => [name, "text"])),
  };
  // Many zeros in a number are what a careless pattern is slowest on.
  const cells = Object.fromEntries(names.map((name) => [name, `1.${"0".repeat(length)}1`]));
  const table = range(rows).map((at) => ({ user: 1 + (at % 9973), item: 1 + ((at * 31) % 9901), ...cells }));
  const bytes = (FORMATS[format] ?? BARE[format])(table, types);
  const folder = join(directory, "shards");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const paths = range(shards).map((shard) => join(folder, String(shard)));
  for (const path of paths) writeFileSync(path, bytes);
  const flags = format in BARE ? ["--from", format] : ["--where", "c0>=1"];
  const args = ["cores", "--alpha", "1", "--keep", "all", "--memory", String(CAP), ...flags, ...paths];
  const { summary, peakBytes } = await measureOurs(directory, args, join(directory, "out.csv"));
  return { time: summary.seconds.total, peakBytes };
}

console.log(`${machine()}; a cap of ${mebibytes(CAP)}\n`);
console.log(heading(["format", "ten times the", "usual", "larger", "growth", "peak"]));
for (const format of Object.keys({ ...FORMATS, ...BARE })) {
  for (const [axis, usual] of Object.entries(USUAL)) {
    if (!`${format} ${axis}`.includes(only) || (axis === "columns" && format in BARE)) continue;
    const [small, large] = [
      await timeOf(format, usual),
      await timeOf(format, { ...usual, [axis]: 10 * usual[axis] }),
    ];
    const growth = large.time / small.time;
    if (growth > MOST_GROWTH || large.peakBytes > CAP) process.exitCode = 1;
    console.log(
      row([
        format,
        axis,
        seconds(small.time),
        seconds(large.time),
        growth.toFixed(1),
        mebibytes(large.peakBytes),
      ]),
    );
  }
}
