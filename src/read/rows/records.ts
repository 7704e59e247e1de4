// Rows whose fields have names of their own, as in JSON. The columns are chosen from the first of them, which wait for that.

import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, placed, quoted } from "../../runtime/errors.js";
import { asLabel, isLiteral, textOf, type Value } from "../../values/value.js";
import { type Columns, foldedName } from "../columns/columns.js";
import { namedEnds } from "../columns/ends.js";
import type { Reading } from "../options.js";
import { type Cells, FIRST_ROWS, Rows } from "./rows.js";

export interface NamedValues {
  /** Absent for an array. */
  names?: string[];
  values: Value[];
  line?: number;
}

/** A sample also ends when its text is this long. */
const SAMPLE_CHARACTERS = 1 << 20;

/** The columns of some records: all their fields, in order of first appearance. */
export function columnsOf(sample: NamedValues[]): Columns {
  const names = sample[0].names && [...new Set(sample.flatMap((record) => record.names ?? []))];
  return {
    names,
    sample: [Array(Math.max(...sample.map(({ values }) => values.length))).fill("?")],
    firstFields: sample[0].names?.length,
  };
}

export function describeField(names: string[] | undefined, column: number): string {
  return names ? `field ${quoted(names[column])}` : `element ${column + 1}`;
}

export function mixedRecords(): BitrussError {
  return new BitrussError("INPUT", "objects and arrays are mixed");
}

/** Two arrays and no more may as well be all upper ends, and all lower ones. */
function refuseEdgeIndex(
  { options, report, wantsNumbers }: Reading,
  [first, second, third]: NamedValues[],
): void {
  if (!second || third || first.names || options.columns || options.split || wantsNumbers === "required")
    return;
  const alike = ({ values }: NamedValues): boolean =>
    values.length > 2 &&
    values.length === first.values.length &&
    values.every((value) => typeof value === typeof values[0]);
  if (!alike(first) || !alike(second)) return;
  const isFile = report.format !== "pairs";
  const advice = isFile
    ? "write them as two rows of CSV, and give --from edge-index"
    : "give them as { u, v }";
  const reason = `there are two long arrays; if they are all upper and all lower ends, ${advice}; if they are two edges, give --columns 1,2`;
  throw new BitrussError(isFile ? "INPUT" : "USAGE", reason);
}

/** Finds fields as `indexOfName` does, but each in constant time. */
export class Places {
  private readonly exact = new Map<string, number>();
  private folded?: Map<string, number>;

  constructor(readonly names: string[]) {
    for (let at = names.length - 1; at >= 0; at--) this.exact.set(names[at], at);
  }

  of(name: string): number {
    if (!this.exact.has(name))
      this.folded ??= new Map([...this.exact].map(([own, at]) => [foldedName(own), at]));
    return this.exact.get(name) ?? this.folded?.get(foldedName(name)) ?? -1;
  }
}

export class Records implements Cells {
  private readonly waiting: NamedValues[] = [];
  private characters = 0;
  private names?: string[];
  private known = new Set<string>();
  /** Of the record at hand, once a field was not where it first was. */
  private places?: Places;
  private rows?: Rows;
  /** The columns that get the upper and the lower end of an edge that may run either way. */
  private oriented: number[] = [];
  private record: NamedValues = { values: [] };

  /** `orient` gives the upper and the lower end of an edge that may run either way. */
  constructor(
    private readonly reading: Reading,
    private readonly about: Partial<Columns> = {},
    private readonly orient?: (source: Value, target: Value) => Value[],
  ) {}

  add(record: NamedValues): void {
    if (this.rows) {
      this.take(this.rows, record);
      return;
    }
    for (const value of record.values) this.characters += textOf(value).length;
    if (
      this.waiting.push(record) === FIRST_ROWS ||
      (this.waiting.length > 2 && this.characters > SAMPLE_CHARACTERS)
    )
      this.bind();
  }

  finish(): void {
    refuseEdgeIndex(this.reading, this.waiting);
    this.bind();
  }

  private bind(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    const columns = { ...columnsOf(waiting), ...this.about };
    this.names = columns.names;
    this.known = new Set(columns.names?.map(foldedName));
    try {
      this.rows = new Rows(this.reading, columns);
    } catch (error) {
      throw placed(error, { line: waiting[0].line });
    }
    for (this.record of this.rows.learns ? waiting : []) this.rows.learn(this);
    const { ends } = this.rows;
    const usual = columns.fixed ? [0, 1] : namedEnds(columns.names ?? []);
    this.oriented = usual?.every((column) => ends.includes(column)) ? usual : ends;
    for (const record of waiting.splice(0)) this.take(this.rows, record);
  }

  code(column: number, side: Interner): number {
    return side.codeOf(asLabel(this.value(column), describeField(this.names, column)));
  }

  value(column: number): Value {
    return this.record.values[this.placeOf(column)];
  }

  others(): [string, Value][] {
    const { names, values } = this.record;
    const known = (at: number): boolean =>
      names ? this.known.has(foldedName(names[at])) : at < (this.rows as Rows).needed.length;
    return values.flatMap((value, at): [string, Value][] =>
      known(at) ? [] : [[names?.[at] ?? `column${at + 1}`, value]],
    );
  }

  private placeOf(column: number): number {
    const { names } = this.record;
    if (!names || names[column] === this.names?.[column]) return column;
    if (this.places?.names !== names) this.places = new Places(names);
    return this.places.of(this.names?.[column] ?? "");
  }

  private take(rows: Rows, record: NamedValues): void {
    this.record = record;
    try {
      if (!this.names !== !record.names) throw mixedRecords();
      if (
        this.orient &&
        (!this.reading.options.missing || rows.ends.every((end) => textOf(this.value(end)) !== ""))
      ) {
        const [source, target] = this.oriented.map((column) => {
          // A node's id may be a tuple.
          if (!isLiteral(this.value(column))) asLabel(this.value(column), describeField(this.names, column));
          return this.placeOf(column);
        });
        [record.values[source], record.values[target]] = this.orient(
          record.values[source],
          record.values[target],
        );
      }
      rows.add(this);
    } catch (error) {
      throw placed(error, { line: record.line });
    }
  }
}
