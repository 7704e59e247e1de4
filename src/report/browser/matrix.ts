// The adjacency matrix of a group, coloured by bitruss number, or of a ring.

import { format, pointer, range } from "d3";
import { memberText, Shade, type ShownGroup, type ShownRing, type ShownSide } from "../data.js";
import { type Box, ramp, whole, widthOf } from "./look.js";

const MOST_CELL = 22;
const MOST_SIDE = 480;

function isSingle({ bins }: ShownSide, bin: number): boolean {
  return bins[bin + 1] - bins[bin] === 1;
}

function describeBin(side: ShownSide, bin: number): string {
  const { bins, members } = side;
  return (
    (isSingle(side, bin) && members[bins[bin]] && memberText(members[bins[bin]])) ||
    `members ${whole(bins[bin] + 1)} to ${whole(bins[bin + 1])}`
  );
}

const shadeOf = (character: number): number => (character - Shade.FirstCharacter) / Shade.Most;

function describeCell(shown: ShownGroup | ShownRing, character: number, single: boolean): string {
  if (character === Shade.Outside) return "an edge of the graph, but not of this group";
  if (character === Shade.Empty) return single || "score" in shown ? "no edge" : "no edge of this group";
  if ("score" in shown)
    return single ? "an edge" : `about ${format(".0%")(shadeOf(character))} of the pairs are edges`;
  const { level, peak } = shown;
  return `bitruss number ${peak > level ? "about " : ""}${whole(Math.round(level * (peak / level) ** shadeOf(character)))}`;
}

function drawLegend(box: Box, shown: ShownGroup | ShownRing, binned: boolean): void {
  const legend = box.append("div").attr("class", "legend");
  const [from, to] =
    "score" in shown
      ? binned
        ? ["few pairs are edges", "all"]
        : ["an edge"]
      : [`bitruss number ${whole(shown.level)}`, shown.peak > shown.level ? whole(shown.peak) : undefined];
  legend.append("span").text(from);
  for (const share of to ? range(0, 1.01, 1 / 12) : [1]) legend.append("i").style("background", ramp(share));
  if (to) legend.append("span").text(to);
  if (!shown.cells.includes(String.fromCharCode(Shade.Outside))) return;
  legend.append("span").text("not in the group");
  legend.append("i").attr("class", "outside");
}

export function drawMatrix(box: Box, sideNames: string[], shown: ShownGroup | ShownRing): void {
  const { sides, cells } = shown;
  const [rows, columns] = sides.map(({ bins }) => bins.length - 1);
  const side = Math.min(MOST_SIDE, widthOf(box));
  const [width, height] = [columns, rows].map((count) => Math.min(MOST_CELL, side / count));
  const svg = box
    .append("svg")
    .attr("class", "matrix")
    .attr("width", columns * width)
    .attr("height", rows * height);
  svg.attr("role", "img").attr("aria-label", "Adjacency matrix");
  const drawn = (size: number): number => (size > 9 ? size - 1 : size);
  svg
    .selectAll("rect")
    .data(range(cells.length).filter((cell) => cells.charCodeAt(cell) !== Shade.Empty))
    .join("rect")
    .attr("x", (cell) => (cell % columns) * width)
    .attr("y", (cell) => Math.floor(cell / columns) * height)
    .attr("width", drawn(width))
    .attr("height", drawn(height))
    .classed("outside", (cell) => cells.charCodeAt(cell) === Shade.Outside)
    .attr("fill", (cell) => ramp(shadeOf(cells.charCodeAt(cell))));

  const binned = sides.some(({ size, bins }) => size >= bins.length);
  drawLegend(box, shown, binned);
  const hint = `Down: ${sideNames[0]}. Across: ${sideNames[1]}. The strongest come first${binned ? ", and a cell may hold many" : ""}. Point at a cell to read it.`;
  const readout = box.append("p").attr("class", "caption readout").text(hint);
  // A finger leaves as soon as it has tapped.
  svg.on("pointerleave", (event: PointerEvent) => event.pointerType === "mouse" && readout.text(hint));
  svg.on("pointermove pointerdown", (event: PointerEvent) => {
    const [x, y] = pointer(event);
    const row = Math.max(0, Math.min(rows - 1, Math.floor(y / height)));
    const column = Math.max(0, Math.min(columns - 1, Math.floor(x / width)));
    const what = describeCell(
      shown,
      cells.charCodeAt(row * columns + column),
      isSingle(sides[0], row) && isSingle(sides[1], column),
    );
    readout.text(`${describeBin(sides[0], row)} × ${describeBin(sides[1], column)}: ${what}`);
  });
}
