// Why a ring is one, in plain words.

import { format } from "d3";
import type { PageData, ShownRing } from "../data.js";
import { about, moment, whole } from "./look.js";

const UNITS: [string, number][] = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
];

const WAYS = ["low", "in the middle", "high"];

export function lengthOf(seconds: number): string {
  const [unit, length] = UNITS.find(([, each]) => seconds >= each) ?? UNITS[3];
  return `${format(".3~r")(seconds / length)} ${unit}${seconds === length ? "" : "s"}`;
}

export function reasonOf(
  { nouns }: PageData,
  { sides, edges, expected, devoted, when, ratings }: ShownRing,
): string {
  const [accounts, items] = sides.map(({ size }, side) => `${whole(size)} ${nouns[side]}`);
  const others =
    devoted === 0
      ? "all of them did other things too"
      : `${devoted === sides[0].size ? "all" : whole(devoted)} of them did nothing else`;
  const sentences = [
    `${accounts} ${ratings ? "rated" : "acted on"} the same ${items} ${whole(edges)} times, ${about(edges / expected)} times what chance predicts; ${others}.`,
  ];
  if (when) {
    const span =
      when.from === when.to ? `at ${moment(when.from)}` : `from ${moment(when.from)} to ${moment(when.to)}`;
    sentences.push(`They did so ${span} (UTC), on each of the ${nouns[1]} within ${lengthOf(when.window)}.`);
  }
  if (ratings) {
    const { own, others: usual, ways, scale } = ratings;
    const used = ways.flatMap((rows, way) => (rows > 0 ? { rows, word: WAYS[way] } : []));
    const how = used
      .map(({ rows, word }) => (used.length > 1 ? `${word} ${whole(rows)} times` : word))
      .join(" and ");
    const rest =
      usual === undefined
        ? `These ${nouns[1]} have no other ratings`
        : `The other ratings of these ${nouns[1]} average ${format(".3~r")(usual)}`;
    sentences.push(
      `They rated ${how}: ${format(".3~r")(own)} on average, on a scale from ${scale[0]} to ${scale[1]}. ${rest}.`,
    );
  }
  return sentences.join(" ");
}
