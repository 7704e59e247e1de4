import { butterfliesAt, sumAtVertices } from "../src/butterfly/per-vertex.js";
import { countBytes, countGraph } from "../src/butterfly/tighten.js";
import { SIDES } from "../src/edges/edge-sink.js";
import { labelReader } from "../src/edges/labels/labels.js";
import { freeLists } from "../src/graph/list-file.js";
import type { Input } from "../src/read/source.js";
import { BitrussError } from "../src/runtime/errors.js";
import type { Run } from "../src/runtime/run.js";
import { peelTips, TIP_BYTES_PER_VERTEX } from "../src/tips/tips.js";
import { TEXT } from "../src/values/types.js";
import {
  type Cell,
  inBatches,
  integerColumns,
  labelType,
  type OutputFormat,
  ROW_GARBAGE_BYTES,
} from "../src/write/table.js";
import { load } from "./shared/load.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import type { RowOptions } from "./shared/options.js";
import { type Checks, checkOptions, oneOf, ROW_CHECKS } from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import { type CountSummary, summaryOf, totalsOf } from "./shared/summary.js";

export interface TipsOptions extends RowOptions, NameOptions {
  /** Default: `"upper"`. */
  side?: "upper" | "lower";
}

const CHECKS: Checks<TipsOptions> = { ...ROW_CHECKS, ...NAME_CHECKS, side: oneOf(...SIDES) };

export interface Tip {
  id: number | string;
  /** With a table of names; null if it lacks the vertex. */
  name?: string | null;
  tip: number;
}

async function work(
  run: Run,
  input: Input,
  options: TipsOptions,
  format?: OutputFormat,
): Promise<Outcome<CountSummary>> {
  const { memory } = run;
  const { side = "upper" } = options;
  memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await load(run, input, options, {
    bytes: countBytes,
    furtherBytes: ({ vertices }) => TIP_BYTES_PER_VERTEX * vertices,
    format,
  });
  const { list, graph, bounds: supports } = loaded;
  run.meter.enter("count");
  const totals = totalsOf(await countGraph(run, graph, supports));
  freeLists(run, graph);
  const { length } = list[side].codes;
  const [tips, sums] = [memory.reals(length, "high"), memory.ints(2 * length)];
  await sumAtVertices(run, list.spill, SIDES.indexOf(side), supports, sums);
  for (let vertex = 0; vertex < length; vertex++) {
    const butterflies = butterfliesAt(sums, vertex);
    if (typeof butterflies === "bigint")
      throw new BitrussError(
        "LIMIT",
        "a vertex is in more butterflies than the limit of 2^53 for tip numbers",
      );
    tips[vertex] = butterflies;
  }
  memory.free(sums, supports);
  run.meter.enter("peel");
  await peelTips(run, list, SIDES.indexOf(side), tips);

  run.meter.enter("write");
  const label = labelReader(list[side]);
  const nameOf = loaded.names[SIDES.indexOf(side)];
  function* rows(): Generator<Cell[]> {
    for (let vertex = 0; vertex < length; vertex++)
      yield [label(vertex), ...(nameOf ? [nameOf(vertex)] : []), tips[vertex]];
  }
  return {
    table: {
      columns: [
        { name: "id", type: labelType(list[side]) },
        ...(nameOf ? [{ name: "name", type: TEXT }] : []),
        ...integerColumns("tip"),
      ],
      rows: () => inBatches(run, rows()),
    },
    summarize: async () => summaryOf(run, loaded, totals),
  };
}

/**
 * The tip number of each vertex of one side: the largest k such that it lies in a subgraph, made of some vertices of
 * its side and all of the other, in which each of those is in at least k butterflies.
 */
export function tips(input: Input, options: TipsOptions = {}): Results<Tip, CountSummary> {
  checkOptions("tips", options, CHECKS);
  return new Job(options, (run, format) => work(run, input, options, format));
}
