// A folder of Parquet files, as Spark, DuckDB and pandas write it. A folder inside it named KEY=VALUE, a Hive
// partition, gives its files a column.

import { readdir, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { unescape as percentDecoded } from "node:querystring";
import { BitrussError, quoted } from "../runtime/errors.js";
import { Standing, standingOf } from "./containers/entries.js";

interface Part {
  path: string;
  partition: Record<string, string | null>;
}

const HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";

/** In order of their paths. Hidden files, and those of the writer's own such as _SUCCESS, are passed over. */
export async function partsOf(folder: string): Promise<Part[]> {
  const refuse = (reason: string): never => {
    throw new BitrussError("IO", `is a directory, ${reason}`, { file: folder });
  };
  const names = (await readdir(folder, { recursive: true })).sort();
  if (names.includes("_delta_log"))
    refuse("and a Delta table, whose files may hold deleted rows; export it as Parquet");
  const parts: Part[] = [];
  for (const name of names) {
    const steps = name.split(sep);
    const path = join(folder, name);
    if (
      steps.some((step) => /^[._][^=]*$/.test(step)) ||
      standingOf(name) === Standing.None ||
      (await stat(path)).isDirectory()
    )
      continue;
    if (!/\.(parquet|parq|pq)$|^\d+_\d+$/i.test(steps.at(-1) as string))
      refuse(`and ${quoted(name)} in it is no Parquet file; name the files to read`);
    const pairs = steps
      .slice(0, -1)
      .map((step) => /^([^=]+)=(.*)$/s.exec(step))
      .filter((pair) => pair !== null);
    parts.push({
      path,
      partition: Object.fromEntries(
        pairs.map(([, key, value]) => [
          percentDecoded(key),
          value === HIVE_NULL ? null : percentDecoded(value),
        ]),
      ),
    });
  }
  return parts.length > 0 ? parts : refuse("with no Parquet file in it; name the files to read");
}
