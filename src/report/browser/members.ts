// The members of a ring or a group, to read and to copy; and what a ring's member did.

import { format, select } from "d3";
import { csvField } from "../../write/csv-field.js";
import { type Member, memberText, type PageData, type ShownGroup, type ShownRing } from "../data.js";
import { type Box, moment, table, whole } from "./look.js";

function drawActs(box: Box, { sideNames }: PageData, ring: ShownRing, side: number, member: Member): void {
  const { acts = [], rows = 0, degree, total = 0 } = member;
  box
    .text("")
    .append("h3")
    .text(`${sideNames[side]} ${memberText(member)}`);
  const listed = acts.length < rows ? `${whole(acts.length)} of its ${whole(rows)} rows` : "All its rows";
  box
    .append("p")
    .attr("class", "caption")
    .text(`${whole(degree)} of its ${whole(total)} edges are in the ring. ${listed}:`);
  const headings = [sideNames[1 - side], ring.when && "time (UTC)", ring.ratings && "rating", "in the ring"];
  table(
    box.append("div").attr("class", "scroll").attr("tabindex", 0),
    headings.filter((heading) => heading !== undefined),
  )
    .selectAll("tr")
    .data(acts)
    .join("tr")
    .selectAll("td")
    .data(([other, inside, time, rating]) => [
      typeof other === "string" ? other : memberText(ring.sides[1 - side].members[other]),
      ...(ring.when ? [typeof time === "number" ? moment(time) : ""] : []),
      ...(ring.ratings ? [String(rating ?? "")] : []),
      inside ? "yes" : "no",
    ])
    .join("td")
    .text((text) => text);
}

function drawCopy(line: Box, sideName: string, members: Member[]): void {
  const copy = line
    .append("button")
    .attr("class", "copy")
    .attr("aria-label", `Copy the ${sideName} list`)
    .text("Copy");
  copy.on("click", async () => {
    const written = navigator.clipboard?.writeText(members.map(({ label }) => csvField(label)).join("\n"));
    copy.text(
      (await written?.then(
        () => "Copied",
        () => undefined,
      )) ?? "Not allowed here",
    );
  });
}

/** A list is one stop for the Tab key, and the arrows move within it. */
function moveFocus(event: KeyboardEvent): void {
  const row = (event.target as HTMLElement).closest("tr");
  const next =
    event.key === "ArrowDown"
      ? row?.nextElementSibling
      : event.key === "ArrowUp" && row?.previousElementSibling;
  const button = next ? next.querySelector("button") : null;
  if (!button) return;
  event.preventDefault();
  (event.target as HTMLElement).tabIndex = -1;
  button.tabIndex = 0;
  button.focus();
}

export function drawMembers(box: Box, data: PageData, shown: ShownGroup | ShownRing): void {
  const lists = box.append("div").attr("class", "members");
  const acts = box.append("div").attr("class", "acts").attr("aria-live", "polite");
  const isRing = "score" in shown;
  if (isRing)
    acts
      .append("p")
      .attr("class", "caption")
      .text("Choose a member to see what it did: click it, or use the arrow keys and Enter.");
  for (const [side, { size, members }] of shown.sides.entries()) {
    const column = lists.append("div");
    const top = column.append("div").attr("class", "caption");
    top
      .append("span")
      .text(
        members.length < size ? `the first ${whole(members.length)} of ${whole(size)}` : `all ${whole(size)}`,
      );
    drawCopy(top, data.sideNames[side], members);
    const scroll = column
      .append("div")
      .attr("class", "scroll")
      .attr("tabindex", isRing ? null : 0);
    const headings = isRing ? ["edges", "of its activity"] : ["bitruss number", "edges"];
    const rows = table(scroll, [data.sideNames[side], ...headings])
      .selectAll("tr")
      .data(members)
      .join("tr");
    const first = rows.append("td");
    rows
      .selectAll("td.figure")
      .data(({ level = 0, degree, total = 1 }) =>
        isRing ? [whole(degree), format(".0%")(degree / total)] : [whole(level), whole(degree)],
      )
      .join("td")
      .text((text) => text);
    if (!isRing) {
      first.text(memberText);
      continue;
    }
    first
      .append("button")
      .attr("class", "member")
      .attr("tabindex", (_, at) => (at === 0 ? 0 : -1))
      .text(memberText)
      .on("keydown", moveFocus)
      .on("click", (event: Event, member) => {
        lists.selectAll(".member").attr("aria-current", null);
        select(event.currentTarget as HTMLElement).attr("aria-current", true);
        drawActs(acts, data, shown, side, member);
        acts.node()?.scrollIntoView({ block: "nearest" });
      });
  }
}
