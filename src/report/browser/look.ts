// What the charts share. Text only ever enters the page through d3's `text`, never as markup.

import { format, interpolateViridis, type Selection, utcFormat } from "d3";

import type { ShownGroup, ShownRing } from "../data.js";

export type Box = Selection<HTMLDivElement, unknown, HTMLElement, unknown>;

export const whole: (value: number) => string = format(",d");

/** An estimate, which may be far below 1. */
export function about(value: number): string {
  return value >= 100 ? whole(Math.round(value)) : format(".2~r")(value);
}

/** In UTC, without the clock if that is 0. */
export function moment(seconds: number): string {
  return utcFormat(seconds % 86_400 === 0 ? "%Y-%m-%d" : "%Y-%m-%d %H:%M:%S")(new Date(1000 * seconds));
}

/** The body of a new table. */
export function table(
  parent: Box,
  headings: string[],
): Selection<HTMLTableSectionElement, unknown, HTMLElement, unknown> {
  const own = parent.append("table");
  const head = own.append("thead").append("tr");
  for (const heading of headings) head.append("th").text(heading);
  return own.append("tbody");
}

/** From light, for 0, to dark, for 1. */
export function ramp(share: number): string {
  // The darkest end would vanish on a dark page.
  return interpolateViridis(0.92 - 0.72 * share);
}

/** Where a level lies between two others, on a log scale. */
export function logShare(level: number, least: number, most: number): number {
  return most > least ? Math.log(level / least) / Math.log(most / least) : 1;
}

export function widthOf(box: Box): number {
  return Math.max(240, box.node()?.clientWidth ?? 0);
}

/** A command that the reader can run for what the page does not have. */
export function suggest(parent: Box, text: string, commands: string[]): void {
  parent.append("p").attr("class", "caption").text(text);
  for (const command of commands) parent.append("code").text(`bitruss-stream ${command}`);
}

/** The address that chooses a ring or a group. */
export function addressOf(shown: ShownGroup | ShownRing): string {
  return `#${"score" in shown ? "ring" : "group"}=${shown.id}`;
}

export function card(parent: Box, heading: string, caption: string): Box {
  const box = parent.append("div").attr("class", "card");
  box.append("h2").text(heading);
  box.append("p").attr("class", "caption").text(caption);
  return box;
}
