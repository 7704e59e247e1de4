// Chooses the data files of an archive. An entry's name is only ever compared and shown, never used as a path.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { MAX_ENTRIES } from "../../runtime/limits.js";
import type { Bytes } from "../bytes.js";
import type { Reading } from "../options.js";

export interface Entry {
  name: string;
  bytes: Bytes;
}

/** Files that cannot be data: hidden ones, notes, pictures, checksums, and the marks that writers leave. */
const NOTES = [
  /^[.]|^(thumbs\.db|desktop\.ini|_success|_(common_)?metadata)$|^_(started|committed)_/i,
  /\.(md|html?|pdf|png|jpe?g|gif|svg|bib|cff|rst|crc|md5|sha\d{0,3})$/i,
  /^(readme|licen[cs]e|copying|changelog|notice)(\.txt)?$|^(citation|authors)$/i,
  /^readme[._-](?!.*\.(csv|tsv|parquet|jsonl?|ndjson)$)/i,
];
/** What KONECT puts beside the edges, which are in `out.*`. */
const BESIDE_OUT = /^(meta|ent|rel)\./;
export const SHOWN_NAMES = 20;

function baseOf(name: string): string {
  return name.slice(Math.max(name.lastIndexOf("/"), name.lastIndexOf("\\")) + 1);
}

export function isNote(name: string): boolean {
  return `/${name}`.includes("/__MACOSX/") || NOTES.some((note) => note.test(baseOf(name)));
}

export function isKonectEdges(name: string): boolean {
  return baseOf(name).startsWith("out.") && !isNote(name);
}

function fitsPattern(text: string, pattern: string): boolean {
  const pieces = pattern.split("*");
  const last = pieces.pop() as string;
  if (pieces.length === 0) return text === last;
  let at = 0;
  for (const [index, piece] of pieces.entries()) {
    const found = text.indexOf(piece, at);
    if (found < 0 || (index === 0 && found > 0)) return false;
    at = found + piece.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}

export function isExactly(name: string, wanted: string): boolean {
  return name.replace(/^\.\//, "") === wanted.replace(/^\.\//, "");
}

/** By its whole path, or by the last steps of it. A `*` finds no notes. */
export function isWanted(name: string, wanted: string): boolean {
  const tail = name.split("/").slice(-wanted.split("/").length).join("/");
  return isExactly(name, wanted) || (fitsPattern(tail, wanted) && !(wanted.includes("*") && isNote(name)));
}

export function requireFewEntries(count: number): void {
  if (count > MAX_ENTRIES)
    throw new BitrussError(
      "LIMIT",
      `the archive has more entries than the limit of ${MAX_ENTRIES}; unpack it first`,
    );
}

function refuse(reason: string, names: string[]): never {
  const list = names.slice(0, SHOWN_NAMES).map((name) => JSON.stringify(name));
  if (names.length > list.length) list.push(`and ${names.length - list.length} more`);
  const choose = names.length > 0 ? `; choose with --entry, which may be repeated: ${list.join(", ")}` : "";
  throw new BitrussError("INPUT", `the archive has ${reason}${choose}`);
}

/** The places among `names` of the entries to read, in the order of the flags. It notes the others in the report. */
export function chooseEntries({ options, report }: Reading, names: string[]): number[] {
  const placesOf = (test: (name: string) => boolean): number[] =>
    [...names.keys()].filter((at) => test(names[at]));
  const only = (places: number[], none: string, several: string): number[] => {
    if (places.length === 0) refuse(none, names);
    return places.length === 1
      ? places
      : refuse(
          several,
          places.map((at) => names[at]),
        );
  };
  const konect = names.some(isKonectEdges);
  const isData = (name: string): boolean => !isNote(name) && !(konect && BESIDE_OUT.test(baseOf(name)));
  const asked = [options.entry ?? []].flat().flatMap((wanted) => {
    const exact = placesOf((name) => isExactly(name, wanted));
    const places = exact.length > 0 ? exact : placesOf((name) => isWanted(name, wanted));
    if (wanted.includes("*") && places.length > 0) return places;
    return only(places, `no entry ${quoted(wanted)}`, `several entries ${quoted(wanted)}`);
  });
  const chosen = new Set(
    asked.length > 0 ? asked : only(placesOf(isData), "no data file", "several data files"),
  );
  const others = names.filter((_, at) => !chosen.has(at));
  if (others.length > 0) report.passedOver = others.slice(0, SHOWN_NAMES);
  return [...chosen];
}
