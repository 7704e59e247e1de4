// Names beside ids. A table of them is read as a graph would be, from ids to names, and so in any format.

import { existsSync } from "node:fs";
import { SIDES } from "../../src/edges/edge-sink.js";
import { indexLabels, vertexFinder } from "../../src/edges/labels/label-index.js";
import type { Namer, Names } from "../../src/edges/labels/labels.js";
import { LabelText, labelReader } from "../../src/edges/labels/labels.js";
import { Row } from "../../src/edges/row.js";
import { passOver, scanRows } from "../../src/edges/spill.js";
import { freeSpill } from "../../src/edges/subset.js";
import { isPosition } from "../../src/read/columns/columns.js";
import type { Ingested } from "../../src/read/ingest.js";
import { ingest } from "../../src/read/ingest.js";
import type { ReadOptions } from "../../src/read/options.js";
import type { Input } from "../../src/read/source.js";
import { sourcesOf } from "../../src/read/source.js";
import { BitrussError } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import type { Checks } from "./options.js";
import { text } from "./options.js";

export interface NameOptions {
  /** A table of ids and names: a file, or an entry of the input's archive. `FILE:ID,NAME` chooses its columns. */
  upperNames?: string;
  lowerNames?: string;
}

const TABLE = text("a file, or FILE:ID,NAME");
export const NAME_CHECKS: Checks<NameOptions> = { upperNames: TABLE, lowerNames: TABLE };

export function hasNames({ upperNames, lowerNames }: NameOptions): boolean {
  return (upperNames ?? lowerNames) !== undefined;
}

const AS_TEXT = { ids: "text", floatIds: "keep", missing: "skip", split: false } as const;

/** Where the table is. A file whose whole name is given has no columns after it. */
function placeOf(
  spec: string,
  input: Input,
  { inputs }: Ingested,
): { file: Input; entry?: string; columns?: [string, string] } {
  const colon = existsSync(spec) ? -1 : spec.lastIndexOf(":");
  const columns = colon > 0 ? spec.slice(colon + 1).split(",") : [];
  const file = columns.length === 2 ? spec.slice(0, colon) : spec;
  const [archive] = [input].flat();
  const inArchive =
    !existsSync(file) &&
    inputs[0].entry !== undefined &&
    (typeof archive === "string" || archive instanceof URL);
  return {
    ...(inArchive ? { file: archive, entry: file } : { file }),
    columns: columns.length === 2 ? [columns[0], columns[1]] : undefined,
  };
}

/** Of two names for one id, the first counts. */
async function readNames(
  run: Run,
  side: "upper" | "lower",
  input: Input,
  graph: Ingested,
  options: NameOptions & ReadOptions,
): Promise<Namer> {
  const { memory, team } = run;
  const spec = options[`${side}Names`] as string;
  const { file, entry, columns = [1, 2] } = placeOf(spec, input, graph);
  // A header that is read as a row names no vertex, so there is no need to tell.
  const header = columns.every(isPosition) ? false : undefined;
  const how = { entry, columns, header, encoding: options.encoding, ...AS_TEXT };
  const { list: table } = await (await ingest(run, await sourcesOf(run, file), how, false))();
  const labels = graph.list[side];
  const nameAt = memory.ints(labels.codes.length, "high").fill(-1);
  const index = await team.here(indexLabels(memory, labels));
  const [find, id] = [vertexFinder(labels, index), new LabelText(table.upper.pages)];
  let named = false;
  await team.here(
    scanRows(passOver(run, table.spill), (rows) => {
      for (let at = 0; at < rows.length; at += Row.Words) {
        id.spell(table.upper.codes[rows[at + Row.Upper]]);
        const vertex = find(id);
        if (vertex >= 0 && nameAt[vertex] < 0) nameAt[vertex] = rows[at + Row.Lower];
        named ||= vertex >= 0;
      }
    }),
  );
  memory.free(index.buckets, index.vertices);
  freeSpill(run, table.spill);
  if (!named && labels.codes.length > 0)
    throw new BitrussError(
      "INPUT",
      `none of its ids is on the ${side} side; choose its columns with --${side}-names FILE:ID,NAME`,
      { file: spec },
    );
  const read = labelReader(table.lower);
  return (vertex) => (nameAt[vertex] < 0 ? null : String(read(nameAt[vertex])));
}

/** By side. */
export async function loadNames(
  run: Run,
  input: Input,
  graph: Ingested,
  options: NameOptions & ReadOptions,
): Promise<Names> {
  const names: Names = [];
  for (const [at, side] of SIDES.entries())
    if (options[`${side}Names`] !== undefined) names[at] = await readNames(run, side, input, graph, options);
  return names;
}
