// The members of a ring or a group, to read, to copy and to download.

import { csvField } from "../../write/csv-field.js";
import type { ShownGroup, ShownRing } from "../data.js";
import { addressOf, type Box, whole } from "./look.js";

function download(name: string, rows: string[][]): void {
  const text = rows.map((row) => `${row.map((field) => csvField(field)).join()}\r\n`).join("");
  // The mark tells a spreadsheet that this is UTF-8.
  const href = URL.createObjectURL(new Blob([`\ufeff${text}`], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function drawMembers(box: Box, sideNames: string[], shown: ShownGroup | ShownRing): void {
  const numbered = "level" in shown;
  const lists = box.append("div").attr("class", "members");
  for (const [side, { size, members }] of shown.sides.entries()) {
    const column = lists.append("div");
    const top = column.append("p").attr("class", "caption");
    top
      .append("span")
      .text(
        members.length < size ? `the first ${whole(members.length)} of ${whole(size)}` : `all ${whole(size)}`,
      );
    const copy = top.append("button").attr("aria-label", `Copy the ${sideNames[side]} list`).text("Copy");
    copy.on("click", async () => {
      const written = navigator.clipboard?.writeText(members.map(({ label }) => csvField(label)).join("\n"));
      copy.text(
        (await written?.then(
          () => "Copied",
          () => undefined,
        )) ?? "Not allowed here",
      );
    });
    const table = column.append("div").attr("class", "scroll").attr("tabindex", 0).append("table");
    const head = table.append("thead").append("tr");
    for (const name of [sideNames[side], ...(numbered ? ["bitruss number"] : []), "edges"])
      head.append("th").text(name);
    table
      .append("tbody")
      .selectAll("tr")
      .data(members)
      .join("tr")
      .selectAll("td")
      .data(({ label, level, degree }) => [
        label,
        ...(level === undefined ? [] : [whole(level)]),
        whole(degree),
      ])
      .join("td")
      .text((text) => text);
  }
  box
    .append("button")
    .attr("class", "download")
    .text("Download the members as CSV")
    .on("click", () => {
      const rows = shown.sides.flatMap(({ members }, side) =>
        members.map(({ label, level, degree }) =>
          [sideNames[side], label, ...(numbered ? [level] : []), degree].map(String),
        ),
      );
      download(`${addressOf(shown).slice(1).replace("=", "-")}.csv`, [
        ["side", "id", ...(numbered ? ["bitruss"] : []), "edges"],
        ...rows,
      ]);
    });
}
