// From input to a saved graph: decompose, group, and write it all.

import { sumAtVertices } from "../../src/butterfly/per-vertex.js";
import { findGroups } from "../../src/community/find-groups.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import type { Input } from "../../src/read/source.js";
import { flagOf } from "../../src/runtime/errors.js";
import type { StoredList } from "../../src/runtime/list-store.js";
import { ListStore } from "../../src/runtime/list-store.js";
import type { Run } from "../../src/runtime/run.js";
import { savedBytes } from "../../src/saving/save.js";
import type { Table } from "../../src/write/table.js";
import { inBatches } from "../../src/write/table.js";
import { ASK_CHECKS } from "../shared/asked.js";
import { decomposed } from "../shared/decomposed.js";
import { GROUPING_NEEDS } from "../shared/group.js";
import { load } from "../shared/load.js";
import type { EngineOptions, GraphOptions } from "../shared/options.js";
import { refuseIf } from "../shared/options.js";
import type { Outcome } from "../shared/results.js";
import type { Summary } from "../shared/summary.js";
import { graphSummary, summaryOf } from "../shared/summary.js";

/** What makes a result less than the whole graph, or adds to it what the file has no place for. */
const MISFITS = ["minK", "support", "keep", "order", "rawLabels", ...Object.keys(ASK_CHECKS)];

export async function save(
  run: Run,
  input: Input,
  options: GraphOptions & EngineOptions,
): Promise<Outcome<Summary>> {
  const { memory, meter } = run;
  const [misfit] = Object.entries(options).find(([name, value]) => MISFITS.includes(name) && value) ?? [];
  refuseIf(
    misfit,
    `a saved graph is whole, and has only edges and their numbers; give ${flagOf(misfit ?? "")} when you ask it`,
  );
  const loaded = await load(run, input, options, {
    ...GROUPING_NEEDS,
    numbers: "saved",
  });
  const store = new ListStore(run);
  const sums: StoredList[] = [];
  async function sumUp(supports: Int32Array): Promise<void> {
    for (const [side, name] of SIDES.entries()) {
      const own = memory.ints(2 * loaded.list[name].codes.length);
      await sumAtVertices(run, loaded.list.spill, side, supports, own);
      sums.push(store.put(own));
      memory.free(own);
    }
  }
  const { list, graph, numbers, finish } = await decomposed(run, loaded, options, sumUp);
  const figures = (await finish()) as Summary;
  meter.enter("group");
  const hierarchy = await findGroups(run, list, graph, numbers, 1);
  meter.enter("write");
  const { edges, upper, lower } = graphSummary(loaded);
  const table: Table = {
    columns: [],
    rows: () => inBatches(run, []),
    saved: () => savedBytes(run, { ...figures, list, hierarchy, sums, store }),
    written: async () => ({ rows: edges, edges, upper, lower }),
  };
  return { table, summarize: async () => summaryOf(run, loaded, figures) };
}
