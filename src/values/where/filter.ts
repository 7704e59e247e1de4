// All the tests of a run's --where, on the rows of all its files.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { ColumnReader } from "../column-reader.js";
import type { Dialect } from "../number-reader.js";
import { textOf, type Value } from "../value.js";
import { CellTest, type Role, timeBound } from "./cell-test.js";
import { parseWhere, testedColumns } from "./grammar.js";

const SHOWN_VALUES = 5;

export class Filter {
  /** One for each column that is tested. */
  readonly readers: ColumnReader[];
  /** A row must pass, of each of these, all tests of one choice. Each test has its column's place among the readers. */
  private readonly clauses: [number, CellTest][][][];
  private readonly shown: Set<string>[];
  private anyPassed = false;

  constructor(where: string | readonly string[], dialect: Dialect) {
    const columns = testedColumns(where);
    this.readers = columns.map((name) => new ColumnReader(name, dialect));
    this.shown = columns.map(() => new Set());
    this.clauses = [where].flat().map((text) =>
      parseWhere(text).map((choice) =>
        choice.map((test) => {
          const place = columns.indexOf(test.column);
          return [place, new CellTest(test, this.readers[place])];
        }),
      ),
    );
  }

  /** `values` and `roles` go with the readers. */
  passes(values: Value[], roles: Role[]): boolean {
    const passes = this.clauses.every((clause) =>
      clause.some((choice) => choice.every(([place, test]) => test.holds(values[place], roles[place]))),
    );
    this.anyPassed ||= passes;
    if (!this.anyPassed)
      for (const [place, shown] of this.shown.entries())
        if (shown.size < SHOWN_VALUES) shown.add(quoted(textOf(values[place])));
    return passes;
  }

  /** If all that it asks is that one column's time lie from one whole second up to another: those two. */
  span(): [from: number, to: number] | undefined {
    const [reader] = this.readers;
    if (this.readers.length > 1 || reader.dialect.timeFormat || this.clauses.some(({ length }) => length > 1))
      return undefined;
    let [from, to] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (const [, { test }] of this.clauses.flat(2)) {
      const bound = /[<>]/.test(test.operator) && timeBound(test.bounds[0].text, reader);
      const second =
        bound && bound.nanos === 0 && (/^(<|>=)$/.test(test.operator) ? bound.seconds : bound.end);
      if (typeof second !== "number") return undefined;
      if (test.operator[0] === "<") to = Math.min(to, second);
      else from = Math.max(from, second);
    }
    return [from, to];
  }

  /** Refuses `event=cart,buy` if no cell was that text and some was a part of it, since it was then meant as a list. */
  finish(): void {
    for (const [, { test, met, metPart }] of this.clauses.flat(2)) {
      const [{ text }] = test.bounds;
      if (met || !metPart) continue;
      const advice = `for several values write ${quoted(`${test.column} ${test.operator === "=" ? "" : "not "}in (${text})`)}, and for one put it in quotes`;
      throw new BitrussError(
        "INPUT",
        `no row has ${quoted(text)} in column ${quoted(test.column)}; ${advice}`,
      );
    }
  }

  /** For when no row has passed. */
  describeColumns(): string {
    return this.readers
      .map(({ name }, place) => `column ${quoted(name)} holds ${[...this.shown[place]].join(", ")}`)
      .join("; ");
  }
}
