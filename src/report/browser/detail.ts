// The card of the chosen ring or group.

import { format } from "d3";
import type { PageData, ShownGroup, ShownRing } from "../data.js";
import { addressOf, type Box, card, suggest, whole } from "./look.js";
import { drawMatrix } from "./matrix.js";
import { drawMembers } from "./members.js";
import { about } from "./rings.js";
import { groupCommand } from "./search.js";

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

/** Returns what draws its matrix again. */
export function drawDetail(parent: Box, data: PageData, shown: ShownGroup | ShownRing): () => void {
  const { id, edges, sides } = shown;
  const isRing = "score" in shown;
  const sizes = sides.map(({ size }, side) => `${whole(size)} ${data.sideNames[side]}`).join(" × ");
  const expected = isRing ? ` where ${about(shown.expected)} are expected` : "";
  const density = format(".3~p")(edges / (sides[0].size * sides[1].size));
  const heading = isRing
    ? `Ring ${id}, score ${format(",.1f")(shown.score)}`
    : `Group ${id}, bitruss number ${whole(shown.level)}`;
  const box = card(parent, "", `${sizes} vertices, ${whole(edges)} edges${expected}, density ${density}.`);
  box.select("h2").append("a").attr("href", addressOf(shown)).text(heading);
  if (!isRing) linkRelatives(box, data, shown);
  const split = box.append("div").attr("class", "split");
  const [left, right] = [split.append("div"), split.append("div")];
  drawMembers(right, data.sideNames, shown);
  if (
    sides.some(
      ({ size, members }) => members.length < size || members.some(({ label }) => label.endsWith("…")),
    )
  ) {
    const command = isRing
      ? `rings ${data.source} --top ${id} --per vertex`
      : groupCommand(data, `--id ${id} --members`);
    suggest(right, "The lists are cut short, also when copied or downloaded. This gives them whole:", [
      command,
    ]);
  }
  const draw = (): void => drawMatrix(left.text(""), data.sideNames, shown);
  draw();
  return draw;
}
