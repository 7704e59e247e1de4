// The report's script: lays the page out, and joins its parts through the address.

import { greatest, select } from "d3";
import type { PageData } from "../data.js";
import { drawDetail } from "./detail.js";
import { drawDistribution } from "./distribution.js";
import { drawIcicle, type Icicle } from "./icicle.js";
import { type Box, card, suggest, whole } from "./look.js";
import { drawRings } from "./rings.js";
import { drawSearch, groupCommand } from "./search.js";

const data: PageData = JSON.parse(select("#data").text());
const page: Box = select("body").append("div").attr("class", "page");
/** Each draws a chart again, for a new width. All else stays as it is, and so does what the reader has typed or chosen. */
const charts = new Map<string, () => void>();

function drawHead(): void {
  page.append("p").attr("class", "kicker").text("Bitruss report");
  page.append("h1").text(data.title);
  const figures = page.append("div").attr("class", "figures").selectAll("div").data(data.figures).join("div");
  figures.append("b").text(({ value }) => value);
  figures.append("span").text(({ label }) => label);
}

function drawGroups(): Icicle | undefined {
  if (data.groups.length === 0) {
    const why =
      data.minK > 1
        ? `No edge has a bitruss number of ${whole(data.minK)} or more, and lower groups were not asked for.`
        : `Groups are made of butterflies, and this graph has none: no two ${data.nouns[0]} share two ${data.nouns[1]}.`;
    card(page, "Nested groups", `There are none. ${why}`);
    return undefined;
  }
  const how =
    "Each group lies under the one around it, with its bitruss number, and wider ones have more edges. Click one to see it and zoom in; " +
    "the top bar zooms out. Or move with the arrow keys, choose with Space, and zoom out with Escape.";
  const icicle = drawIcicle(card(page, "Nested groups", how).append("div"), data, (id) => {
    if (location.hash === `#group=${id}`) follow(true);
    else location.hash = `group=${id}`;
  });
  charts.set("icicle", icicle.fit);
  return icicle;
}

function drawFoot(): void {
  const meaning =
    "An edge's bitruss number is the largest k for which it lies in a subgraph where each edge is in k butterflies (2×2 bicliques).";
  const zeros = data.edgesAtZero > 0 ? ` Not drawn: ${whole(data.edgesAtZero)} edges in no butterfly.` : "";
  const chart = card(page, "Bitruss numbers", meaning + zeros).append("div");
  const draw = (): void => drawDistribution(chart.text(""), data);
  if (data.histogram.length > 0) charts.set("distribution", draw);
  charts.get("distribution")?.();
  const leftOut = card(page, "Left out", data.leftOut.length > 0 ? "To keep this page small:" : "Nothing.");
  leftOut
    .append("ul")
    .selectAll("li")
    .data(data.leftOut)
    .join("li")
    .text((line) => line);
  if (data.leftOut.length > 0)
    suggest(leftOut, "These list everything:", [
      `rings ${data.ringSource} --top ${Math.max(1, data.ringCount)}`,
      groupCommand(data, "--members"),
    ]);
}

function show(kind: "ring" | "group", id: number | undefined, zoom: boolean): Box {
  const box = details[kind];
  const shown = (kind === "ring" ? data.rings : data.groups)?.find((each) => each.id === id);
  if (kind === "group") icicle?.show(id, zoom);
  else
    page
      .selectAll<HTMLElement, { id: number }>("#rings tbody tr")
      .classed("chosen", (ring) => ring.id === id);
  box.text("");
  charts.delete(kind);
  if (shown) charts.set(kind, drawDetail(box, data, shown));
  else if (id !== undefined && kind === "group" && id >= data.groupCount)
    card(box, `Group ${id}`, "This graph has no such group.");
  else if (id !== undefined && kind === "ring" && data.rings && (id < 1 || id > data.ringCount))
    card(
      box,
      `Ring ${id}`,
      `There is no such ring: this log has ${data.ringCount > 0 ? whole(data.ringCount) : "none"}.`,
    );
  else if (id !== undefined) {
    const command =
      kind === "ring" ? `rings ${data.ringSource} --top ${id}` : groupCommand(data, `--id ${id} --members`);
    suggest(
      card(box, `${kind === "ring" ? "Ring" : "Group"} ${id}`, "It was left out of this page."),
      "This finds it:",
      [command],
    );
  }
  return box;
}

/** Shows what the address names; with none, the first ring and the densest group. */
function follow(scroll: boolean): void {
  const [, kind, id] = /^#(ring|group)=(\d+)$/.exec(location.hash) ?? [];
  if (kind === undefined || details.group.node()?.childElementCount === 0) {
    show("ring", data.rings?.[0]?.id, false);
    show("group", greatest(data.groups, (group) => group.level)?.id, false);
    icicle?.zoomOut();
  }
  if (kind !== "ring" && kind !== "group") return;
  const box = show(kind, Number(id), true);
  // The icicle keeps the focus, since the arrow keys go on from there.
  if (!document.activeElement?.closest("#icicle"))
    box.select<HTMLElement>("h2").attr("tabindex", -1).node()?.focus({ preventScroll: true });
  if (scroll) box.node()?.scrollIntoView({ block: kind === "ring" ? "start" : "nearest" });
}

document.title = `${data.title} · bitruss report`;
drawHead();
drawSearch(page, data);
drawRings(page, data);
const ringBox = page.append("div").attr("id", "ring");
const icicle = drawGroups();
const details = { ring: ringBox, group: page.append("div").attr("id", "group") };
drawFoot();
follow(true);
addEventListener("hashchange", () => follow(true));
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  const top = scrollY;
  if (innerWidth !== drawnWidth) for (const draw of charts.values()) draw();
  drawnWidth = innerWidth;
  scrollTo(scrollX, top);
});
