// The hierarchy as a zoomable icicle: each group lies under the one around it.

import { type HierarchyRectangularNode, partition, scaleLinear, stratify, sum } from "d3";
import type { PageData, ShownGroup } from "../data.js";
import { type Box, logShare, ramp, whole, widthOf } from "./look.js";

type Cell = HierarchyRectangularNode<ShownGroup>;

const ROW = 26;
const CHARACTER = 6.6;
const GRAPH = -1;

interface Icicle {
  /** Marks a group, and if `zoom` is set makes it fill the width. */
  show(id: number, zoom: boolean): void;
}

function layOut(groups: ShownGroup[]): Cell[] {
  const root = stratify<ShownGroup>()
    .id(({ id }) => String(id))
    .parentId(({ id, parent }) => (id === GRAPH ? null : String(parent)))([
    { id: GRAPH, edges: 0 } as ShownGroup,
    ...groups,
  ]);
  // Sizes span many orders of magnitude, and the small groups are the interesting ones.
  root.eachAfter((node) => {
    const inner = sum(node.children ?? [], (child) => child.value);
    Object.assign(node, { value: Math.max(node.data.edges ** 0.5, node.depth > 0 ? 1.03 * inner : inner) });
  });
  root.sort((a, b) => b.data.peak - a.data.peak || b.data.edges - a.data.edges);
  return partition<ShownGroup>()(root).descendants();
}

function captionOf({ data }: Cell, width: number): string {
  const size = data.sides?.map((side) => whole(side.size)).join(" × ");
  const k = `k ${whole(data.level)}`;
  const choices =
    data.id === GRAPH
      ? ["whole graph"]
      : [`${k} · ${size} · ${whole(data.edges)} edges`, `${k} · ${size}`, k, whole(data.level)];
  return choices.find((text) => text.length * CHARACTER + 10 < width) ?? "";
}

export function drawIcicle(box: Box, { groups, maxBitruss }: PageData, choose: (id: number) => void): Icicle {
  const width = widthOf(box);
  const cells = layOut(groups);
  const share = ({ data }: Cell): number => logShare(data.level, 1, maxBitruss);
  const svg = box
    .append("svg")
    .attr("id", "icicle")
    .attr("width", width)
    .attr("height", ROW * (cells[0].height + 1));
  const nodes = svg
    .selectAll<SVGGElement, Cell>("g")
    .data(cells)
    .join("g")
    .attr("data-group", ({ data }) => data.id)
    .attr("role", "button")
    .attr("tabindex", 0)
    .attr("class", (cell) => (cell.depth === 0 ? "graph" : share(cell) > 0.38 ? "dark" : "light"));
  const rects = nodes
    .append("rect")
    .attr("y", (cell) => ROW * cell.depth)
    .attr("height", ROW - 2)
    .attr("rx", 3);
  rects.filter((cell) => cell.depth > 0).attr("fill", (cell) => ramp(share(cell)));
  const texts = nodes.append("text").attr("y", (cell) => ROW * cell.depth + 16);
  nodes.append("title").text((cell) => captionOf(cell, Number.POSITIVE_INFINITY));

  function zoomTo(focus: Cell): void {
    // A margin keeps the neighbours within reach.
    const margin = focus.depth === 0 ? 0 : (focus.x1 - focus.x0) / 8;
    const x = scaleLinear([Math.max(0, focus.x0 - margin), Math.min(1, focus.x1 + margin)], [0, width]).clamp(
      true,
    );
    const span = (cell: Cell): number => x(cell.x1) - x(cell.x0);
    nodes.attr("display", (cell) => (span(cell) > 0 ? null : "none"));
    rects.attr("x", (cell) => x(cell.x0)).attr("width", (cell) => Math.max(1, span(cell) - 1.5));
    texts.attr("x", (cell) => x(cell.x0) + 6).text((cell) => captionOf(cell, span(cell)));
  }
  const pick = (cell: Cell): void => (cell.depth === 0 ? zoomTo(cell) : choose(cell.data.id));
  nodes.on("click", (_, cell) => pick(cell));
  nodes.on("keydown", (event: KeyboardEvent, cell) => event.key === "Enter" && pick(cell));
  zoomTo(cells[0]);
  return {
    show(id, zoom) {
      nodes.classed("chosen", ({ data }) => data.id === id);
      if (zoom) zoomTo(cells.find(({ data }) => data.id === id) ?? cells[0]);
    },
  };
}
