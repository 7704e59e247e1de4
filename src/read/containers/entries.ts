// Chooses the one data file of an archive. An entry's name is only ever compared and shown, never used as a path.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { type Reading, warn } from "../options.js";

/** How likely an entry is to be the data. */
export const enum Standing {
  None = 0,
  /** It is named like a note about the data, but has the extension of a table. */
  Doubtful = 1,
  Possible = 2,
  Named = 3,
}

const NOT_DATA =
  /^[.]|^(readme|licen[cs]e|copying|changelog|notice|_success|thumbs)([._-]|$)|\.(md|html?|pdf|png|jpe?g|bib|rst|crc|md5|sha\d*|ini)$/i;
const ABOUT_DATA = /^(citation|authors|meta|metadata)([._-]|$)|^(ent|rel)\./i;
const TABLE =
  /\.(csv|tsv|dat|edges|edgelist|jsonl?|ndjson|parquet|mtx)(\.\w+)?$|^(citation|authors)[._-].*txt$/i;

export function standingOf(name: string, wanted?: string): Standing {
  if (wanted !== undefined) {
    const plain = (path: string): string => path.replace(/^\.\//, "");
    return plain(name) === plain(wanted)
      ? Standing.Named
      : name.endsWith(`/${wanted}`)
        ? Standing.Possible
        : Standing.None;
  }
  const base = name.split(/[\\/]/).at(-1) as string;
  if (/(^|\/)__MACOSX\//.test(name) || NOT_DATA.test(base)) return Standing.None;
  if (ABOUT_DATA.test(base)) return TABLE.test(base) ? Standing.Doubtful : Standing.None;
  return base.startsWith("out.") ? Standing.Named : Standing.Possible;
}

export function chooseEntry(reading: Reading, names: string[]): string {
  const wanted = reading.options.entry;
  const withStanding = (standing: number): string[] =>
    names.filter((name) => standingOf(name, wanted) === standing);
  const best = names.reduce((most, name) => Math.max(most, standingOf(name, wanted)), Standing.Doubtful);
  const candidates = withStanding(best);
  const [doubtful] = best === Standing.Possible ? withStanding(Standing.Doubtful) : [];
  if (candidates.length === 1 && doubtful !== undefined)
    warn(reading, `read ${quoted(candidates[0])}, not ${quoted(doubtful)}; --entry chooses`);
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
