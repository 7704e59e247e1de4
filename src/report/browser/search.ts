// One search over the members of all rings and groups on the page.

import { type PageData, type ShownGroup, type ShownRing, shellWord } from "../data.js";
import { addressOf, type Box, suggest, whole } from "./look.js";

const MOST_FOUND = 25;
const FLAGS = ["--upper", "--lower"];

interface Found {
  label: string;
  side: number;
  holders: Set<ShownGroup | ShownRing>;
}

export function groupCommand({ source, minK }: PageData, flags: string): string {
  return `communities ${source}${minK > 0 ? ` --min-k ${minK}` : ""} ${flags}`;
}

function find({ rings = [], groups }: PageData, query: string): Found[] {
  const byId = new Map(groups.map((group) => [group.id, group]));
  const found = new Map<string, Found>();
  for (const shown of [...rings, ...groups.toReversed()]) {
    for (const [side, { members }] of shown.sides.entries()) {
      for (const { label } of members.filter((member) => member.label.toLowerCase().includes(query))) {
        const vertex = found.get(side + label) ?? { label, side, holders: new Set() };
        found.set(side + label, vertex);
        // The groups around one hold all its members, whether or not their lists reach so far.
        for (
          let holder: typeof shown | undefined = shown;
          holder;
          holder = "parent" in holder ? byId.get(holder.parent) : undefined
        )
          vertex.holders.add(holder);
      }
    }
  }
  const exact = ({ label }: Found): number => Number(label.toLowerCase() === query);
  return [...found.values()].sort((a, b) => exact(b) - exact(a) || b.holders.size - a.holders.size);
}

function drawFound(box: Box, data: PageData, typed: string): void {
  const found = find(data, typed.toLowerCase());
  const count =
    found.length > MOST_FOUND ? `The first ${MOST_FOUND} of ${whole(found.length)}` : whole(found.length);
  box
    .append("p")
    .attr("class", "caption")
    .attr("role", "status")
    .text(`${count} found in the rings and groups on this page.`);
  const [, kind, id] = /^(group|ring) ?(\d+)$/i.exec(typed) ?? [];
  if (kind)
    box.append("a").attr("href", `#${kind.toLowerCase()}=${id}`).text(`Go to ${kind.toLowerCase()} ${id}`);
  const rows = box
    .append("div")
    .attr("class", "scroll")
    .selectAll("div")
    .data(found.slice(0, MOST_FOUND))
    .join("div")
    .attr("class", "found");
  rows.append("b").text(({ label }) => label);
  rows
    .append("span")
    .attr("class", "caption")
    .text(({ side }) => data.sideNames[side]);
  rows
    .selectAll("a")
    .data(({ holders }) => [...holders])
    .join("a")
    .attr("href", addressOf)
    .attr("title", (shown) => ("level" in shown ? `bitruss number ${whole(shown.level)}` : null))
    .text((shown) => `${"score" in shown ? "ring" : "group"} ${shown.id}`);
  const partial =
    data.groups.length < data.groupCount ||
    data.groups.some(({ sides }) => sides.some(({ size, members }) => members.length < size));
  if (!partial) return;
  const sought = found.length > 0 ? [found[0]] : [0, 1].map((side) => ({ side, label: typed }));
  const commands = sought.map(({ side, label }) => groupCommand(data, `${FLAGS[side]} ${shellWord(label)}`));
  suggest(
    box,
    "Some groups and members were left out of this page. To list all groups of a vertex, by its whole id:",
    commands,
  );
}

export function drawSearch(page: Box, data: PageData): void {
  if (data.groups.length + (data.rings?.length ?? 0) === 0) return;
  const box = page.append("div").attr("class", "card");
  const hint = `Search all rings and groups for ${data.sideNames.join(" or ")} vertices`;
  const input = box
    .append("input")
    .attr("id", "search")
    .attr("type", "search")
    .attr("placeholder", hint)
    .attr("aria-label", hint);
  const results = box.append("div").attr("id", "found");
  input.on("input", () => {
    const typed = input.property("value").trim();
    results.text("");
    if (typed !== "") drawFound(results, data, typed);
  });
}
