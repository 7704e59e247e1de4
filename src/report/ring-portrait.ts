// One ring as the page shows it. Its members come in order of their edges in it, the most first.

import { sortByKey } from "../community/name-groups.js";
import { type EdgeList, SIDES } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { passOver, scanRows } from "../edges/spill.js";
import type { FoundRing } from "../rings/find-rings.js";
import type { MemberStore } from "../rings/member-store.js";
import type { Run } from "../runtime/run.js";
import { Shade, type ShownRing, type ShownSide } from "./data.js";
import { binsOf, type Labelling, shortLabel } from "./portrait.js";

/** Gives each member's vertex its row or column of the matrix, in `binOf`. */
async function showSide(
  run: Run,
  store: MemberStore,
  ring: FoundRing,
  side: number,
  binOf: Int32Array,
  labelling: Labelling,
): Promise<ShownSide> {
  const { memory } = run;
  const [vertices, degrees] = [ring.members[side], ring.memberEdges[side]].map((list) => {
    const array = memory.ints(list.length);
    let at = 0;
    for (const value of store.read(list)) array[at++] = value;
    return array;
  });
  const order = (await run.team.here(sortByKey(memory, degrees))).reverse();
  const bins = binsOf(order.length);
  for (let bin = 0; bin + 1 < bins.length; bin++)
    for (let at = bins[bin]; at < bins[bin + 1]; at++) binOf[vertices[order[at]]] = bin;
  const members = Array.from(order.subarray(0, labelling.members), (at) => ({
    label: shortLabel(labelling, side, vertices[at]),
    degree: degrees[at],
  }));
  memory.free(vertices, degrees, order);
  return { size: order.length, members, bins };
}

export async function ringPortrait(
  run: Run,
  list: EdgeList,
  store: MemberStore,
  ring: FoundRing,
  labelling: Labelling,
): Promise<Omit<ShownRing, "id">> {
  const [rowOf, columnOf] = SIDES.map((side) => run.memory.ints(list[side].codes.length).fill(-1));
  const sides = [
    await showSide(run, store, ring, 0, rowOf, labelling),
    await showSide(run, store, ring, 1, columnOf, labelling),
  ];
  const [height, width] = sides.map(({ bins }) => bins.length - 1);
  const counts = new Int32Array(height * width);
  await run.team.here(
    scanRows(passOver(run, list.spill), (rows) => {
      for (let at = 0; at < rows.length; at += Row.Words) {
        const row = rowOf[rows[at + Row.Upper]];
        if (row >= 0 && columnOf[rows[at + Row.Lower]] >= 0)
          counts[row * width + columnOf[rows[at + Row.Lower]]]++;
      }
    }),
  );
  run.memory.free(rowOf, columnOf);
  const span = (side: number, bin: number): number => sides[side].bins[bin + 1] - sides[side].bins[bin];
  const shades = counts.map((edges, cell) => {
    const pairs = span(0, Math.floor(cell / width)) * span(1, cell % width);
    return edges === 0 ? Shade.Empty : Shade.FirstCharacter + Math.round((Shade.Most * edges) / pairs);
  });
  const { score, expected, edges } = ring;
  return { score, expected, edges, sides, cells: String.fromCharCode(...shades) };
}
