// Columns that a reader does not have itself: those in the file's path, and nested fields, named as a.b.

import { isLiteral, type Value } from "../../values/value.js";
import { testedColumns } from "../../values/where/grammar.js";
import { indexOfName } from "../columns/columns.js";
import { JsonMembers } from "../json/members.js";
import type { ColumnOptions, Reading } from "../options.js";

/** A constant, or what lies at a path inside one of the reader's columns. */
export type Derived = { name: string } & ({ constant: Value } | { column: number; path: string });

/** The columns that decide which graph is read, or how it is weighed. Those that are only kept have no say in that. */
export function askedColumns({ columns, where, time, rating, numbers }: ColumnOptions): (string | number)[] {
  return [
    ...(columns ?? []),
    ...testedColumns(where),
    ...[time, rating, numbers].filter((each) => each !== undefined),
  ];
}

export function derivedColumns(
  { options, partition = {} }: Reading,
  names: string[],
  nests: boolean,
): Derived[] {
  const constants = Object.entries(partition).map(([name, constant]) => ({ name, constant }));
  const asked = new Set([...askedColumns(options), options.keep ?? []].flat().map(String));
  const nested = [...(nests ? asked : [])].flatMap((name) => {
    for (let dot = name.lastIndexOf("."); dot > 0; dot = name.lastIndexOf(".", dot - 1)) {
      const column = indexOfName(names, name.slice(0, dot));
      if (column >= 0) return { name, column, path: name.slice(dot + 1) };
    }
    return [];
  });
  return [...constants, ...nested].filter(({ name }) => indexOfName(names, name) < 0);
}

/** Visits the members of JSON text. Line ends there can only stand between its tokens. */
export function membersOf(text: string): JsonMembers {
  const json = new JsonMembers();
  json.scan(Buffer.from(`${text.replace(/[\r\n]/g, " ")}\n`), 0);
  return json;
}

/** A step of the path is a field's name, or a place in a list from 0. */
export function valueAt(value: Value, path: string): Value {
  if (!isLiteral(value) || value.literal !== "json") return undefined;
  const json = membersOf(value.text);
  for (let index = 0; index < json.count; index++) {
    const key = json.isObject ? json.key(index) : String(index);
    if (key === path) return json.value(index);
    if (path.startsWith(`${key}.`)) return valueAt(json.value(index), path.slice(key.length + 1));
  }
  return undefined;
}
