// What the files of one graph share: its making, and the checks that need all of them.

import { BitrussError, quoted } from "../runtime/errors.js";
import { MIB } from "../runtime/memory/sizes.js";
import type { Run } from "../runtime/run.js";
import { KeptRows } from "../values/kept-rows.js";
import { RowColumn } from "../values/row-column.js";
import type { ColumnOptions, Measured, Reading, Shards } from "./options.js";
import { warn } from "./options.js";

/** What a shard's reading and report keep on the heap until the run ends. */
const SHARD_BYTES = 2048;

/** The date library is loaded only if values are looked at. */
export async function openShards(run: Run, options: ColumnOptions): Promise<Shards> {
  const { decimal, timeFormat, where = [], keep } = options;
  const dialect = { decimal, timeFormat };
  async function measured(column?: string | number): Promise<Measured | undefined> {
    if (column === undefined) return undefined;
    const { ColumnReader } = await import("../values/column-reader.js");
    return { reader: new ColumnReader(String(column), dialect), values: new RowColumn(run) };
  }
  return {
    readings: [],
    baskets: 0,
    numberedNodes: 0,
    dialect,
    nested: new Map(),
    kept: keep === undefined ? undefined : new KeptRows(run, dialect),
    filter:
      where.length > 0 ? new (await import("../values/where/filter.js")).Filter(where, dialect) : undefined,
    times: await measured(options.time),
    ratings: await measured(options.rating),
  };
}

/** Has one file, entry or iterable read, and counts its rows. */
export async function asShard(reading: Reading, read: () => Promise<void>): Promise<void> {
  const before = reading.sink.rows;
  const shards = reading.shards.readings.push(reading);
  reading.run.memory.setAside(MIB * Math.floor((SHARD_BYTES * shards) / MIB), "reading so many files");
  await read();
  reading.report.rows = reading.sink.rows - before;
}

export function closeShards({ filter, nested, readings }: Shards): void {
  const total = (name: "rows" | "filtered"): number =>
    readings.reduce((sum, { report }) => sum + (report[name] ?? 0), 0);
  if (total("rows") + total("filtered") === 0) return;
  for (const [name, found] of nested)
    if (!found) throw new BitrussError("INPUT", `no row has the nested field ${quoted(name)}`);
  filter?.finish();
  if (filter && total("rows") === 0) warn(readings[0], `no row passes --where; ${filter.describeColumns()}`);
}
