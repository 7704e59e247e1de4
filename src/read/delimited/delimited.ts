// Reads edge lists, CSV and TSV. Rows of two small integers, and ordinary rows of text, take loops of their own; any
// other row is split into fields here.

import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import type { Value } from "../../values/value.js";
import { checkRowCount, konectHeader, readDynamic } from "../layouts/konect.js";
import { type Reading, warn } from "../options.js";
import type { Cells } from "../rows/rows.js";
import { Char } from "../text/char.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "../text/fields.js";
import { type LineParser, lineEnd, parseLines } from "../text/lines.js";
import { isInteger } from "../text/sample.js";
import type { Text } from "../text/text.js";
import { isHeader } from "./header.js";
import { IntegerRows } from "./integer-rows.js";
import { detectLayout, type Layout } from "./layout.js";
import { TextRows } from "./text-rows.js";

/** Among integers, blanks and commas may be mixed. */
const LOOSE_PAIR = /^\s*(-?\d+)(?:\s*,\s*|\s+)(-?\d+)(?:[\s,]|$)/;
/** What our own CSV puts before a label that a spreadsheet would run. */
const INERT = /^'+\s*[-=+@\t\r]/;
const BACKSLASH = 92;

export async function readDelimited(reading: Reading, text: Text): Promise<void> {
  const konect = konectHeader(text.head);
  reading.sided = konect?.symmetric;
  if (konect?.dynamic) return readDynamic(reading, text, konect);
  const parser = new DelimitedParser(reading, detectLayout(reading, text.head, konect));
  await parseLines(reading.run, text.bytes, parser);
  parser.textRows?.free();
  if (konect) checkRowCount(reading, konect, parser.dataRows);
}

class DelimitedParser implements LineParser, Cells {
  line = 1;
  dataRows = 0;
  private readonly fields: Fields;
  private readonly comments: Comments;
  /** Each is absent if the layout does not suit it. */
  private readonly integerRows?: IntegerRows;
  readonly textRows?: TextRows;
  private readonly width: number;
  private readonly ownOutput: boolean;
  private readonly headings: Buffer[];
  private readonly warned = new Set<string>();

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
  ) {
    const { sink, options } = reading;
    const { delimiter, rows, header, integers } = layout;
    const { ends, number } = rows;
    this.ownOutput = header?.slice(0, 3).join() === "u,v,bitruss";
    // Our own output quotes a label whose blanks belong to it.
    const trimming = options.trim === false ? "none" : this.ownOutput ? "unquoted" : "all";
    this.fields = new Fields(delimiter, { trimming, anyByte: this.ownOutput });
    this.comments = new Comments(options.comment);
    this.width = Math.max(...ends, number) + 1;
    this.headings = ends.flatMap((column) => (header?.[column] ? Buffer.from(header[column]) : []));
    if (!rows.plain || Buffer.byteLength(delimiter) > 1) return;
    const leading =
      ends[0] === 0 && ends[1] === 1 && (number < 0 || number === 2) && !/\d/.test(options.comment ?? "");
    if (leading && (integers || layout.sample.length === 0)) {
      const separator = delimiter.charCodeAt(0);
      this.integerRows = new IntegerRows(sink, separator, delimiter === BLANKS ? Char.Tab : separator);
      this.integerRows.scan.further = Number(layout.fields !== 2);
      this.integerRows.scan.columns = this.width;
    }
    const small =
      this.integerRows &&
      layout.sample.every(({ fields }) => ends.every((end) => /^(0|[1-9]\d{0,8})$/.test(fields[end])));
    if (number < 0 && !small && (layout.fields ?? this.width) >= this.width)
      this.textRows = new TextRows(reading.run.memory, sink, layout, options.comment ?? "%#", (...label) =>
        this.isOddLabel(...label),
      );
  }

  parse(bytes: Buffer, end: number): number {
    const { sink } = this.reading;
    let at = 0;
    while (at < end) {
      const fast = this.line >= this.layout.firstLine && (this.textRows ?? this.integerRows);
      if (fast) {
        const [from, before] = [at, sink.rows];
        at = fast.read(bytes, at, end);
        this.line += sink.rows - before;
        this.dataRows += sink.rows - before;
        if (sink.filled === sink.batch.length) sink.flush();
        if (at === end) break;
        if (at > from && fast === this.textRows) continue;
      }
      const next = this.row(bytes, at, end);
      if (next === UNFINISHED) break;
      at = next;
    }
    return at;
  }

  code(column: number, side: Interner): number {
    const skip = Number(this.isGuarded(column));
    return side.code(this.fields.bytes, this.fields.start + skip, this.fields.end);
  }

  value(column: number): Value {
    return column < this.fields.count
      ? this.fields.text(column).slice(Number(this.isGuarded(column)))
      : undefined;
  }

  others(): [string, Value][] {
    const known = (this.layout.header ?? this.layout.sample[0]?.fields ?? []).length;
    if (this.fields.count <= known) return [];
    return Array.from({ length: this.fields.count - known }, (_, at) => [
      `column${known + at + 1}`,
      this.value(known + at),
    ]);
  }

  /** Locates the field too. */
  private isGuarded(column: number): boolean {
    const { fields } = this;
    fields.locate(column);
    return (
      this.ownOutput &&
      fields.bytes[fields.start] === Char.Apostrophe &&
      fields.isQuoted(column) &&
      INERT.test(fields.text(column))
    );
  }

  private row(bytes: Buffer, from: number, end: number): number {
    const { fields, layout } = this;
    const comment = this.comments.skip(bytes, from, end);
    if (comment > from) {
      this.noteComment(bytes.toString("utf8", from, lineEnd(bytes, from)));
      this.line++;
      return comment;
    }
    const next = fields.split(bytes, from, end);
    if (next === UNFINISHED) return next;
    if (this.line >= layout.firstLine) {
      if (this.isOddRow()) this.oddRow(bytes.toString("utf8", from, next));
      else this.add();
    }
    this.line += 1 + fields.innerLines;
    return next;
  }

  private isOddLabel(bytes: Buffer, start: number, end: number): boolean {
    if (start === end || bytes[start] === 0xef || bytes[start] === Char.Quote || bytes[end - 1] === BACKSLASH)
      return true;
    if (this.layout.integers && !this.warned.has("text")) {
      for (let at = start; at < end; at++) if ((bytes[at] - Char.Zero) >>> 0 > 9) return true;
    }
    for (const name of this.headings) {
      if (name.length !== end - start || name[0] !== bytes[start] || name.compare(bytes, start, end) !== 0)
        continue;
      // Only a new label is looked at there, and this one may not be new the next time.
      this.textRows?.stop();
      return true;
    }
    return false;
  }

  private isOddRow(): boolean {
    const { fields, layout } = this;
    if (
      fields.count < this.width ||
      fields.count !== (layout.fields ?? fields.count) ||
      fields.innerLines > 0
    )
      return true;
    return layout.rows.ends.some((column) => {
      fields.locate(column);
      return this.isOddLabel(fields.bytes, fields.start, fields.end);
    });
  }

  private add(): void {
    this.dataRows++;
    this.layout.rows.add(this);
  }

  private repeatsHeader(): boolean {
    const { header, rows } = this.layout;
    const compared = this.ownOutput ? [0, 1, 2] : rows.ends;
    const same = (column: number): boolean =>
      this.fields.text(column).replace(/^\ufeff/, "") === header?.[column];
    return this.fields.count > Math.max(...compared) && compared.every(same);
  }

  private oddRow(text: string): void {
    const { fields, layout, reading } = this;
    const { ends } = layout.rows;
    const texts = fields.texts();
    // Control-Z ends old DOS files.
    if (texts.every((field) => field === "" || field === "\x1a")) return;
    if (this.repeatsHeader()) {
      this.warnOnce("header", "repeats the header, and was passed over");
      return;
    }
    const labels = ends.map((column) => texts[column]);
    const mixed =
      layout.integers && ends.join() === "0,1" && !labels.every(isInteger) && LOOSE_PAIR.test(text);
    if (mixed && (layout.delimiter === BLANKS || layout.konect || texts.length < 2)) {
      const values = text.trim().split(/\s*,\s*|\s+/);
      this.dataRows++;
      layout.rows.add({
        value: (column) => values[column],
        code: (column, side) => side.codeOf(values[column]),
      });
      return;
    }
    if (texts.length < this.width) {
      const found = `${texts.length === 1 ? "one field" : `${texts.length} fields`}: ${quoted(text.trim())}`;
      const advice =
        "check the row, or name the --delimiter or --columns; lists need --from adjacency or baskets";
      throw new BitrussError("INPUT", `expected ${this.width} fields, but found ${found}; ${advice}`);
    }
    if (!layout.rows.passes(this)) return;
    const empty = labels.indexOf("");
    if (empty === 0 || (empty === 1 && reading.options.split === undefined))
      throw new BitrussError("INPUT", `column ${ends[empty] + 1} is empty, and an edge needs two ids`);
    if (texts[0].startsWith("\ufeff") && !fields.isQuoted(0))
      throw new BitrussError(
        "INPUT",
        "a byte-order mark, as if files were joined; give them as separate files",
      );
    if (!this.ownOutput) this.warnOfRow(text, labels);
    this.add();
  }

  private warnOfRow(text: string, labels: string[]): void {
    const { fields, layout } = this;
    const word =
      layout.integers && this.reading.options.split === undefined
        ? labels.find((label) => !isInteger(label))
        : undefined;
    const lines = text
      .trimEnd()
      .split(/\r\n?|\n/)
      .map((line) => line.split(layout.delimiter).length);
    if (word !== undefined)
      this.warnOnce("text", `has ${quoted(word)} among integers, which was read as a label`);
    else if (labels.some((label) => /[\r\n]/.test(label)))
      this.warnOnce("break", "has a label with a line break in it; is a quote left open?");
    else if (lines.length > 1 && lines.every((count) => count === fields.count))
      this.warnOnce(
        "break",
        `has a quoted field that swallows ${lines.length - 1} more lines, which look like rows; is a quote left open?`,
      );
    else if (text.includes('\\"') && labels.some((label) => /\\("|$)/.test(label)))
      this.warnOnce(
        "backslash",
        'has a quote after a backslash, which is no escape here; write it as "", as with escape=\'"\' in Spark',
      );
    else if (layout.fields !== undefined && fields.count !== layout.fields) {
      this.warnOnce(
        "fields",
        `has ${fields.count} fields where the first rows have ${layout.fields}; check the row, or see --delimiter and --from`,
      );
      layout.fields = undefined;
      if (this.integerRows) this.integerRows.scan.further = 1;
      if (this.textRows) this.textRows.scan.fields = 0;
    }
  }

  /** A row that starts with a hashtag, or with a spreadsheet's #N/A, looks just like a comment. */
  private noteComment(text: string): void {
    const { layout, reading } = this;
    if (reading.options.comment !== undefined || this.warned.has("comment") || !/^.[^\s#%]/.test(text))
      return;
    const [first] = layout.sample;
    const fields = text.trim().split(layout.delimiter === BLANKS ? /\s+/ : layout.delimiter);
    // Real comments stand at the top, so there a line must look just like the rows.
    const likeRows = (): boolean =>
      fields.length === first?.fields.length &&
      (layout.integers || layout.delimiter === BLANKS
        ? isInteger(fields[1])
        : !isHeader({ ...first, fields: [fields[0].slice(1), ...fields.slice(1)] }, layout.sample));
    const atTop = this.dataRows === 0 && (!layout.header || this.line < layout.firstLine);
    if (atTop ? !layout.header && likeRows() : fields.length > 1)
      this.warnOnce("comment", "was passed over as a comment; --comment '' reads such lines as edges");
  }

  private warnOnce(kind: string, message: string): void {
    if (!this.warned.has(kind)) warn(this.reading, `line ${this.line} ${message}`);
    this.warned.add(kind);
  }
}
