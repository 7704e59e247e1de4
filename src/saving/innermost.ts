// The two ways between a side's vertices and their innermost groups. A group's members are those of all groups inside it,
// and so one range.

import type { Hierarchy } from "../community/hierarchy.js";
import { NO_GROUP } from "../community/name-groups.js";
import type { Memory } from "../runtime/memory/memory.js";
import type { Steps } from "../runtime/threads/task.js";
import { inRanges } from "../runtime/threads/task.js";
import { compiled } from "../runtime/wasm/compiled.js";
import { addSupports, endWalk, type Innermost, placeDetails, walkEnds } from "./innermost.loops.js";

const loops = compiled({ walkEnds, endWalk, placeDetails, addSupports });

/** The caller frees them all. */
interface Memberships {
  detailStarts: Int32Array;
  details: Int32Array;
  members: Int32Array;
  /** By group: its range of `members`. */
  from: Int32Array;
  to: Int32Array;
}

/** `sums` are as `sumAtVertices` gives them. */
export function* findInnermost(
  memory: Memory,
  hierarchy: Hierarchy,
  side: number,
  sums: Int32Array,
): Steps<Memberships> {
  const { count, parent, preorder, start, edges, ownEdges } = hierarchy;
  const { ends, marks: latest } = hierarchy.sides[side];
  const [detailStarts, to, from] = [latest.length + 1, count, count].map((length) => memory.zeros(length));
  const byVertex = detailStarts.subarray(1);
  const job: Innermost = {
    preorder,
    start,
    edges,
    ownEdges,
    ends,
    latest,
    byVertex,
    byGroup: to,
    filling: 0,
    details: from,
    members: from,
    rank: 0,
  };
  function* walk(): Steps<void> {
    latest.fill(-1);
    job.rank = 0;
    yield* inRanges(0, ends.length, (first, end) => loops.walkEnds(job, first, end));
    yield* inRanges(0, latest.length, (first, end) => loops.endWalk(job, first, end));
  }
  yield* walk();
  let [words, pairs] = [0, 0];
  yield* inRanges(0, latest.length, (first, end) => {
    words = loops.placeDetails(byVertex, words, first, end);
  });
  for (const group of preorder) {
    from[group] = pairs;
    pairs += to[group];
  }
  to.set(from);
  const [details, members] = [memory.ints(words), memory.ints(pairs)];
  Object.assign(job, { filling: 1, details, members });
  yield* walk();
  yield* inRanges(0, latest.length, (first, end) =>
    loops.addSupports(detailStarts, sums, details, first, end),
  );
  for (let group = count - 1; group >= 0; group--)
    if (parent[group] !== NO_GROUP) to[parent[group]] = Math.max(to[parent[group]], to[group]);
  return { detailStarts, details, members, from, to };
}
