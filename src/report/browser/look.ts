// What the charts share. Text only ever enters the page through d3's `text`, never as markup.

import { format, interpolateViridis, type Selection } from "d3";

export type Box = Selection<HTMLDivElement, unknown, HTMLElement, unknown>;

export const whole: (value: number) => string = format(",d");

/** From light, for 0, to dark, for 1. */
export function ramp(share: number): string {
  return interpolateViridis(0.92 - 0.88 * share);
}

/** Where a level lies between two others, on a log scale. */
export function logShare(level: number, least: number, most: number): number {
  return most > least ? Math.log(level / least) / Math.log(most / least) : 1;
}

export function widthOf(box: Box): number {
  return Math.max(240, box.node()?.clientWidth ?? 0);
}

export function card(parent: Box, heading: string, caption: string): Box {
  const box = parent.append("div").attr("class", "card");
  box.append("h2").text(heading);
  box.append("p").attr("class", "caption").text(caption);
  return box;
}
