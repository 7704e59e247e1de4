// What the readers of line formats share: rows as fields, and some of those as the cells of an edge.

import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { asLabel, missingId, type Value } from "../../values/value.js";
import type { Columns } from "../columns/columns.js";
import type { Reading } from "../options.js";
import { type Cells, Rows } from "../rows/rows.js";
import { Char } from "../text/char.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "../text/fields.js";
import { parseLines } from "../text/lines.js";
import type { Text } from "../text/text.js";

interface Commenting {
  marks?: string;
  /** Sees each line that is taken for a comment, unless --comment is given. */
  checkComment?(text: string): void;
}

/** Visits each line that is no comment, empty ones included. Returns the number of lines. */
export async function forEachRow(
  { run, options }: Reading,
  { bytes: text }: Text,
  delimiter: string,
  visit: (fields: Fields, line: number) => void,
  { marks = options.comment, checkComment }: Commenting = {},
): Promise<number> {
  const growing = (bytes: number): void => run.memory.setAside(bytes, "so long a line");
  const fields = new Fields(delimiter, {
    trimming: options.trim === false ? "none" : "all",
    growing,
    quotes: options.quotes,
  });
  const comments = new Comments(marks);
  const parser = {
    line: 1,
    parse(bytes: Buffer, end: number): number {
      for (let at = 0; at < end; this.line++) {
        const from = at;
        at = comments.skip(bytes, from, end);
        if (at > from && options.comment === undefined)
          checkComment?.(bytes.toString("utf8", from, at).trimEnd());
        if (at > from) continue;
        at = fields.split(bytes, from, end);
        if (at === UNFINISHED) return from;
        visit(fields, this.line);
        this.line += fields.innerLines;
      }
      return end;
    },
  };
  await parseLines(run, text, parser);
  return parser.line - 1;
}

export function isEmptyField(fields: Fields, index: number): boolean {
  if (index >= fields.count) return true;
  fields.locate(index);
  return fields.start === fields.end;
}

export function integerField(fields: Fields, index: number, expected: string): number {
  let value = isEmptyField(fields, index) ? Number.NaN : 0;
  for (let at = fields.start; at < fields.end && value >= 0; at++) {
    const digit = fields.bytes[at] - Char.Zero;
    value = digit >= 0 && digit < 10 ? value * 10 + digit : Number.NaN;
  }
  if (Number.isSafeInteger(value)) return value;
  throw new BitrussError("INPUT", `expected ${expected}, but found ${quoted(fields.texts().join(" "))}`);
}

/** A cell is a field of the row, by its position, or a label from elsewhere. */
type Place = number | { label: string | number };

/** For a format whose first two columns are the ends. */
export class FieldRows implements Cells {
  private readonly rows: Rows;
  private fields = new Fields(BLANKS);
  private places: Place[] = [];
  /** By column: the latest label from elsewhere, and its code. */
  private readonly coded: [Place?, number?][] = [];

  constructor(reading: Reading, names: string[], about: Pick<Columns, "symmetric" | "exact"> = {}) {
    this.rows = new Rows(reading, { names, fixed: true, untyped: true, ...about });
  }

  add(fields: Fields, ...places: Place[]): void {
    this.fields = fields;
    this.places = places;
    this.rows.add(this);
  }

  code(column: number, side: Interner): number {
    const { fields } = this;
    const place = this.places[column];
    if (place === undefined)
      throw new BitrussError("INPUT", `there is no column ${column + 1}; see --columns`);
    if (typeof place !== "number") {
      if (typeof place.label === "number") return side.codeOf(place.label);
      if (this.coded[column]?.[0] !== place)
        this.coded[column] = [place, side.codeOf(asLabel(place.label, "a label"))];
      return this.coded[column][1] as number;
    }
    if (isEmptyField(fields, place)) throw missingId(`column ${place + 1} is empty`);
    return side.code(fields.bytes, fields.start, fields.end);
  }

  value(column: number): Value {
    const place = this.places[column];
    if (typeof place !== "number") return place && String(place.label);
    return place < this.fields.count ? this.fields.text(place) : undefined;
  }
}
