// Chooses the one data file of an archive. An entry's name is only ever compared and shown, never used as a path.

import { BitrussError, quoted } from "../../runtime/errors.js";

const NOT_DATA =
  /^(\.|(readme|licen[cs]e|copying|citation|changelog|notice|authors|meta|metadata|_success|thumbs)([._-]|$)|(ent|rel)\.)|\.(md|html?|pdf|png|jpe?g|bib|rst|crc|md5|sha\d*|ini)$/i;

function baseName(name: string): string {
  return name.split(/[\\/]/).at(-1) as string;
}

/** 0 for an entry to pass over, 1 for one that may be the data, 2 for one that is by its name. */
export function standingOf(name: string, wanted?: string): number {
  if (wanted !== undefined) {
    const plain = (path: string): string => path.replace(/^\.\//, "");
    return plain(name) === plain(wanted) ? 2 : name.endsWith(`/${wanted}`) ? 1 : 0;
  }
  if (/(^|\/)__MACOSX\//.test(name) || NOT_DATA.test(baseName(name))) return 0;
  return baseName(name).startsWith("out.") ? 2 : 1;
}

export function chooseEntry(names: string[], wanted?: string): string {
  const best = names.reduce((most, name) => Math.max(most, standingOf(name, wanted)), 1);
  const candidates = names.filter((name) => standingOf(name, wanted) === best);
  if (candidates.length === 1) return candidates[0];
  const shown = candidates.length > 1 ? candidates : names;
  const list = shown.slice(0, 20).map((name) => JSON.stringify(name));
  if (shown.length > list.length) list.push(`and ${shown.length - list.length} more`);
  const none = wanted === undefined ? "no data file" : `no entry ${quoted(wanted)}`;
  const reason = `the archive has ${candidates.length > 1 ? "several data files" : none}`;
  throw new BitrussError(
    "INPUT",
    names.length > 0 ? `${reason}; choose with --entry: ${list.join(", ")}` : reason,
  );
}
