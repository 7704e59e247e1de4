// The page's headline figures and words, around what was gathered for it.

import { basename } from "node:path";
import { SIDES } from "../edges/edge-sink.js";
import { roleOf, stemOf } from "../read/columns/roles.js";
import type { Ingested } from "../read/ingest.js";
import type { SourceOptions } from "./commands.js";
import { commandsOf } from "./commands.js";
import type { PageData } from "./data.js";
import type { Gathered } from "./gather.js";
import { LABEL_CHARACTERS } from "./gather.js";

interface Headline {
  edges: number;
  upper: number;
  lower: number;
  butterflies?: number | bigint;
  groups: number;
  maxBitruss: number;
  histogram: Record<number, number>;
}

interface PageOptions extends SourceOptions {
  title?: string;
  minK?: number;
}

const BINS_PER_DOUBLING = 12;

function whole(value: number | bigint): string {
  return value.toLocaleString("en-US");
}

function binned({ histogram, maxBitruss }: Headline): PageData["histogram"] {
  const bins: PageData["histogram"] = [];
  let [from, to] = [0, 0];
  for (let level = 1; level <= maxBitruss; level++) {
    const edges = histogram[level];
    if (edges === undefined) continue;
    while (to < level) [from, to] = [to + 1, Math.max(to + 1, Math.floor(to * 2 ** (1 / BINS_PER_DOUBLING)))];
    if (bins.at(-1)?.[0] === from) bins[bins.length - 1][2] += edges;
    else bins.push([from, to, edges]);
  }
  return bins;
}

/** What the vertices of a column are called: "users" for user_id. */
function nounOf(column: string): string {
  const stem = /account|item/.test(roleOf(column)) ? stemOf(column) : undefined;
  if (stem === undefined) return `${column} vertices`;
  if (/^(person|people)$/.test(stem)) return "people";
  return stem.endsWith("ss") ? `${stem}es` : stem.endsWith("s") ? stem : `${stem.replace(/y$/, "ie")}s`;
}

export function pageData(
  ingested: Ingested,
  headline: Headline,
  gathered: Gathered,
  options: PageOptions,
): PageData {
  const { inputs } = ingested;
  const { groups, rings, ringCount } = gathered;
  const { minK = 0 } = options;
  const sides = [...groups, ...(rings ?? [])].flatMap((shown) => shown.sides);
  const leftOut = [
    minK > 0 && `Groups and edges with a bitruss number below ${whole(minK)}, as asked.`,
    rings && rings.length < ringCount && `The evidence for the rings after the first ${rings.length}.`,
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
    [nounOf(sideNames[0]), headline.upper],
    [nounOf(sideNames[1]), headline.lower],
    ["butterflies", headline.butterflies],
    [
      "highest bitruss number",
      minK > 1 && headline.maxBitruss === 0 ? `below ${whole(minK)}` : headline.maxBitruss,
    ],
    ["rings", rings && ringCount],
    ["groups", headline.groups],
  ];
  return {
    title: (options.title ?? inputs.map(({ file }) => basename(file)).join(", ")).slice(0, 200),
    figures: figures.flatMap(([label, value]) =>
      value === undefined ? [] : { label, value: typeof value === "string" ? value : whole(value) },
    ),
    sideNames,
    nouns: sideNames.map(nounOf),
    filtered: inputs.some(({ filtered, skipped }) => filtered || skipped),
    histogram: binned(headline),
    edgesAtZero: headline.histogram[0] ?? 0,
    maxBitruss: headline.maxBitruss,
    minK,
    ...gathered,
    groupCount: headline.groups,
    leftOut: leftOut.filter((line) => typeof line === "string"),
    ...commandsOf(ingested, options),
  };
}
