// What lets the page answer for any id, without holding the ids: see `Directory`.

import type { Holders } from "../rings/holders.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { inRanges } from "../runtime/threads/task.js";
import { type Directory, SIGN_BYTES, signOf } from "./data.js";
import type { Labelling } from "./portrait.js";

/** Of both sides together. */
const DIRECTORY_BYTES = 1_400_000;
const VERTEX_BYTES = (4 / 3) * SIGN_BYTES;
/** An entry, beside its signs; and each of its holders. */
const [ENTRY_BYTES, HOLDER_BYTES] = [40, 9];
const KINDS = ["rings", "groups", "log"] as const;

/** A holder is a ring's rank, or the complement of a group's id. */
function* directoryOf(
  holders: Holders,
  label: (vertex: number) => number | string,
  bytes: number,
): Steps<Directory> {
  const { listOf, lists } = holders;
  const sizes = new Int32Array(lists.length);
  for (const list of listOf) sizes[list]++;
  const kindOf = (own: number[]): number => (own.length === 0 ? 2 : own.some((holder) => holder > 0) ? 0 : 1);
  const wanted = [...sizes.keys()]
    .filter((list) => sizes[list] > 0)
    .map((list) => ({ list, own: holders.inList(list) }));
  const taken = new Map<number, { own: number[]; signs: Buffer; filled: number }>();
  let [left, complete] = [bytes, KINDS.length as number];
  for (const { list, own } of wanted.sort((a, b) => kindOf(a.own) - kindOf(b.own))) {
    const cost = VERTEX_BYTES * sizes[list] + ENTRY_BYTES + HOLDER_BYTES * own.length;
    if (cost > left) complete = Math.min(complete, kindOf(own));
    else taken.set(list, { own, signs: Buffer.alloc(SIGN_BYTES * sizes[list]), filled: 0 });
    if (cost <= left) left -= cost;
  }
  yield* inRanges(
    0,
    listOf.length,
    (from, to) => {
      for (let vertex = from; vertex < to; vertex++) {
        const entry = taken.get(listOf[vertex]);
        entry?.signs.set(signOf(String(label(vertex))), SIGN_BYTES * entry.filled++);
      }
    },
    1024,
  );
  return {
    has: KINDS[complete - 1] ?? "some",
    entries: [...taken.values()].map(({ own, signs }) => ({
      rings: own.filter((holder) => holder > 0),
      groups: own.filter((holder) => holder < 0).map((holder) => ~holder),
      signs: signs.toString("base64"),
    })),
  };
}

/** By side. The smaller side may take half of the room, and the other what is left. */
export async function directoriesOf(
  run: Run,
  holders: Holders[],
  { labels }: Labelling,
): Promise<Directory[]> {
  const directories: Directory[] = [];
  const smaller = Number(holders[1].listOf.length < holders[0].listOf.length);
  directories[smaller] = await run.team.here(
    directoryOf(holders[smaller], labels[smaller], DIRECTORY_BYTES / 2),
  );
  const left = DIRECTORY_BYTES - JSON.stringify(directories[smaller]).length;
  directories[1 - smaller] = await run.team.here(
    directoryOf(holders[1 - smaller], labels[1 - smaller], left),
  );
  return directories;
}
