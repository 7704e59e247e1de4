// Gathers what the page shows, within its size.

import { basename } from "node:path";
import type { Hierarchy } from "../community/hierarchy.js";
import { type EdgeList, SIDES } from "../edges/edge-sink.js";
import { labelReader } from "../edges/labels/labels.js";
import { passOver } from "../edges/spill.js";
import type { Ingested } from "../read/ingest.js";
import type { ReadOptions } from "../read/options.js";
import type { FoundRing } from "../rings/find-rings.js";
import type { MemberStore } from "../rings/member-store.js";
import type { Run } from "../runtime/run.js";
import { unicodeEscape } from "../write/escape.js";
import { type PageData, type Shown, type ShownGroup, type ShownRing, shellWord } from "./data.js";
import { outline } from "./outline.js";
import { type Labelling, markOutsideEdges, type Portrait, portrait } from "./portrait.js";
import { ringPortrait } from "./ring-portrait.js";

interface Headline {
  edges: number;
  upper: number;
  lower: number;
  butterflies?: number | bigint;
  groups: number;
  maxBitruss: number;
  histogram: Record<number, number>;
}

interface PageOptions extends ReadOptions {
  title?: string;
  minK?: number;
}

/** For all groups together, and all rings; with the script and the rest, the page stays under 5 MB. */
const GROUP_BYTES = 3_600_000;
const RING_BYTES = 800_000;
export const MOST_RINGS = 20;
const MOST_MEMBERS = 1000;
const LABEL_CHARACTERS = 120;
const BINS_PER_DOUBLING = 12;
const READING_FLAGS = [
  "columns",
  "where",
  "entry",
  "from",
  "delimiter",
  "encoding",
  "comment",
  "split",
  "header",
  "trim",
  "timeFormat",
  "decimal",
  "missing",
  "ids",
  "floatIds",
  "quotes",
  "ragged",
  "rowLabels",
  "nodeLabels",
] as const;

/** In a script element, only `<` could end the data or open a comment. */
export function embedded(value: unknown): string {
  return JSON.stringify(value).replace(/[<\u2028\u2029]/g, unicodeEscape);
}

function whole(value: number | bigint): string {
  return value.toLocaleString("en-US");
}

function binned(histogram: Record<number, number>): PageData["histogram"] {
  const bins: PageData["histogram"] = [];
  let [from, to] = [0, 0];
  for (const [key, edges] of Object.entries(histogram)) {
    const level = Number(key);
    if (level === 0) continue;
    while (to < level) [from, to] = [to + 1, Math.max(to + 1, Math.floor(to * 2 ** (1 / BINS_PER_DOUBLING)))];
    if (bins.at(-1)?.[0] === from) bins[bins.length - 1][2] += edges;
    else bins.push([from, to, edges]);
  }
  return bins;
}

/** Lists fewer members until all fit. */
function trimMembers(shown: Pick<Shown, "sides">[], labelling: Labelling, bytes: number): void {
  while (labelling.members > 0 && Buffer.byteLength(embedded(shown)) > bytes) {
    labelling.members = Math.floor(labelling.members * 0.7);
    for (const side of shown.flatMap(({ sides }) => sides)) side.members.splice(labelling.members);
  }
}

function labellingOf(list: EdgeList): Labelling {
  return {
    labels: SIDES.map((side) => labelReader(list[side])),
    members: MOST_MEMBERS,
    characters: LABEL_CHARACTERS,
  };
}

export async function showGroups(run: Run, list: EdgeList, hierarchy: Hierarchy): Promise<ShownGroup[]> {
  const [outlined, labelling] = [outline(run, hierarchy), labellingOf(list)];
  const portraits: Portrait[] = [];
  for (const { marks } of hierarchy.sides) marks.fill(-1);
  for (const { id } of outlined) {
    run.meter.written(portraits.length / outlined.length);
    if (portraits.push(await run.team.here(portrait(hierarchy, id, labelling))) % 8 === 0)
      trimMembers(
        portraits.map(({ shown }) => shown),
        labelling,
        GROUP_BYTES,
      );
  }
  await run.team.here(markOutsideEdges(passOver(run, list.spill), portraits));
  const groups = portraits.map(({ shown, cells }, at) => ({
    ...shown,
    ...outlined[at],
    cells: cells.toString("latin1"),
  }));
  trimMembers(groups, labelling, GROUP_BYTES);
  return groups;
}

export async function showRings(
  run: Run,
  list: EdgeList,
  store: MemberStore,
  found: FoundRing[],
): Promise<ShownRing[]> {
  const labelling = labellingOf(list);
  const rings: ShownRing[] = [];
  for (const ring of found) {
    rings.push({ id: rings.length + 1, ...(await ringPortrait(run, list, store, ring, labelling)) });
    trimMembers(rings, labelling, RING_BYTES);
  }
  return rings;
}

/** The page is made to be sent, so it has none of the values of --where, which may be just what was to be left out. */
function sourceOf({ inputs }: Ingested, options: PageOptions): string {
  const files = [...new Set(inputs.map(({ file }) => file))];
  const named = files.length <= 3 && files.every((file) => file !== "input" && file !== "standard input");
  const flags = READING_FLAGS.flatMap((name) => {
    const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const values = [name === "columns" ? options.columns?.join() : options[name]].flat();
    return values.flatMap((value) => {
      if (typeof value === "boolean")
        return value ? (name === "trim" ? [] : `--${flag}`) : name === "ragged" ? [] : `--no-${flag}`;
      return value === undefined ? [] : `--${flag} ${name === "where" ? "TEST" : shellWord(String(value))}`;
    });
  });
  return [...(named ? files.map((file) => shellWord(basename(file))) : ["FILE"]), ...flags].join(" ");
}

export function pageData(
  ingested: Ingested,
  headline: Headline,
  { groups, rings }: Pick<PageData, "groups" | "rings">,
  options: PageOptions,
): PageData {
  const { inputs } = ingested;
  const { minK = 0 } = options;
  const sides = [...groups, ...(rings ?? [])].flatMap((shown) => shown.sides);
  const leftOut = [
    minK > 0 && `Groups and edges with a bitruss number below ${whole(minK)}, as asked.`,
    rings?.length === MOST_RINGS && `Any rings after the first ${MOST_RINGS}.`,
    groups.length < headline.groups &&
      `${whole(headline.groups - groups.length)} of the ${whole(headline.groups)} groups. Shown are the densest innermost ` +
        "groups, the largest outermost ones, and steps along the chains between them.",
    sides.some((side) => side.size > side.members.length) &&
      "Members past the first of a long list, which says how many it has.",
    sides.some((side) => side.size >= side.bins.length) &&
      "Single edges of large groups and rings: there a cell of the matrix stands for many vertices.",
    sides.some((side) => side.members.some(({ label }) => label.endsWith("…"))) &&
      `The ends of labels longer than ${LABEL_CHARACTERS} characters.`,
  ];
  const sideNames = SIDES.map((side, at) => {
    const name = inputs[0].columns?.[at];
    return typeof name === "string" && name !== "uv"[at] ? name.slice(0, 40) : side;
  });
  const figures: [string, number | bigint | string | undefined][] = [
    ["edges", headline.edges],
    [`${sideNames[0]} vertices`, headline.upper],
    [`${sideNames[1]} vertices`, headline.lower],
    ["butterflies", headline.butterflies],
    [
      "highest bitruss number",
      minK > 1 && headline.maxBitruss === 0 ? `below ${whole(minK)}` : headline.maxBitruss,
    ],
    ["rings", rings?.length === MOST_RINGS ? `${MOST_RINGS}+` : rings?.length],
    ["groups", headline.groups],
  ];
  return {
    title: (options.title ?? inputs.map(({ file }) => basename(file)).join(", ")).slice(0, 200),
    figures: figures.flatMap(([label, value]) =>
      value === undefined ? [] : { label, value: typeof value === "string" ? value : whole(value) },
    ),
    sideNames,
    histogram: binned(headline.histogram),
    edgesAtZero: headline.histogram[0] ?? 0,
    maxBitruss: headline.maxBitruss,
    minK,
    rings,
    groups,
    groupCount: headline.groups,
    leftOut: leftOut.filter((line) => typeof line === "string"),
    source: sourceOf(ingested, options),
  };
}
