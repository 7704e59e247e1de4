// What happens to a row, in every format: it is filtered, its list is split, its columns are kept, and it becomes an edge.

import { SIDES } from "../../edges/edge-sink.js";
import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { isMissing, isPlaceholder } from "../../values/missing.js";
import { RowColumn } from "../../values/row-column.js";
import { asLabel, textOf, type Value } from "../../values/value.js";
import type { Role } from "../../values/where/cell-test.js";
import { type Columns, findColumn, isEmptyTable, timeColumnOf } from "../columns/columns.js";
import { bindColumns, type Chosen } from "../columns/ends.js";
import type { Reading } from "../options.js";
import { type Derived, derivedColumns, valueAt } from "./derived.js";
import { labelCheck } from "./label-check.js";
import { itemsOf } from "./list-cell.js";

/** The row that a reader is at. */
export interface Cells {
  /** The code of a cell as a label of this side; an error if it is no label. */
  code(column: number, side: Interner): number;
  value(column: number): Value;
  /** Its cells in columns that the first rows did not have. */
  others?(): [name: string, value: Value][];
}

/** The rows from which a reader lets `learn`. */
export const FIRST_ROWS = 100;

export class Rows implements Chosen {
  readonly ends: [number, number];
  readonly number: number;
  /** Nothing is wanted of a row but its ends, its number and the filter, so a reader may give those to the sink itself. */
  readonly plain: boolean;
  /** The reader's own columns that are looked at. */
  readonly needed: number[];
  /** The columns of the filter's readers. */
  readonly tested: number[];
  private readonly roles: Role[];
  private readonly names: string[];
  /** The derived columns follow the reader's own. */
  private readonly ownColumns: number;
  private readonly derived: Derived[];
  /** -1 unless they are asked for. */
  private readonly time: number;
  private readonly rating: number;
  /** For each column that is kept: its position here, and in the store. */
  private readonly kept: [number, number][] = [];
  private first = true;

  constructor(
    private readonly reading: Reading,
    private readonly columns: Columns,
  ) {
    const { options, shards, report } = reading;
    const width = columns.names?.length ?? columns.sample?.[0]?.length ?? 2;
    this.derived = derivedColumns(reading, columns.names ?? [], !columns.untyped);
    const names = columns.names && [...columns.names, ...this.derived.map(({ name }) => name)];
    ({ ends: this.ends, number: this.number } = bindColumns(reading, { ...columns, names }));
    if (this.number >= 0) reading.sink.given ??= new RowColumn(reading.run);
    this.ownColumns = this.derived.length > 0 ? width : Number.POSITIVE_INFINITY;
    this.names = names ?? Array(width).fill("");
    const empty = isEmptyTable(columns);
    const find = (flag: string, column?: string | number): number =>
      column === undefined || empty ? -1 : findColumn(flag, column, names, width);
    this.tested = shards.filter?.readers.map(({ name }) => find("where", name)) ?? [];
    const idRole = options.missing === "keep" || reading.numbered ? "any id" : "id";
    this.roles = this.tested.map((column) => (this.ends.includes(column) ? idRole : "value"));
    [this.time, this.rating] = [find("time", options.time), find("rating", options.rating)];
    shards.timeColumn ??= timeColumnOf(columns, this.ends);
    shards.dialect.commas = report.delimiter === ",";
    for (const [at, side] of SIDES.entries())
      reading.sink[side].pool.vet = labelCheck(
        reading,
        this.names[this.ends[at]] || this.ends[at] + 1,
        columns.exact,
      );
    if (shards.filter) report.filtered = 0;
    if (options.missing === "skip") report.skipped = 0;
    for (const each of this.derived)
      if ("path" in each && !shards.nested.has(each.name)) shards.nested.set(each.name, false);
    if (!empty) this.chooseKept(find);
    const used = [
      ...this.ends,
      this.number,
      ...this.tested,
      this.time,
      this.rating,
      ...this.kept.map(([at]) => at),
    ];
    const sources = used.map((column) => {
      const derived = this.derived[column - this.ownColumns];
      return !derived ? column : "column" in derived ? derived.column : -1;
    });
    this.needed = [...new Set(sources)].filter((column) => column >= 0);
    const special = shards.kept || shards.times || shards.ratings || options.split || columns.symmetric;
    this.plain = !special && used.every((column) => column < this.ownColumns);
  }

  /** Whether a column may hold times as text, whose order of day and month the first rows can settle. */
  get learns(): boolean {
    const { types } = this.columns;
    return [...this.tested, this.time].some(
      (column) => column >= 0 && /text|bytes/.test(types?.[column]?.kind ?? "text"),
    );
  }

  /** Takes each of the first rows before any is added. */
  learn(cells: Pick<Cells, "value">): void {
    const { filter, times } = this.reading.shards;
    for (const [place, column] of this.tested.entries())
      filter?.readers[place].times.learn(textOf(this.value(cells, column)));
    times?.reader.times.learn(textOf(this.value(cells, this.time)));
  }

  /** Counts the row if it is left out. */
  passes(cells: Cells): boolean {
    const { shards, report, options } = this.reading;
    if (
      shards.filter?.passes(
        this.tested.map((column) => this.value(cells, column)),
        this.roles,
      ) === false
    ) {
      (report.filtered as number)++;
      return false;
    }
    if (options.missing !== "skip") return true;
    const [upper, lower] = this.ends;
    return (
      !this.skips(this.value(cells, upper)) && (!!options.split || !this.skips(this.value(cells, lower)))
    );
  }

  add(cells: Cells): void {
    if (this.passes(cells)) this.addPassed(cells);
  }

  addPassed(cells: Cells): void {
    const { sink, options } = this.reading;
    const [upper, lower] = this.ends;
    if (this.first) this.noteTypes(cells);
    const number = this.number < 0 ? 0 : this.givenNumber(cells);
    if (options.split) {
      const list = this.value(cells, lower);
      for (const item of isMissing(list) && options.missing !== "keep" ? [] : itemsOf(list, options.split)) {
        if (options.missing === "skip" && this.skips(item)) continue;
        this.keep(cells, (column) => (column === lower ? item : this.value(cells, column)));
        const code = this.code(cells, upper, sink.upper);
        sink.add(code, sink.lower.codeOf(asLabel(item, "an item of the list")), number);
      }
      return;
    }
    if (!this.plain) this.keep(cells, (column) => this.value(cells, column));
    sink.add(this.code(cells, upper, sink.upper), this.code(cells, lower, sink.lower), number);
    if (!this.columns.symmetric || textOf(cells.value(upper)) === textOf(cells.value(lower))) return;
    this.keep(cells, (column) => cells.value(column === upper ? lower : column === lower ? upper : column));
    sink.add(cells.code(lower, sink.upper), cells.code(upper, sink.lower), number);
  }

  private skips(id: Value): boolean {
    const skips = isPlaceholder(textOf(id));
    if (skips) (this.reading.report.skipped as number)++;
    return skips;
  }

  private chooseKept(find: (flag: string, column: string | number) => number): void {
    const { options, shards } = this.reading;
    const { types, headings } = this.columns;
    if (!shards.kept) return;
    const isWhole = (column: number): boolean => !("path" in (this.derived[column - this.ownColumns] ?? {}));
    const keep =
      options.keep === "all"
        ? [...this.names.keys()].filter(isWhole)
        : [options.keep ?? []].flat().map((column) => find("keep", column));
    const labels = uniqueNames(this.names);
    for (const at of new Set(keep)) {
      const heading = labels[at] === this.names[at] ? headings?.[at] : undefined;
      this.kept.push([
        at,
        shards.kept.column(labels[at], { type: types?.[at], heading, isId: this.ends.includes(at) }),
      ]);
    }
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
    if (/^\d{1,9}(\.0+)?$/.test(text)) return Number(text);
    if (this.reading.wantsNumbers !== "required") return -1;
    throw new BitrussError("INPUT", `${quoted(text)} is not a bitruss number`);
  }

  private value(cells: Pick<Cells, "value">, column: number): Value {
    if (column < this.ownColumns) return cells.value(column);
    const derived = this.derived[column - this.ownColumns];
    if ("constant" in derived) return derived.constant;
    const value = valueAt(cells.value(derived.column), derived.path);
    if (value !== undefined) this.reading.shards.nested.set(derived.name, true);
    return value;
  }

  private code(cells: Cells, column: number, side: Interner): number {
    if (column < this.ownColumns) return cells.code(column, side);
    return side.codeOf(asLabel(this.value(cells, column), `column ${quoted(this.names[column])}`));
  }

  /** Stores what goes with the row that is added next. */
  private keep(cells: Cells, value: (column: number) => Value): void {
    const { shards, options } = this.reading;
    const { kept: store, times, ratings } = shards;
    if (times) {
      const time = times.reader.requireTime(value(this.time), "--time takes times");
      times.values.push(time?.seconds ?? Number.NaN);
      times.values.push(time?.nanos ?? 0);
    }
    ratings?.values.push(
      Number(
        ratings.reader.requireNumber(value(this.rating), "--rating takes numbers", "name another column"),
      ),
    );
    if (!store) return;
    const { untyped = false } = this.columns;
    for (const [column, place] of this.kept)
      store.set(
        place,
        value(column),
        untyped || "constant" in (this.derived[column - this.ownColumns] ?? {}),
      );
    if (options.keep === "all")
      for (const [name, other] of cells.others?.() ?? []) store.set(store.column(name), other, untyped);
    store.endRow();
  }
}

/** A column with no name is called by its position, and a name that comes again gets a number. */
function uniqueNames(names: string[]): string[] {
  const copies = new Map<string, number>();
  return names.map((name, index) => {
    const plain = name || `column${index + 1}`;
    let unique = plain;
    while (copies.has(unique)) {
      copies.set(plain, (copies.get(plain) as number) + 1);
      unique = `${plain}_${copies.get(plain)}`;
    }
    copies.set(unique, 1);
    return unique;
  });
}
