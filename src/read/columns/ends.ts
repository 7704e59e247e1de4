// Which two of a table's columns, or of an object's fields, are the ends of an edge: one rule for every format.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { ambiguous, type Reading, type Shards } from "../options.js";
import type { Columns } from "./columns.js";
import { findColumn, indexOfName, isIndexName, listed } from "./columns.js";
import { endsInId, isIdName, type Role, roleOf, stemOf } from "./roles.js";

export interface Chosen {
  /** Positions from 0. */
  ends: [number, number];
  /** The position of the bitruss number, or -1 if there is none or it is not wanted. */
  number: number;
}

function firstPair(names: string[], pairs: (string[] | undefined)[]): [number, number] | undefined {
  const found = pairs.map((pair = []) => pair.map((name) => indexOfName(names, name)));
  return found.find(
    (pair): pair is [number, number] => pair.length === 2 && !pair.includes(-1) && pair[0] !== pair[1],
  );
}

/** The columns u and v, or source and target; but before those, the ones that an earlier shard had. */
export function namedEnds(names: string[], earlier?: string[]): [number, number] | undefined {
  return firstPair(names, [earlier, ["u", "v"], ["source", "target"]]);
}

function askedEnds(columns: readonly (string | number)[], names?: string[]): [number, number] {
  const [a, b] = columns.map((column) => findColumn("columns", column, names));
  if (a === b) throw new BitrussError("INPUT", "--columns names the same column twice");
  return [a, b];
}

/** The first two columns, passing over a row index or columns that are empty throughout. */
function firstTwo({ names, sample = [] }: Columns): [number, number] {
  const empty = (column: number): boolean => sample.length > 0 && sample.every((row) => row[column] === "");
  const width = names?.length ?? sample[0]?.length ?? 0;
  let first = 0;
  while (first + 2 < width && (names ? isIndexName(names[first]) : empty(first))) first++;
  return [first, first + 1];
}

function chooseError(cause: string, names: string[]): BitrussError {
  return ambiguous(cause, `choose two with --columns A,B: there are ${listed(names) || "none"}`);
}

/** The columns with a role. Of user_id and user_name, only the id counts. */
function withRole(names: string[], role: Role): number[] {
  const all = [...names.keys()].filter((column) => roleOf(names[column]) === role);
  const identified = new Set(
    all.filter((column) => endsInId(names[column])).map((column) => stemOf(names[column])),
  );
  return all.filter((column) => endsInId(names[column]) || !identified.has(stemOf(names[column])));
}

/** The two columns that the names show, if they do. */
function endsByNames(columns: Columns): [number, number] | undefined {
  const { names = [] } = columns;
  const leading = firstTwo(columns);
  const [accounts, items] = [withRole(names, "account"), withRole(names, "item")];
  const plain = namedEnds(names);
  const leads = (pair?: number[]): boolean => !!pair && leading.every((column) => pair.includes(column));
  if (plain && (leads(plain) || accounts.length === 0 || items.length === 0)) return plain;
  if (accounts.length === 0 || items.length === 0) return undefined;
  const roles = leading.map((column) => roleOf(names[column]));
  const paired = roles.includes("account") && roles.includes("item");
  if (plain || (!paired && accounts.length + items.length > 2))
    throw chooseError("more than one pair of columns could be the ends of an edge", names);
  return paired ? leading : [accounts[0], items[0]];
}

/** The first two columns, unless the names speak against them. */
function guessedEnds(columns: Columns): [number, number] {
  const { names = [], index = [], firstFields } = columns;
  const ends = firstTwo(columns);
  const used = ends.map((column) => names[column] ?? "");
  const others = names.filter((name, column) => !ends.includes(column) && name !== "bitruss");
  if (firstFields !== undefined && firstFields !== 2)
    throw chooseError("the fields' names do not show the two ids", names);
  const noId = others.length > 0 && used.find((name) => roleOf(name) === "other");
  if (noId) throw chooseError(`column ${quoted(noId)} is among the first two, but holds no ids`, names);
  const rival = (name: string): boolean =>
    index.includes(name)
      ? index.length > 1 || !isIndexName(name)
      : !used.every(isIdName) &&
        (firstFields !== undefined || endsInId(name) || /account|item/.test(roleOf(name)));
  const better = others.find(rival);
  if (better !== undefined)
    throw chooseError(
      `${used.map(quoted).join(" and ")} come first, but ${quoted(better)} may be meant`,
      names,
    );
  return ends;
}

/** A later file has its ends where the names, or else their roles, are those of the first file. */
function endsLike(earlier: NonNullable<Shards["ends"]>, columns: Columns): [number, number] {
  const { names, sample = [] } = columns;
  if (!names && (sample[0]?.length === earlier.width || earlier.positions.join() === "0,1"))
    return earlier.positions;
  const same = names && firstPair(names, [earlier.names]);
  if (same) return same;
  const own = names ? (endsByNames(columns) ?? []) : [];
  const roles = [earlier.names, own.map((column) => names?.[column])].map((pair) => pair.map(roleOf));
  // u and v, or source and target, say which side is which, as a file's first two columns do.
  if (own.length > 0 && roles.some((pair) => pair.join() === "end,end")) return [own[0], own[1]];
  const matched = roles[0].map((role) => own[roles[1].indexOf(role)]);
  if (matched.every((column) => column >= 0) && matched[0] !== matched[1]) return [matched[0], matched[1]];
  const cause = `an earlier file has the columns ${earlier.names.map(quoted).join(" and ")}, and this one has not`;
  throw ambiguous(cause, "give all the same names, or choose by position with --columns 1,2");
}

/** It notes the choice in the report. doubts.ts has the doubts that only the whole of a column can raise. */
export function bindColumns(reading: Reading, columns: Columns): Chosen {
  const { options, shards, report } = reading;
  const { names = [], firstFields, fixed } = columns;
  const width = (columns.names ?? columns.sample?.[0] ?? []).length;
  const asked = options.columns && width > 0 ? askedEnds(options.columns, names) : undefined;
  const given = asked ?? (fixed || width === 0 ? ([0, 1] as [number, number]) : undefined);
  const named = given ?? (shards.ends ? endsLike(shards.ends, columns) : endsByNames(columns));
  const ends = named ?? guessedEnds(columns);
  if (firstFields !== undefined && Math.max(...ends) >= names.length)
    throw chooseError("there are too few fields", names);
  const bare = reading.wantsNumbers === "required" && !columns.names && width === 3;
  const usual = bare ? 3 - ends[0] - ends[1] : names.indexOf("bitruss");
  const claimed = options.numbers !== undefined && width > 0;
  const column = claimed ? findColumn("numbers", options.numbers ?? "", names, width) : usual;
  reading.numbered = column >= 0 && !ends.includes(column);
  const wanted = reading.wantsNumbers === "saved" ? report.format === "bitruss" : reading.wantsNumbers;
  const number = wanted && reading.numbered ? column : -1;
  if (fixed && !asked) return { ends, number };
  const used = ends.map((index) => names[index] ?? "");
  report.columns = used.map((name, side) => name || ends[side] + 1);
  reading.guessed = !named && !reading.numbered && width > 2 ? names : undefined;
  reading.sided ||= used.join() === "u,v" || used.map(roleOf).sort().join() === "account,item";
  if (used.every(Boolean)) shards.ends ??= { names: used, positions: ends, width };
  return { ends, number };
}
