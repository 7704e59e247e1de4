// From the forest to groups. A group is known by its level and its best edge, and each edge belongs first to the
// group at its own level. Groups with the same best edge form a chain, each inside the next lower one.

import { hashPair } from "../edges/hash.js";
import { SlotTable } from "../edges/labels/slot-table.js";
import { SEED } from "../edges/seed.js";
import type { Memory } from "../runtime/memory/memory.js";
import { accumulate } from "../runtime/threads/scan.js";
import { inRanges, type Steps } from "../runtime/threads/task.js";
import { climb, Node } from "./forest.loops.js";

export const NO_GROUP = -1;

/** By group, in no particular order. */
export interface Named {
  level: Int32Array;
  parent: Int32Array;
}

/** The ids from 0 to below `keys.length`, by ascending key, and equal keys by id. The caller frees the result. */
export function* sortByKey(memory: Memory, keys: Int32Array): Steps<Int32Array> {
  const cursors = memory.zeros(keys.reduce((most, key) => Math.max(most, key), 0) + 2);
  const sorted = memory.ints(keys.length);
  for (const key of keys) cursors[key + 1]++;
  accumulate(cursors);
  yield* inRanges(0, keys.length, (from, to) => {
    for (let id = from; id < to; id++) sorted[cursors[keys[id]]++] = id;
  });
  memory.free(cursors);
  return sorted;
}

/** Fills `groupOf`, by edge. */
export function* nameGroups(
  memory: Memory,
  forest: Int32Array,
  numbers: Int32Array,
  groupOf: Int32Array,
): Steps<Named> {
  // A slot holds one more than the first edge that was seen of a group.
  const table = new SlotTable(memory);
  const slotOf = (best: number, level: number): number => {
    const { slots } = table;
    const hash = hashPair(best, level, SEED);
    let slot = (hash >>> table.shift) << 1;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      // For one best edge the hash is one to one in the level, and the other way round.
      if (slots[slot] === hash && numbers[slots[slot + 1] - 1] === level) return slot;
    }
    slots[slot] = hash;
    return slot;
  };
  yield* inRanges(0, numbers.length, (from, to) => {
    for (let edge = from; edge < to; edge++) {
      table.reserve(1);
      const slot = slotOf(climb(forest, edge, numbers[edge]), numbers[edge]);
      if (table.slots[slot + 1] === 0) {
        table.slots[slot + 1] = edge + 1;
        groupOf[edge] = table.filled++;
      } else groupOf[edge] = groupOf[table.slots[slot + 1] - 1];
    }
  });

  const groups = table.filled;
  const [level, parent, best, outermost] = [0, 0, 0, 0].map(() => memory.ints(groups));
  for (let slot = 0; slot < table.slots.length; slot += 2) {
    const edge = table.slots[slot + 1] - 1;
    if (edge < 0) continue;
    level[groupOf[edge]] = numbers[edge];
    best[groupOf[edge]] = climb(forest, edge, numbers[edge]);
  }
  const byLevel = yield* sortByKey(memory, level);
  yield* inRanges(0, groups, (from, to) => {
    for (let rank = from; rank < to; rank++) {
      const group = byLevel[groups - 1 - rank];
      const edge = best[group];
      const innermost = groupOf[edge];
      if (group !== innermost) parent[outermost[innermost]] = group;
      outermost[innermost] = group;
      // Unless a lower group of the chain follows, this one lies in the group that its best edge joins.
      const weight = forest[Node.Words * edge + Node.Weight];
      parent[group] =
        weight === 0 ? NO_GROUP : groupOf[table.slots[slotOf(climb(forest, edge, weight), weight) + 1] - 1];
    }
  });
  table.free();
  memory.free(best, outermost, byLevel);
  return { level, parent };
}
