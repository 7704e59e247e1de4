// The hierarchy as a zoomable icicle: each group lies under the one around it.

import { type HierarchyRectangularNode, partition, scaleLinear, stratify, sum } from "d3";
import type { PageData, ShownGroup } from "../data.js";
import { type Box, logShare, ramp, whole, widthOf } from "./look.js";

type Cell = HierarchyRectangularNode<ShownGroup>;

const ROW = 26;
const CHARACTER = 6.6;
const GRAPH = -1;

export interface Icicle {
  /** Marks a group, and if `zoom` is set makes it fill the width. */
  show(id: number | undefined, zoom: boolean): void;
  zoomOut(): void;
  /** Takes the width that there now is. */
  fit(): void;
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
  const k = whole(data.level);
  const choices =
    data.id === GRAPH
      ? ["whole graph"]
      : [
          `group ${data.id} · bitruss number ${k} · ${size} · ${whole(data.edges)} edges`,
          `bitruss number ${k} · ${size}`,
          `${k} · ${size}`,
          k,
        ];
  return choices.find((text) => text.length * CHARACTER + 10 < width) ?? "";
}

/** Where a key leads from a cell. Sideways it stays in the row. */
function stepFrom(cells: Cell[], cell: Cell, key: string): Cell | null | undefined {
  const row = cells.filter(({ depth }) => depth === cell.depth).sort((a, b) => a.x0 - b.x0);
  const at = row.indexOf(cell);
  return {
    ArrowUp: cell.parent,
    ArrowDown: cell.children?.[0],
    ArrowLeft: row[at - 1],
    ArrowRight: row[at + 1],
    Home: cells[0],
  }[key];
}

export function drawIcicle(box: Box, { groups, maxBitruss }: PageData, choose: (id: number) => void): Icicle {
  const cells = layOut(groups);
  const share = ({ data }: Cell): number => logShare(data.level, 1, maxBitruss);
  const svg = box
    .append("svg")
    .attr("id", "icicle")
    .attr("height", ROW * (cells[0].height + 1));
  const nodes = svg
    .selectAll<SVGGElement, Cell>("g")
    .data(cells)
    .join("g")
    .attr("data-group", ({ data }) => data.id)
    .attr("role", "button")
    .attr("aria-label", (cell) => captionOf(cell, Number.POSITIVE_INFINITY))
    .attr("class", (cell) => (cell.depth === 0 ? "graph" : share(cell) > 0.48 ? "dark" : "light"));
  const rects = nodes
    .append("rect")
    .attr("y", (cell) => ROW * cell.depth)
    .attr("height", ROW - 2)
    .attr("rx", 3);
  rects.filter((cell) => cell.depth > 0).attr("fill", (cell) => ramp(share(cell)));
  const texts = nodes.append("text").attr("y", (cell) => ROW * cell.depth + 16);
  nodes.append("title").text((cell) => captionOf(cell, Number.POSITIVE_INFINITY));

  let zoomed = cells[0];
  function zoomTo(focus: Cell): void {
    const width = widthOf(box);
    svg.attr("width", width);
    zoomed = focus;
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
  // The whole icicle is one stop of the Tab key.
  const stopAt = (stop: Cell): unknown => nodes.attr("tabindex", (cell) => (cell === stop ? 0 : -1));
  nodes.on("keydown", (event: KeyboardEvent, cell) => {
    if (!/^(Arrow\w+|Home|Enter| |Escape)$/.test(event.key) || event.altKey) return;
    event.preventDefault();
    if (event.key === "Enter" || event.key === " ") pick(cell);
    if (event.key === "Escape") zoomTo(cells[0]);
    const next = stepFrom(cells, cell, event.key);
    if (!next) return;
    const node = nodes.filter((other) => other === next);
    if (node.attr("display") === "none") zoomTo(next.parent ?? next);
    stopAt(next);
    node.node()?.focus();
  });
  zoomTo(cells[0]);
  return {
    show(id, zoom) {
      const cell = cells.find(({ data }) => data.id === id) ?? cells[0];
      nodes.classed("chosen", ({ data }) => data.id === id);
      stopAt(cell);
      if (zoom) zoomTo(cell);
    },
    zoomOut: () => zoomTo(cells[0]),
    fit: () => zoomTo(zoomed),
  };
}
