// One column's cells as numbers or as times. It lasts through all files, since what one shows holds for the next.

import { BitrussError, quoted } from "../runtime/errors.js";
import { isPlaceholder } from "./missing.js";
import { type Dialect, NumberReader } from "./number-reader.js";
import { type Instant, TimeReader } from "./times.js";
import { textOf, type Value } from "./value.js";

export class ColumnReader {
  readonly times: TimeReader;
  private readonly numbers: NumberReader;

  /** `dialect` changes with the file. */
  constructor(
    readonly name: string,
    readonly dialect: Dialect,
  ) {
    this.times = new TimeReader(name, dialect.timeFormat);
    this.numbers = new NumberReader(name);
  }

  number(value: Value): string | undefined {
    return this.numbers.read(value, this.dialect);
  }

  /** The error for a cell of another kind than `wanted`, which begins the sentence. */
  misfit(wanted: string, value: Value, advice: string): BitrussError {
    const found = `column ${quoted(this.name)} holds ${quoted(textOf(value))}`;
    return new BitrussError("INPUT", `${wanted}, but ${found}; ${advice}`);
  }

  /** Nothing if the cell is missing. */
  requireTime(value: Value, wanted: string): Instant | undefined {
    const text = textOf(value);
    if (isPlaceholder(text)) return undefined;
    const time = this.times.read(text);
    if (!time) throw this.misfit(wanted, value, "if that is a time, give its --time-format, as %d.%m.%y");
    return time;
  }

  /** Nothing if the cell is missing. */
  requireNumber(value: Value, wanted: string, advice: string): string | undefined {
    const number = this.number(value);
    if (number === undefined && !isPlaceholder(textOf(value))) throw this.misfit(wanted, value, advice);
    return number;
  }
}
