// What happens to a row, in every format: it is filtered, its list is split, its columns are kept, and it becomes an edge.

import { SIDES } from "../../edges/edge-sink.js";
import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { RowColumn } from "../../values/row-column.js";
import { asLabel, isLiteral, textOf, type Value } from "../../values/value.js";
import { type Condition, parseCondition } from "../../values/where.js";
import { bindColumns, type Chosen, type Columns, findColumn, isEmptyTable } from "../columns.js";
import { JsonMembers } from "../json/members.js";
import type { Reading } from "../options.js";

/** The row that a reader is at. */
export interface Cells {
  /** The code of a cell as a label of this side; an error if it is no label. */
  code(column: number, side: Interner): number;
  value(column: number): Value;
  /** Its cells in columns that the first rows did not have. */
  others?(): [name: string, value: Value][];
}

export class Rows implements Chosen {
  readonly ends: [number, number];
  readonly number: number;
  /** Nothing is wanted of a row but its ends and its number, so a reader may give those to the sink itself. */
  readonly plain: boolean;
  /** The reader's own columns that are looked at. */
  readonly needed: number[];
  private readonly names: string[];
  private readonly ownColumns: number;
  private readonly constants: Value[];
  private readonly conditions: (Condition & { index: number })[];
  /** For each column that is kept: its position here, and in the store. */
  private readonly kept: [number, number][] = [];
  private first = true;

  constructor(
    private readonly reading: Reading,
    private readonly columns: Columns,
  ) {
    const { options, partition, shards } = reading;
    const width = columns.names?.length ?? columns.sample?.[0]?.length ?? 2;
    const constants = Object.entries(partition ?? {}).filter(([name]) => !columns.names?.includes(name));
    const names = columns.names && [...columns.names, ...constants.map(([name]) => name)];
    ({ ends: this.ends, number: this.number } = bindColumns(reading, { ...columns, names }));
    if (this.number >= 0) reading.sink.given ??= new RowColumn(reading.run);
    this.ownColumns = constants.length > 0 ? width : Number.POSITIVE_INFINITY;
    this.constants = constants.map(([, value]) => value);
    this.names = names ?? Array(width).fill("");
    const find = (flag: string, column: string | number): number => findColumn(flag, column, names, width);
    const empty = isEmptyTable(columns);
    this.conditions = [empty ? [] : (options.where ?? [])]
      .flat()
      .map(parseCondition)
      .map((each) => ({ ...each, index: find("where", each.column) }));
    if (this.conditions.length > 0) reading.report.filtered = 0;
    if (shards.kept && !empty) {
      const keep =
        options.keep === "all"
          ? [...this.names.keys()]
          : [options.keep ?? []].flat().map((column) => find("keep", column));
      const labels = uniqueNames(this.names);
      for (const index of new Set(keep))
        this.kept.push([index, shards.kept.column(labels[index], columns.types?.[index])]);
    }
    const used = [
      ...this.ends,
      this.number,
      ...this.conditions.map(({ index }) => index),
      ...this.kept.map(([index]) => index),
    ];
    this.needed = [...new Set(used)].filter((index) => index >= 0 && index < this.ownColumns);
    const special =
      shards.kept || options.split !== undefined || columns.symmetric || this.conditions.length > 0;
    this.plain = !special && used.every((index) => index < this.ownColumns);
  }

  /** Counts the row if it is left out. */
  passes(cells: Cells): boolean {
    for (const { index, column, holds } of this.conditions) {
      if (holds(this.value(cells, index), this.names[index] || column)) continue;
      (this.reading.report.filtered as number)++;
      return false;
    }
    return true;
  }

  add(cells: Cells): void {
    const { sink, options } = this.reading;
    const [upper, lower] = this.ends;
    if (!this.passes(cells)) return;
    if (this.first) this.noteTypes(cells);
    const number = this.number < 0 ? 0 : this.givenNumber(cells);
    if (options.split !== undefined) {
      for (const item of itemsOf(this.value(cells, lower), options.split)) {
        this.keep(cells, (column) => (column === lower ? item : this.value(cells, column)));
        sink.add(
          this.code(cells, upper, sink.upper),
          sink.lower.codeOf(asLabel(item, "an item of the list")),
          number,
        );
      }
      return;
    }
    if (this.kept.length > 0) this.keep(cells, (column) => this.value(cells, column));
    sink.add(this.code(cells, upper, sink.upper), this.code(cells, lower, sink.lower), number);
    if (!this.columns.symmetric || textOf(cells.value(upper)) === textOf(cells.value(lower))) return;
    this.keep(cells, (column) => cells.value(column === upper ? lower : column === lower ? upper : column));
    sink.add(cells.code(lower, sink.upper), cells.code(upper, sink.lower), number);
  }

  /** A finished decomposition that was cut at some level may have lost the labels that made a side text. */
  private noteTypes(cells: Cells): void {
    this.first = false;
    if (this.number < 0 || this.columns.untyped) return;
    for (const [at, side] of SIDES.entries())
      this.reading.sink[side].textual ||= typeof this.value(cells, this.ends[at]) === "string";
  }

  /** -1 for a cell that is no bitruss number. */
  private givenNumber(cells: Cells): number {
    const text = textOf(this.value(cells, this.number));
    if (/^\d{1,9}$/.test(text)) return Number(text);
    if (this.reading.wantsNumbers !== "required") return -1;
    throw new BitrussError("INPUT", `${quoted(text)} is not a bitruss number`);
  }

  private value(cells: Cells, column: number): Value {
    return column < this.ownColumns ? cells.value(column) : this.constants[column - this.ownColumns];
  }

  private code(cells: Cells, column: number, side: Interner): number {
    if (column < this.ownColumns) return cells.code(column, side);
    return side.codeOf(asLabel(this.value(cells, column), `column ${quoted(this.names[column])}`));
  }

  private keep(cells: Cells, value: (column: number) => Value): void {
    const {
      shards: { kept: store },
      options,
    } = this.reading;
    if (!store) return;
    const { untyped = false } = this.columns;
    for (const [column, place] of this.kept)
      store.set(place, value(column), untyped || column >= this.ownColumns);
    if (options.keep === "all")
      for (const [name, other] of cells.others?.() ?? []) store.set(store.column(name), other, untyped);
    store.endRow();
  }
}

/** A column with no name is called by its position, and a name that comes again gets a number. */
function uniqueNames(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name, index) => {
    const plain = name || `column${index + 1}`;
    let unique = plain;
    for (let copy = 2; taken.has(unique); copy++) unique = `${plain}_${copy}`;
    taken.add(unique);
    return unique;
  });
}

/** A list may stand in brackets, with its items in quotes, as JSON and Python write it. */
function itemsOf(list: Value, separator: string): Value[] {
  const text = textOf(list);
  if (isLiteral(list) && text.startsWith("[")) return elementsOf(text);
  const bracketed = /^\[(.*)\]$/s.exec(text);
  return (bracketed?.[1] ?? text)
    .split(separator)
    .map((item) => (bracketed ? item.trim().replace(/^(["'])(.*)\1$/s, "$2") : item.trim()))
    .filter((item) => item !== "");
}

function elementsOf(array: string): Value[] {
  const json = new JsonMembers();
  json.scan(Buffer.from(`${array}\n`), 0);
  return Array.from({ length: json.count }, (_, index) => json.value(index));
}
