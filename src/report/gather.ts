// Gathers the groups and the rings that the page shows, within its size.

import { membersOf } from "../community/choose-groups.js";
import type { Hierarchy } from "../community/hierarchy.js";
import type { EdgeList } from "../edges/edge-sink.js";
import { SIDES } from "../edges/edge-sink.js";
import type { Names } from "../edges/labels/labels.js";
import { labelReader } from "../edges/labels/labels.js";
import { passOver } from "../edges/spill.js";
import { Holders } from "../rings/holders.js";
import { RingRows } from "../rings/inside.js";
import type { RingList } from "../rings/ring.js";
import type { Run } from "../runtime/run.js";
import { unicodeEscape } from "../write/escape.js";
import type { PageData, Roster, Shown, ShownGroup, ShownRing } from "./data.js";
import { ALWAYS_LISTED } from "./data.js";
import { directoriesOf } from "./directory.js";
import { outline } from "./outline.js";
import { type Labelling, markOutsideEdges, type Portrait, portrait } from "./portrait.js";
import { ringPortrait } from "./ring-portrait.js";

/** Of all data; with the script and the rest, the page stays under 5 MB. The groups get what the others leave. */
const PAGE_BYTES = 4_700_000;
const RING_BYTES = 1_000_000;
const ROSTER_BYTES = 700_000;
const MOST_RINGS = 20;
const MOST_MEMBERS = 1000;
export const LABEL_CHARACTERS = 120;
const FEW_ACTS = 30;
const SHRINKING = 0.7;

export type Gathered = Pick<PageData, "groups" | "rings" | "ringCount" | "rosters" | "directories">;

/** In a script element, only `<` could end the data or open a comment. */
export function embedded(value: unknown): string {
  return JSON.stringify(value).replace(/[<\u2028\u2029]/g, unicodeEscape);
}

const bytesOf = (value: unknown): number => Buffer.byteLength(embedded(value));

/** Lists fewer of the members' rows, and then fewer members, until all fit. */
function trim(shown: Pick<Shown, "sides">[], labelling: Labelling, bytes: number, fewest = 0): void {
  const sides = shown.flatMap((each) => each.sides);
  const lists = sides.flatMap(({ members }) => members.flatMap(({ acts }) => (acts ? [acts] : [])));
  let acts = lists.reduce((most, { length }) => Math.max(most, length), 0);
  while ((acts > 0 || labelling.members > fewest) && bytesOf(shown) > bytes) {
    if (acts > FEW_ACTS || labelling.members <= fewest) acts = Math.floor(acts * SHRINKING);
    else labelling.members = Math.max(fewest, Math.floor(labelling.members * SHRINKING));
    for (const list of lists) list.splice(acts);
    for (const side of sides) side.members.splice(labelling.members);
  }
}

/** Groups come first, since their hierarchy must make room for the search for rings. */
export class Gatherer {
  private groups: ShownGroup[] = [];
  /** By side. A holder is a ring's rank, or the complement of a group's id. */
  private readonly holders: Holders[];

  constructor(
    private readonly run: Run,
    private readonly list: EdgeList,
    private readonly names: Names,
  ) {
    this.holders = SIDES.map((side) => new Holders(run.memory, list[side].codes.length));
  }

  async takeGroups(hierarchy: Hierarchy): Promise<void> {
    const { run } = this;
    const [outlined, labelling] = [outline(run, hierarchy), this.labelling()];
    const portraits: Portrait[] = [];
    for (const { id } of outlined) {
      await run.team.breathe();
      for (const [at, side] of hierarchy.sides.entries())
        this.holders[at].add(membersOf(run, hierarchy, side, id), ~id);
    }
    for (const { marks } of hierarchy.sides) marks.fill(-1);
    for (const { id } of outlined) {
      run.meter.written(portraits.length / outlined.length);
      if (portraits.push(await run.team.here(portrait(hierarchy, id, labelling))) % 8 === 0)
        trim(
          portraits.map(({ shown }) => shown),
          labelling,
          PAGE_BYTES,
        );
    }
    await run.team.here(markOutsideEdges(passOver(run, this.list.spill), portraits));
    this.groups = portraits.map(({ shown, cells }, at) => ({
      ...shown,
      ...outlined[at],
      cells: cells.toString("latin1"),
    }));
  }

  async finish(found?: RingList): Promise<Gathered> {
    const { run, groups, holders } = this;
    for (const [at, { members }] of found?.rings.entries() ?? [])
      for (const [side, own] of holders.entries()) own.add(found?.store.read(members[side]) ?? [], at + 1);
    const rest = {
      rings: found && (await this.showRings(found)),
      ringCount: found?.rings.length ?? 0,
      rosters: found ? this.rostersOf(found) : [],
      directories: await directoriesOf(run, holders, this.labelling()),
    };
    trim(groups, this.labelling(), PAGE_BYTES - bytesOf(rest));
    return { groups, ...rest };
  }

  private labelling(): Labelling {
    const labels = SIDES.map((side) => labelReader(this.list[side]));
    return { labels, names: this.names, members: MOST_MEMBERS, characters: LABEL_CHARACTERS };
  }

  private async showRings(found: RingList): Promise<ShownRing[]> {
    const [labelling, rows] = [
      this.labelling(),
      new RingRows(this.run, found.log, found.scales, found.store),
    ];
    const rings: ShownRing[] = [];
    while (rings.length < Math.min(MOST_RINGS, found.rings.length)) {
      rings.push(await ringPortrait(this.run, found, rows, rings.length + 1, labelling));
      trim(rings, labelling, RING_BYTES, ALWAYS_LISTED);
    }
    rows.close();
    return rings;
  }

  /** A ring's is whole, or it is not there. */
  private rostersOf({ rings, store, degrees }: RingList): Roster[] {
    const { labels, names } = this.labelling();
    const rosters: Roster[] = [];
    let left = ROSTER_BYTES;
    for (const { score, members, memberEdges } of rings) {
      const roster: Roster = { score, sides: [[], []] };
      left -= bytesOf(roster);
      for (const [side, rows] of roster.sides.entries()) {
        const edges = store.read(memberEdges[side]);
        for (const vertex of store.read(members[side])) {
          const row: Roster["sides"][0][0] = [
            String(labels[side](vertex)),
            edges.next().value,
            degrees[side][vertex],
          ];
          if (names[side]) row.push(names[side](vertex) ?? "");
          left -= bytesOf(row) + 1;
          if (left < 0) return rosters;
          rows.push(row);
        }
      }
      rosters.push(roster);
    }
    return rosters;
  }
}
