// The ranked list of rings.

import { format, range } from "d3";
import { memberText, type PageData } from "../data.js";
import { downloadRings } from "./download.js";
import { about, addressOf, type Box, card, suggest, table, whole } from "./look.js";

/** Returns what follows a change of the ticked rings. */
function offerDownload(box: Box, data: PageData, ticked: Set<number>): () => void {
  const { rosters, ringCount } = data;
  const button =
    rosters.length > 0
      ? box.append("button").attr("id", "download-rings").attr("class", "download")
      : undefined;
  button?.on("click", () =>
    downloadRings(
      data,
      range(1, rosters.length + 1).filter((rank) => ticked.size === 0 || ticked.has(rank)),
    ),
  );
  if (rosters.length < ringCount)
    suggest(box, "The page has no room for the members of all rings. This lists them:", [
      `rings ${data.ringSource} --top ${ringCount} --per vertex`,
    ]);
  const all = rosters.length < ringCount ? `rings 1 to ${whole(rosters.length)}` : "all rings";
  return () =>
    button?.text(
      `Download the members of ${ticked.size > 0 ? `the ticked rings (${ticked.size})` : all} as CSV`,
    );
}

export function drawRings(page: Box, data: PageData): void {
  const { rings, ringCount, nouns } = data;
  if (!rings) return;
  const which =
    rings.length < ringCount ? `The first ${rings.length} of ${whole(ringCount)} groups` : "Groups";
  const meaning = `${which} that did far more together than chance explains, the most suspicious first. A tight real community scores too: a ring is a lead, not a verdict.`;
  const box = card(page, "Rings", rings.length > 0 ? meaning : "There are none.");
  if (rings.length === 0) return;
  const scroll = box.append("div").attr("class", "scroll short").attr("id", "rings");
  const headings = [
    "ring",
    "score",
    ...nouns,
    "edges",
    "times chance",
    ...(rings[0].ratings ? ["mean rating"] : []),
  ];
  const rows = table(scroll, headings).selectAll("tr").data(rings).join("tr");
  rows.on("click", (_, ring) => location.assign(addressOf(ring)));
  const ticked = new Set<number>();
  const relabel = offerDownload(box, data, ticked);
  relabel();
  const first = rows.append("td");
  first
    .append("input")
    .attr("type", "checkbox")
    .attr("aria-label", ({ id }) => `Put ring ${id} in the download`)
    .property("disabled", ({ id }) => id > data.rosters.length)
    .property("autocomplete", "off")
    .on("click", (event: Event, { id }) => {
      event.stopPropagation();
      if (!ticked.delete(id)) ticked.add(id);
      relabel();
    });
  first
    .append("a")
    .attr("href", addressOf)
    .text(({ id }) => `Ring ${id}`);
  first
    .append("span")
    .attr("class", "sample")
    .text(({ sides }) => sides[0].members.slice(0, 4).map(memberText).join(" · "));
  rows
    .selectAll("td.figure")
    .data(({ score, sides, edges, expected, ratings }) => [
      format(",.1f")(score),
      ...sides.map(({ size }) => whole(size)),
      whole(edges),
      about(edges / expected),
      ...(ratings ? [format(".1f")(ratings.own)] : []),
    ])
    .join("td")
    .attr("data-heading", (_, at) => headings[at + 1])
    .text((text) => text);
}
