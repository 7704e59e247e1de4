// A group's members, searchable.

import type { ShownGroup } from "../data.js";
import { type Box, whole } from "./look.js";

const NAMES = ["Upper", "Lower"];

export function drawMembers(box: Box, { sides }: ShownGroup): void {
  const search = box.append("input").attr("id", "search").attr("type", "search");
  search.attr("placeholder", "Search the members").attr("aria-label", "Search the members");
  const lists = box.append("div").attr("id", "members");
  const fills = sides.map(({ size, members }, side) => {
    const column = lists.append("div");
    const count = column.append("p").attr("class", "caption");
    const table = column.append("div").attr("class", "scroll").append("table");
    const head = table.append("thead").append("tr");
    for (const name of [NAMES[side], "level", "edges"]) head.append("th").text(name);
    const body = table.append("tbody");
    return (query: string): void => {
      const found = members.filter(({ label }) => label.toLowerCase().includes(query));
      const listed =
        members.length < size ? `the first ${whole(members.length)} of ${whole(size)}` : `all ${whole(size)}`;
      count.text(query === "" ? listed : `${whole(found.length)} found in ${listed}`);
      body
        .selectAll("tr")
        .data(found)
        .join("tr")
        .selectAll("td")
        .data(({ label, level, degree }) => [label, whole(level), whole(degree)])
        .join("td")
        .text((text) => text);
    };
  });
  const update = (): void => {
    for (const fill of fills) fill(search.property("value").trim().toLowerCase());
  };
  search.on("input", update);
  update();
}
