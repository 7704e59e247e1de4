// The middle of a counting sort that threads share. Each has counted its own part of the items by key; these
// counts become the places where it writes them, so that no two threads write to one place.

import { inRanges, type Steps } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { placeKeys } from "./cursors.loops.js";

const loops = compiled({ placeKeys });

/** Fills `starts` with each key's first place, and then the total, which it returns. */
export function* countsToCursors(counts: Int32Array[], starts: Int32Array): Steps<number> {
  let total = 0;
  const keys = counts[0].length;
  yield* inRanges(0, keys, (from, to) => {
    total = loops.placeKeys(counts, starts, from, to, total);
  });
  starts[keys] = total;
  return total;
}

/**
 * The items that are `part`'s own, when `parts` threads split `items` evenly. It begins at an even one, since shared
 * memory is copied byte by byte unless it is aligned to 8.
 */
export function ownRange(items: number, part: number, parts: number): [from: number, to: number] {
  const share = 2 * Math.ceil(items / (2 * parts));
  return [Math.min(items, share * part), Math.min(items, share * (part + 1))];
}
