// A group's adjacency matrix, coloured by level.

import { pointer, range } from "d3";
import { Shade, type ShownGroup, type ShownSide } from "../data.js";
import { type Box, ramp, whole, widthOf } from "./look.js";

const MOST_CELL = 22;
const MOST_SIDE = 480;

function describeBin({ bins, members }: ShownSide, bin: number): string {
  const single = bins[bin + 1] - bins[bin] === 1;
  return (
    (single && members[bins[bin]]?.label) || `members ${whole(bins[bin] + 1)} to ${whole(bins[bin + 1])}`
  );
}

export function drawMatrix(box: Box, { sides, cells, level, peak }: ShownGroup): void {
  const [rows, columns] = sides.map(({ bins }) => bins.length - 1);
  const side = Math.min(MOST_SIDE, widthOf(box));
  const [width, height] = [columns, rows].map((count) => Math.min(MOST_CELL, side / count));
  const shadeOf = (cell: number): number => (cells.charCodeAt(cell) - Shade.FirstCharacter) / Shade.Most;
  const svg = box
    .append("svg")
    .attr("id", "matrix")
    .attr("width", columns * width)
    .attr("height", rows * height);
  svg.attr("role", "img").attr("aria-label", "Adjacency matrix");
  const drawn = (size: number): number => (size > 9 ? size - 1 : size);
  svg
    .selectAll("rect")
    .data(range(cells.length).filter((cell) => cells[cell] !== " "))
    .join("rect")
    .attr("x", (cell) => (cell % columns) * width)
    .attr("y", (cell) => Math.floor(cell / columns) * height)
    .attr("width", drawn(width))
    .attr("height", drawn(height))
    .attr("fill", (cell) => ramp(shadeOf(cell)));

  const legend = box.append("div").attr("class", "legend");
  legend.append("span").text(`level ${whole(level)}`);
  for (const share of peak > level ? range(0, 1.01, 1 / 12) : [1])
    legend.append("i").style("background", ramp(share));
  if (peak > level) legend.append("span").text(whole(peak));
  const binned = sides.some(({ size, bins }) => size >= bins.length);
  const hint = `Upper vertices down, lower ones across, the highest levels first${binned ? "; a cell may hold many, and shows their highest level" : ""}.`;
  const readout = box.append("p").attr("class", "caption readout").text(hint);
  svg.on("pointerleave", () => readout.text(hint));
  svg.on("pointermove", (event: PointerEvent) => {
    const [x, y] = pointer(event);
    const row = Math.max(0, Math.min(rows - 1, Math.floor(y / height)));
    const column = Math.max(0, Math.min(columns - 1, Math.floor(x / width)));
    const cell = row * columns + column;
    const about = `level ${peak > level ? "about " : ""}${whole(Math.round(level * (peak / level) ** shadeOf(cell)))}`;
    readout.text(
      `${describeBin(sides[0], row)} × ${describeBin(sides[1], column)}: ${cells[cell] === " " ? "no edge" : about}`,
    );
  });
}
