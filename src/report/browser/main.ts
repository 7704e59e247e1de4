// The report's script: lays the page out, and joins the charts.

import { format, greatest, select } from "d3";
import type { PageData, ShownGroup } from "../data.js";
import { drawDistribution } from "./distribution.js";
import { drawIcicle } from "./icicle.js";
import { type Box, card, whole } from "./look.js";
import { drawMatrix } from "./matrix.js";
import { drawMembers } from "./members.js";

const data: PageData = JSON.parse(select("#data").text());
const page: Box = select("body").append("div").attr("class", "page");
let chosen = greatest(data.groups, (group) => group.level);

function drawGroup(box: Box, group: ShownGroup): void {
  const [upper, lower] = group.sides.map((side) => side.size);
  const density = format(".3~p")(group.edges / (upper * lower));
  const between = group.skipped > 0 ? `, by way of ${whole(group.skipped)} more not shown` : "";
  const place = group.parent < 0 ? "" : ` Inside group ${group.parent}${between}.`;
  box.selectChildren().remove();
  const figures = `${whole(upper)} × ${whole(lower)} vertices, ${whole(group.edges)} edges, density ${density}.`;
  const split = card(box, `Group ${group.id}, level ${whole(group.level)}`, figures + place)
    .append("div")
    .attr("class", "split");
  const [left, right] = [split.append("div"), split.append("div")];
  drawMatrix(left, group);
  drawMembers(right, group);
}

function drawGroups(first: ShownGroup): void {
  const how =
    "Each group lies under the one around it, and wider ones have more edges. Click one to see it and zoom in; the top bar zooms out.";
  const overview = card(page, "Nested groups", how).append("div");
  const detail = page.append("div").attr("id", "group");
  const icicle = drawIcicle(overview, data, (id) => {
    chosen = data.groups.find((group) => group.id === id) ?? first;
    icicle.show(id, true);
    drawGroup(detail, chosen);
  });
  icicle.show(first.id, false);
  drawGroup(detail, first);
}

function draw(): void {
  page.selectChildren().remove();
  page.append("p").attr("class", "kicker").text("Bitruss report");
  page.append("h1").text(data.title);
  const figures = page.append("div").attr("class", "figures").selectAll("div").data(data.figures).join("div");
  figures.append("b").text(({ value }) => value);
  figures.append("span").text(({ label }) => label);
  const meaning =
    "An edge's number is the largest k for which it lies in a subgraph where each edge is in k butterflies (2×2 bicliques).";
  const zeros = data.edgesAtZero > 0 ? ` Not drawn: ${whole(data.edgesAtZero)} edges in no butterfly.` : "";
  const distribution = card(page, "Bitruss numbers", meaning + zeros);
  if (data.histogram.length > 0) drawDistribution(distribution.append("div"), data);
  if (chosen) drawGroups(chosen);
  else card(page, "Nested groups", "There are none.");
  const leftOut = card(
    page,
    "Left out",
    data.leftOut.length > 0 ? "To keep this page small. Everything is listed by " : "Nothing.",
  );
  if (data.leftOut.length > 0) leftOut.select("p").append("code").text("communities --members");
  leftOut
    .append("ul")
    .selectAll("li")
    .data(data.leftOut)
    .join("li")
    .text((line) => line);
}

document.title = `${data.title} · bitruss report`;
draw();
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) draw();
  drawnWidth = innerWidth;
});
