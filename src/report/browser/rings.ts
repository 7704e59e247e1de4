// The ranked list of rings.

import { format } from "d3";
import type { PageData } from "../data.js";
import { addressOf, type Box, card, whole } from "./look.js";

/** An estimate, which may be far below 1. */
export function about(value: number): string {
  return value >= 100 ? whole(Math.round(value)) : format(".2~r")(value);
}

export function drawRings(page: Box, { rings, sideNames }: PageData): void {
  if (!rings) return;
  const meaning =
    "Groups with far more edges than their members' activity explains, the most suspicious first. A tight real community scores too: a ring is a lead, not a verdict.";
  const box = card(
    page,
    "Rings",
    rings.length > 0 ? meaning : "There are none: no group is denser than chance explains.",
  );
  if (rings.length === 0) return;
  const table = box.append("div").attr("class", "scroll short").append("table").attr("id", "rings");
  const names = ["ring", "score", ...sideNames, "edges", "expected"];
  table
    .append("thead")
    .append("tr")
    .selectAll("th")
    .data(names)
    .join("th")
    .text((name) => name);
  const rows = table.append("tbody").selectAll("tr").data(rings).join("tr");
  rows.on("click", (_, ring) => location.assign(addressOf(ring)));
  const first = rows.append("td");
  first
    .append("a")
    .attr("href", addressOf)
    .text(({ id }) => `Ring ${id}`);
  first
    .append("span")
    .attr("class", "sample")
    .text(({ sides }) =>
      sides[0].members
        .slice(0, 4)
        .map(({ label }) => label)
        .join(" · "),
    );
  rows
    .selectAll("td.figure")
    .data(({ score, sides, edges, expected }) => [
      format(",.1f")(score),
      ...sides.map(({ size }) => whole(size)),
      whole(edges),
      about(expected),
    ])
    .join("td")
    .text((text) => text);
}
