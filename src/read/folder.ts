// A folder of Parquet files, as Spark, DuckDB and pandas write it. A folder inside it named KEY=VALUE, a Hive
// partition, gives its files a column.

import { open, readdir, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { unescape as percentDecoded } from "node:querystring";
import { BitrussError, quoted } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import { isNote, SHOWN_NAMES } from "./containers/entries.js";

interface Part {
  path: string;
  size: number;
  partition: Record<string, string | null>;
}

const HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";

/** Tables whose own log says which of their files count, by a name that only they have. */
const LOGGED_TABLES: [RegExp, string][] = [
  [/^_delta_log$/, "a Delta table, whose files may hold deleted rows"],
  [/\.metadata\.json$|^version-hint\.text$/, "an Iceberg table, whose files may hold deleted rows"],
  [/^\.hoodie$/, "a Hudi table, whose files may hold deleted rows"],
  [/^_spark_metadata$/, "the output of Spark streaming, whose files may hold uncommitted rows"],
  [/^_temporary$/, "the output of a Spark job that has not finished"],
];

/** The names in the folders above, as far as this one may be a part of their table. */
async function namesAbove(folder: string): Promise<string[]> {
  const names: string[] = [];
  const list = (path: string): Promise<string[]> => readdir(path).catch(() => []);
  for (let path = await realpath(folder); /=|^data$/.test(basename(path)); path = dirname(path))
    for (const above of [dirname(path), join(dirname(path), "metadata")])
      names.push((await list(above)).join(sep));
  return names;
}

async function isParquet(path: string): Promise<boolean> {
  if (/\.(parquet|parq|pq)$/i.test(path)) return true;
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(4)).finally(() => file.close());
  return buffer.toString("latin1") === "PAR1";
}

function partitionOf(steps: string[]): Part["partition"] {
  const pairs = steps.filter((step) => step.indexOf("=") > 0).map((step) => step.split("="));
  return Object.fromEntries(
    pairs.map(([key, ...rest]) => [
      percentDecoded(key),
      rest[0] === HIVE_NULL ? null : percentDecoded(rest.join("=")),
    ]),
  );
}

/** In order of their paths. */
export async function partsOf(run: Run, folder: string): Promise<{ parts: Part[]; passedOver: string[] }> {
  const refuse = (reason: string): never => {
    throw new BitrussError("IO", `is a directory, ${reason}`, { file: folder });
  };
  const names = (await readdir(folder, { recursive: true })).sort();
  const steps = [...names, ...(await namesAbove(folder))].flatMap((name) => name.split(sep));
  for (const [mark, table] of LOGGED_TABLES)
    if (steps.some((step) => mark.test(step)))
      refuse(`and is in or has ${table}; export it as Parquet, or name the files to read`);
  const parts: Part[] = [];
  const passedOver: string[] = [];
  for (const name of names) {
    const path = join(folder, name);
    const stats = await stat(path);
    if (stats.isDirectory()) continue;
    // Spark and Hive too pass over what begins with a point or an underscore.
    const isHidden = name.split(sep).some((step) => /^[._][^=]*$/.test(step));
    if (isNote(name) || isHidden || (stats.size === 0 && !name.includes("."))) {
      if (!isNote(name) && stats.size > 0)
        run.warn(`${folder}: ${quoted(name)} was passed over as a hidden file`);
      if (passedOver.length < SHOWN_NAMES) passedOver.push(name);
    } else if (stats.isFile() && (await isParquet(path)))
      parts.push({ path, size: stats.size, partition: partitionOf(name.split(sep).slice(0, -1)) });
    else refuse(`and ${quoted(name)} in it is no Parquet file; name the files to read`);
  }
  return parts.length > 0
    ? { parts, passedOver }
    : refuse("with no Parquet file in it; name the files to read");
}
