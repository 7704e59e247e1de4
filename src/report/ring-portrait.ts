// One ring as the page shows it. Its members come in order of their edges in it, the most first.

import { sortByKey } from "../community/name-groups.js";
import type { Scales } from "../rings/events.js";
import { wayOf } from "../rings/events.js";
import type { RingRows } from "../rings/inside.js";
import type { FoundRing, RingList } from "../rings/ring.js";
import { lowerBound } from "../runtime/lower-bound.js";
import type { Run } from "../runtime/run.js";
import { inRanges } from "../runtime/threads/task.js";
import type { Act } from "./data.js";
import { ALWAYS_LISTED, type Member, memberText, Shade, type ShownRing, type ShownSide } from "./data.js";
import { binsOf, type Labelling, shortMember } from "./portrait.js";

const TIMELINE_STEPS = 60;
/** Rows of a ring's members that are listed, inside it and outside it; and the most of those for one member. */
const ACTS = { inside: 6000, outside: 2000, each: 200 };

interface Ordered {
  shown: ShownSide;
  /** By place among the ring's members: the place in the page's order. */
  ranks: Int32Array;
  devoted: number;
}

async function orderSide(
  run: Run,
  { store, degrees }: RingList,
  ring: FoundRing,
  side: number,
  labelling: Labelling,
): Promise<Ordered> {
  const { memory } = run;
  const [vertices, edges] = [ring.members[side], ring.memberEdges[side]].map((list) => store.load(list));
  const order = (await run.team.here(sortByKey(memory, edges))).reverse();
  const members = Array.from(
    order.subarray(0, labelling.members),
    (at): Member => ({
      ...shortMember(labelling, side, vertices[at]),
      degree: edges[at],
      total: degrees[side][vertices[at]],
      acts: [],
      rows: 0,
    }),
  );
  const devoted = vertices.reduce((sum, vertex, at) => sum + Number(degrees[side][vertex] === edges[at]), 0);
  const ranks = vertices;
  for (const [rank, at] of order.entries()) ranks[at] = rank;
  memory.free(edges, order);
  return { shown: { size: ranks.length, members, bins: binsOf(ranks.length) }, ranks, devoted };
}

/** It has as much time before and after the ring as is needed to see what is usual for its items. */
function emptyTimeline({ when }: FoundRing, { clock }: Scales): ShownRing["timeline"] {
  if (!when || !clock) return undefined;
  const margin = Math.max(5 * when.window, (when.to - when.from) / 2);
  const from = Math.max(clock.origin, when.from - margin);
  const to = Math.min(clock.origin + clock.tick * (clock.span + 1), when.to + margin);
  const grain = clock.tick * clock.step;
  const step = grain * Math.ceil((to - from) / grain / TIMELINE_STEPS);
  const [own, others] = [0, 0].map(() => Array<number>(Math.floor((to - from) / step) + 1).fill(0));
  return { from, step, own, others };
}

/** Returns what notes a row for the member at one of its ends. */
function actLister(
  sides: Ordered[],
  { places, log }: RingRows,
  labelling: Labelling,
): (side: number, ends: number[], row: number, inside: boolean) => void {
  const listed = sides.map(({ shown }) => shown.members.map(() => [0, 0]));
  const room = sides.map(({ shown }) =>
    [ACTS.outside, ACTS.inside].map((all) => Math.min(ACTS.each, Math.ceil(all / 2 / shown.members.length))),
  );
  const rankOf = (side: number, vertex: number): number =>
    sides[side].ranks[places[side][vertex]] ?? Number.NaN;
  return (side, ends, row, inside) => {
    const [rank, kind] = [rankOf(side, ends[side]), inside ? 1 : 0] as const;
    const member = sides[side].shown.members[rank];
    if (!member) return;
    (member.rows as number)++;
    if (listed[side][rank][kind]++ >= room[side][kind]) return;
    const other = rankOf(1 - side, ends[1 - side]);
    const named =
      other < ALWAYS_LISTED ? other : memberText(shortMember(labelling, 1 - side, ends[1 - side]));
    const values = log.times || log.ratings ? [log.times?.at(2 * row), log.ratings?.at(row)] : [];
    member.acts?.push([named, kind, ...values] as Act);
  };
}

async function shadesOf(run: Run, rows: RingRows, sides: Ordered[]): Promise<string> {
  const bins = sides.map(({ shown }) => Int32Array.from(shown.bins));
  const binOf = (side: number, vertex: number): number =>
    lowerBound(bins[side], sides[side].ranks[rows.places[side][vertex]] + 1, 0, bins[side].length) - 1;
  const width = bins[1].length - 1;
  const counts = new Int32Array((bins[0].length - 1) * width);
  const pairs = await run.team.here(rows.pairs());
  await run.team.here(
    inRanges(0, pairs.length / 2, (from, to) => {
      for (let at = 2 * from; at < 2 * to; at += 2)
        if (pairs[at] !== pairs[at - 2] || pairs[at + 1] !== pairs[at - 1])
          counts[binOf(0, pairs[at + 1]) * width + binOf(1, pairs[at])]++;
    }),
  );
  run.memory.free(pairs);
  const span = (side: number, bin: number): number => bins[side][bin + 1] - bins[side][bin];
  const shades = counts.map((edges, cell) => {
    const all = span(0, Math.floor(cell / width)) * span(1, cell % width);
    return edges === 0 ? Shade.Empty : Shade.FirstCharacter + Math.round((Shade.Most * edges) / all);
  });
  return String.fromCharCode(...shades);
}

export async function ringPortrait(
  run: Run,
  found: RingList,
  rows: RingRows,
  rank: number,
  labelling: Labelling,
): Promise<ShownRing> {
  const ring = found.rings[rank - 1];
  const { times, ratings } = found.log;
  const sides = [
    await orderSide(run, found, ring, 0, labelling),
    await orderSide(run, found, ring, 1, labelling),
  ];
  rows.choose(ring);
  const [timeline, noteAct] = [emptyTimeline(ring, found.scales), actLister(sides, rows, labelling)];
  const { scale } = found.scales;
  const ways = [0, 0, 0];
  let [sum, rated] = [0, 0];
  await run.team.here(
    rows.scan((upper, lower, row, inside) => {
      for (const side of [0, 1]) noteAct(side, [upper, lower], row, inside);
      if (rows.places[1][lower] < 0) return;
      if (timeline && times) {
        const step = Math.floor((times.at(2 * row) - timeline.from) / timeline.step);
        if (step in timeline.own) timeline[inside ? "own" : "others"][step]++;
      }
      if (inside) ways[wayOf(found.log, scale, row)]++;
      const rating = ratings && !inside ? ratings.at(row) : Number.NaN;
      if (!Number.isNaN(rating)) [sum, rated] = [sum + rating, rated + 1];
    }),
  );
  const cells = await shadesOf(run, rows, sides);
  run.memory.free(...sides.map(({ ranks }) => ranks));
  for (const { acts } of sides.flatMap(({ shown }) => shown.members))
    acts?.sort((a, b) => b[1] - a[1] || (a[2] ?? 0) - (b[2] ?? 0));
  const { score, expected, edges, when, meanRating } = ring;
  return {
    ...{ id: rank, score, expected, edges, when, timeline, cells },
    devoted: sides[0].devoted,
    ratings: scale && { own: meanRating as number, others: rated > 0 ? sum / rated : undefined, ways, scale },
    sides: sides.map(({ shown }) => shown),
  };
}
