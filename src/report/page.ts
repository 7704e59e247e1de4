// Puts the report together: one page with its data, style and script inside it, which may load nothing.

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import type { Hierarchy } from "../community/hierarchy.js";
import { labelReader } from "../edges/labels/labels.js";
import type { Ingested } from "../read/ingest.js";
import type { Run } from "../runtime/run.js";
import { unicodeEscape } from "../write/escape.js";
import type { PageData, ShownGroup } from "./data.js";
import { outline } from "./outline.js";
import { portrait } from "./portrait.js";

interface Headline {
  title?: string;
  minK?: number;
  edges: number;
  upper: number;
  lower: number;
  butterflies?: number | bigint;
  maxBitruss: number;
  histogram: Record<number, number>;
}

/** For all groups together; with the script and the rest, the page stays under 5 MB. */
const GROUP_BYTES = 4_400_000;
const MOST_MEMBERS = 1000;
const LABEL_CHARACTERS = 120;
const BINS_PER_DOUBLING = 12;

/** In a script element, only `<` could end the data or open a comment. */
function embedded(value: unknown): string {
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

/** Lists fewer members until the groups fit; returns how many a side may now have. */
function trimMembers(groups: ShownGroup[], most: number, bytes: number): number {
  let members = most;
  while (members > 0 && Buffer.byteLength(embedded(groups)) > bytes) {
    members = Math.floor(members * 0.7);
    for (const side of groups.flatMap((group) => group.sides)) side.members.splice(members);
  }
  return members;
}

async function pageData(
  run: Run,
  { list, inputs }: Ingested,
  hierarchy: Hierarchy,
  headline: Headline,
): Promise<PageData> {
  const labels = [labelReader(list.upper), labelReader(list.lower)];
  const outlined = outline(run, hierarchy);
  const groups: ShownGroup[] = [];
  let members = MOST_MEMBERS;
  for (const { marks } of hierarchy.sides) marks.fill(-1);
  for (const { id, parent, skipped } of outlined) {
    run.meter.written(groups.length / outlined.length);
    const shown = await run.team.here(
      portrait(hierarchy, id, { labels, members, characters: LABEL_CHARACTERS }),
    );
    if (groups.push({ ...shown, parent, skipped }) % 8 === 0)
      members = trimMembers(groups, members, GROUP_BYTES);
  }
  members = trimMembers(groups, members, GROUP_BYTES);

  const sides = groups.flatMap((group) => group.sides);
  const leftOut = [
    headline.minK && `Edges with a bitruss number below ${whole(headline.minK)}, as asked.`,
    groups.length < hierarchy.count &&
      `${whole(hierarchy.count - groups.length)} of the ${whole(hierarchy.count)} groups. Shown are the densest innermost ` +
        "groups, the largest outermost ones, and steps along the chains between them.",
    sides.some((side) => side.size > side.members.length) &&
      `Members past the first ${whole(members)} on a side of a group.`,
    sides.some((side) => side.size >= side.bins.length) &&
      "Single edges of large groups: there a cell of the matrix stands for many vertices, and shows their highest level.",
    sides.some((side) => side.members.some(({ label }) => label.endsWith("…"))) &&
      `The ends of labels longer than ${LABEL_CHARACTERS} characters.`,
  ];
  const figures = Object.entries({
    edges: headline.edges,
    "upper vertices": headline.upper,
    "lower vertices": headline.lower,
    butterflies: headline.butterflies,
    "highest level": headline.maxBitruss,
    groups: hierarchy.count,
  });
  return {
    title: (headline.title ?? inputs.map(({ file }) => basename(file)).join(", ")).slice(0, 200),
    figures: figures.flatMap(([label, value]) =>
      value === undefined ? [] : [{ label, value: whole(value) }],
    ),
    histogram: binned(headline.histogram),
    edgesAtZero: headline.histogram[0] ?? 0,
    maxBitruss: headline.maxBitruss,
    groups,
    leftOut: leftOut.filter((line) => typeof line === "string"),
  };
}

export async function renderPage(
  run: Run,
  ingested: Ingested,
  hierarchy: Hierarchy,
  headline: Headline,
): Promise<string> {
  const data = await pageData(run, ingested, hierarchy, headline);
  const root = dirname(createRequire(import.meta.url).resolve("bitruss-stream/package.json"));
  const [script, style] = await Promise.all(
    ["main.js", "main.css"].map((name) => readFile(join(root, "dist", "page", name), "utf8")),
  );
  const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${hashOf(script)}; style-src ${hashOf(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Bitruss report</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript to draw its charts.</noscript>
<script type="application/json" id="data">${embedded(data)}</script>
<script>${script}</script>
</body>
</html>
`;
}
