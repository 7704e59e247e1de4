// The card of the chosen ring or group.

import { format } from "d3";
import type { PageData, ShownGroup, ShownRing } from "../data.js";
import { isCut } from "../data.js";
import { downloadGroup, downloadRings } from "./download.js";
import { addressOf, type Box, card, suggest, whole } from "./look.js";
import { drawMatrix } from "./matrix.js";
import { drawMembers } from "./members.js";
import { reasonOf } from "./reason.js";
import { groupCommand } from "./search.js";
import { drawTimeline } from "./timeline.js";

function linkRelatives(box: Box, { groups }: PageData, group: ShownGroup): void {
  const line = box.append("p").attr("class", "caption relatives");
  const link = (text: string, others: ShownGroup[]): void => {
    if (others.length > 0) line.append("span").text(text);
    for (const other of others) line.append("a").attr("href", addressOf(other)).text(`group ${other.id}`);
  };
  link(
    group.skipped > 0 ? `Inside ${whole(group.skipped)} more that are not shown, and then` : "Inside",
    groups.filter(({ id }) => id === group.parent),
  );
  link(
    "Holds",
    groups.filter(({ parent }) => parent === group.id),
  );
}

function describeGroup({ nouns }: PageData, { sides, edges }: ShownGroup): string {
  const sizes = sides.map(({ size }, side) => `${whole(size)} ${nouns[side]}`).join(" × ");
  return `${sizes}, ${whole(edges)} edges, density ${format(".3~p")(edges / (sides[0].size * sides[1].size))}.`;
}

function offerMembers(box: Box, data: PageData, shown: ShownGroup | ShownRing): void {
  const isRing = "score" in shown;
  if (!isRing || shown.id <= data.rosters.length) {
    const button = box.append("button").attr("class", "download").text("Download the members as CSV");
    button.on("click", () => (isRing ? downloadRings(data, [shown.id]) : downloadGroup(data, shown)));
    if (isRing || !shown.sides.some(isCut)) return;
  }
  suggest(box, "The page has no room for all members' whole ids. This lists them:", [
    isRing
      ? `rings ${data.ringSource} --top ${shown.id} --per vertex`
      : groupCommand(data, `--id ${shown.id} --members`),
  ]);
}

/** Returns what draws its charts again. */
export function drawDetail(parent: Box, data: PageData, shown: ShownGroup | ShownRing): () => void {
  const isRing = "score" in shown;
  const heading = isRing
    ? `Ring ${shown.id}, score ${format(",.1f")(shown.score)}`
    : `Group ${shown.id}, bitruss number ${whole(shown.level)}`;
  const box = card(parent, "", isRing ? reasonOf(data, shown) : describeGroup(data, shown));
  box.select("h2").append("a").attr("href", addressOf(shown)).text(heading);
  box.select("p").classed("reason", isRing);
  if (!isRing) linkRelatives(box, data, shown);
  const above = box.append("div");
  const split = box.append("div").attr("class", "split");
  const [left, right] = [split.append("div"), split.append("div")];
  drawMembers(right, data, shown);
  offerMembers(right, data, shown);
  const draw = (): void => {
    if (isRing) drawTimeline(above.text(""), data, shown);
    drawMatrix(left.text(""), data.sideNames, shown);
  };
  draw();
  return draw;
}
