// From input to the hierarchy of groups, which `communities` and `report` share.

import { engineBytes } from "../../src/bitruss/engine.js";
import { findGroups, groupingBytes, hierarchyBytes } from "../../src/community/find-groups.js";
import type { Hierarchy } from "../../src/community/hierarchy.js";
import { isPossible } from "../../src/community/hierarchy.js";
import { notWhole } from "../../src/community/name-groups.js";
import type { Input } from "../../src/read/source.js";
import { placed } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import { ROW_GARBAGE_BYTES } from "../../src/write/table.js";
import type { Wants } from "./load.js";
import { type Loaded, load } from "./load.js";
import type { Options } from "./options.js";
import { levelsOf, solve } from "./solve.js";
import { type GroupSummary, graphSummary, runSummary } from "./summary.js";

export function loadForGroups(run: Run, input: Input, options: Options, wants: Wants = {}): Promise<Loaded> {
  run.memory.setAside(ROW_GARBAGE_BYTES, "listing groups");
  return load(run, input, options, {
    bytes: (size, { numbered, onDisk }) =>
      Math.max(groupingBytes(size, onDisk), numbered ? 0 : engineBytes(size, onDisk)),
    furtherBytes: hierarchyBytes,
    numbers: true,
    ...wants,
  });
}

/** Decomposes only if the input was no finished decomposition. */
export async function group(
  run: Run,
  loaded: Loaded,
  options: Options,
): Promise<{ hierarchy: Hierarchy; summary(): GroupSummary }> {
  const { list, graph, bounds: numbers, inputs } = loaded;
  const place = { file: inputs[0].file };
  if (loaded.contradiction) throw placed(notWhole(), place);
  const solved = loaded.numbered
    ? { ...graphSummary(loaded), ...(await levelsOf(run, loaded, options.minK)) }
    : await (await solve(run, loaded, options)).finish();
  const hierarchy = await findGroups(run, list, graph, numbers, Math.max(1, options.minK ?? 0)).catch(
    (error) => {
      throw placed(error, place);
    },
  );
  if (!isPossible(hierarchy)) throw placed(notWhole(), place);
  run.meter.enter("write");
  return { hierarchy, summary: () => ({ ...solved, groups: hierarchy.count, ...runSummary(run, loaded) }) };
}
