// From input to the hierarchy of groups, which `communities` and `report` share.

import { engineBytes } from "../../src/bitruss/engine.js";
import { findGroups, groupingBytes, hierarchyBytes } from "../../src/community/find-groups.js";
import type { Hierarchy } from "../../src/community/hierarchy.js";
import type { Input } from "../../src/read/source.js";
import type { Run } from "../../src/runtime/run.js";
import { ROW_GARBAGE_BYTES } from "../../src/write/table.js";
import { decomposed } from "./decomposed.js";
import type { Needs } from "./load.js";
import { type Loaded, load, type Wants } from "./load.js";
import type { EngineOptions, GraphOptions, NumbersOptions } from "./options.js";
import type { Figures } from "./summary.js";

/** Of a job that decomposes and then finds the groups. */
export const GROUPING_NEEDS: Needs = {
  bytes: (size, onDisk) => Math.max(groupingBytes(size, onDisk), engineBytes(size, onDisk)),
  furtherBytes: hierarchyBytes,
};

export function loadForGroups(
  run: Run,
  input: Input,
  options: GraphOptions & NumbersOptions,
  wants: Wants = {},
): Promise<Loaded> {
  run.memory.setAside(ROW_GARBAGE_BYTES, "listing groups");
  return load(run, input, options, {
    ...GROUPING_NEEDS,
    numbers: !options.recompute,
    ...wants,
  });
}

export async function group(
  run: Run,
  loaded: Loaded,
  options: EngineOptions,
): Promise<{ hierarchy: Hierarchy; figures: Figures & { groups: number } }> {
  const { list, graph, numbers, finish } = await decomposed(run, loaded, options);
  const figures = await finish();
  run.meter.enter("group");
  const hierarchy = await findGroups(run, list, graph, numbers, Math.max(1, options.minK ?? 0));
  run.meter.enter("write");
  return { hierarchy, figures: { ...figures, groups: hierarchy.count } };
}
