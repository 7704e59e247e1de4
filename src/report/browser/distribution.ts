// Edges by bitruss number, on log axes.

import { axisBottom, axisLeft, max, min, scaleLog } from "d3";
import type { PageData } from "../data.js";
import { type Box, logShare, ramp, whole, widthOf } from "./look.js";

const MARGIN = { top: 10, right: 14, bottom: 38, left: 58 };
const HEIGHT = 230;

export function drawDistribution(box: Box, { histogram, maxBitruss }: PageData): void {
  const width = widthOf(box);
  const x = scaleLog(
    [histogram[0][0], histogram[histogram.length - 1][1] + 1],
    [MARGIN.left, width - MARGIN.right],
  );
  // Wider bins hold more levels, so the height is the edges for each level in the bin.
  const perLevel = ([from, to, edges]: PageData["histogram"][0]): number => edges / (to - from + 1);
  const least = Math.min(1, min(histogram, perLevel) ?? 1);
  const y = scaleLog([least / 2, 2 * (max(histogram, perLevel) ?? 1)], [HEIGHT - MARGIN.bottom, MARGIN.top]);
  const svg = box.append("svg").attr("id", "distribution").attr("width", width).attr("height", HEIGHT);
  svg.attr("role", "img").attr("aria-label", "Edges by bitruss number");
  const powers = y.ticks().filter((tick) => Number.isInteger(Math.round(Math.log10(tick) * 1e6) / 1e6));
  svg
    .append("g")
    .attr("class", "axis grid")
    .attr("transform", `translate(${MARGIN.left},0)`)
    .call(
      axisLeft(y)
        .tickValues(powers)
        .tickFormat((tick) => (+tick < 1 ? String(tick) : y.tickFormat(Number.POSITIVE_INFINITY, "~s")(tick)))
        .tickSize(MARGIN.left + MARGIN.right - width),
    );
  svg
    .selectAll("rect")
    .data(histogram)
    .join("rect")
    .attr("x", ([from]) => x(from))
    .attr("width", ([from, to]) => x(to + 1) - x(from) - (width > 600 ? 1 : -0.4))
    .attr("y", (bin) => y(perLevel(bin)))
    .attr("height", (bin) => HEIGHT - MARGIN.bottom - y(perLevel(bin)))
    .attr("fill", ([from]) => ramp(logShare(from, 1, maxBitruss)))
    .append("title")
    .text(
      ([from, to, edges]) => `${whole(edges)} edges at ${whole(from)}${to > from ? ` to ${whole(to)}` : ""}`,
    );
  const ticks = x.ticks().filter(Number.isInteger);
  svg
    .append("g")
    .attr("class", "axis")
    .attr("transform", `translate(0,${HEIGHT - MARGIN.bottom})`)
    .call(
      axisBottom(x)
        .ticks(width / 90, ",d")
        .tickValues(ticks),
    );
  const label = (text: string, transform: string): unknown =>
    svg.append("text").attr("class", "axis-name").attr("transform", transform).text(text);
  label("bitruss number", `translate(${(MARGIN.left + width) / 2},${HEIGHT - 3})`);
  label("edges with each number", `translate(12,${(HEIGHT - MARGIN.bottom) / 2}) rotate(-90)`);
}
