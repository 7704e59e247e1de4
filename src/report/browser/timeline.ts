// A ring's events over time, against the other traffic of its items.

import { axisBottom, axisLeft, max, range, scaleLinear, scaleUtc } from "d3";
import type { PageData, ShownRing } from "../data.js";
import { type Box, moment, whole, widthOf } from "./look.js";
import { lengthOf } from "./reason.js";

const [HEIGHT, LEFT, BOTTOM, TOP] = [150, 44, 24, 8];

export function drawTimeline(box: Box, { nouns }: PageData, { timeline }: ShownRing): void {
  if (!timeline) return;
  const { from, step, own, others } = timeline;
  const width = widthOf(box);
  const dateOf = (at: number): Date => new Date(1000 * (from + at * step));
  const x = scaleUtc([dateOf(0), dateOf(own.length)], [LEFT, width - 16]);
  const y = scaleLinear([0, max(own, (rows, at) => rows + others[at]) ?? 1], [HEIGHT - BOTTOM, TOP]);
  const svg = box.append("svg").attr("class", "timeline").attr("width", width).attr("height", HEIGHT);
  svg
    .attr("role", "img")
    .attr("aria-label", `The ring's rows over time, and the other rows of its ${nouns[1]}`);
  for (const [name, rows, below] of [
    ["own", own, []],
    ["outside", others, own],
  ] as const)
    svg
      .append("g")
      .attr("class", name)
      .selectAll("rect")
      .data(range(rows.length).filter((at) => rows[at] > 0))
      .join("rect")
      .attr("x", (at) => x(dateOf(at)))
      .attr("width", Math.max(1, x(dateOf(1)) - LEFT - 1))
      .attr("y", (at) => y((below[at] ?? 0) + rows[at]))
      .attr("height", (at) => y(0) - y(rows[at]))
      .append("title")
      .text(
        (at) =>
          `From ${moment(Math.floor(from + at * step))}: ${whole(own[at])} of the ring, ${whole(others[at])} others`,
      );
  svg
    .append("g")
    .attr("class", "axis")
    .attr("transform", `translate(0,${y(0)})`)
    .call(axisBottom(x).ticks(width / 110));
  const counts = y.ticks(4).filter(Number.isInteger);
  svg
    .append("g")
    .attr("class", "axis")
    .attr("transform", `translate(${LEFT},0)`)
    .call(
      axisLeft(y)
        .tickValues(counts)
        .tickFormat((rows) => whole(Number(rows))),
    );
  const legend = box.append("div").attr("class", "legend");
  for (const [name, text] of [
    ["own", "the ring"],
    ["outside", `other rows of these ${nouns[1]}`],
  ]) {
    legend.append("i").attr("class", name);
    legend.append("span").text(text);
  }
  legend.append("span").text(`A bar is ${lengthOf(step)}, from ${moment(Math.floor(from))}.`);
}
