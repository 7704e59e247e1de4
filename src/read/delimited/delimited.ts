// Reads edge lists, CSV and TSV. Rows of two small integers, and ordinary rows of text, take loops of their own; any
// other row is split into fields here.

import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { isPlaceholder } from "../../values/missing.js";
import { isInteger, isNumber } from "../../values/numbers.js";
import { FORMULA } from "../../values/own-files.js";
import type { Value } from "../../values/value.js";
import { missingId } from "../../values/value.js";
import { checkRowCount, konectHeader, readDynamic } from "../layouts/konect.js";
import { type Reading, warn } from "../options.js";
import { maySpoil } from "../rows/label-check.js";
import type { Cells } from "../rows/rows.js";
import { Char } from "../text/char.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "../text/fields.js";
import { type LineParser, lineEnd, parseLines } from "../text/lines.js";
import type { Text } from "../text/text.js";
import { isMarkedRow } from "./comments.js";
import { IntegerRows } from "./integer-rows.js";
import { detectLayout, type Layout } from "./layout.js";
import { checkQuotes, checkWidth, checkWords } from "./odd-rows.js";
import { TextRows } from "./text-rows.js";

/** Among integers, blanks and commas may be mixed. */
const LOOSE_PAIR = /^\s*-?\d+(\s*,\s*|\s+)-?\d+([\s,]|$)/;

const MINUS = 45;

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
  private readonly headings: Buffer[];
  private repeatedHeader = false;

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
  ) {
    const { sink, options, shards } = reading;
    const { delimiter, rows, header, integers, verbatim, fields = 0 } = layout;
    const { ends, number } = rows;
    const trimming = options.trim === false ? "none" : verbatim ? "unquoted" : "all";
    this.fields = new Fields(delimiter, { trimming, anyByte: verbatim, quotes: options.quotes });
    this.comments = new Comments(options.comment);
    this.width = Math.max(...ends, number) + 1;
    this.headings = ends.flatMap((column) => (header?.[column] ? Buffer.from(header[column]) : []));
    const [from, to] = shards.filter?.span() ?? [0, 0];
    const span = { column: rows.tested[0] ?? -1, from, to, after: 0 };
    const testable =
      !shards.filter ||
      (from < to &&
        delimiter !== BLANKS &&
        layout.sample.some(({ fields }) => /^\d{4}-\d\d-/.test(fields[span.column])));
    const usual = Buffer.byteLength(delimiter) === 1 && (options.quotes ?? "standard") === "standard";
    if (!rows.plain || !testable || !usual || ends.includes(span.column)) return;
    const leading =
      ends.join() === "0,1" && (number < 0 || number === 2) && !/\d/.test(options.comment ?? "");
    if (leading && (integers || layout.sample.length === 0)) {
      const separator = delimiter.charCodeAt(0);
      const otherSeparator = delimiter === BLANKS ? Char.Tab : separator;
      this.integerRows = new IntegerRows(sink, {
        separator,
        otherSeparator,
        columns: this.width,
        fields,
        span,
      });
    }
    const small =
      this.integerRows &&
      layout.sample.every(({ fields }) => ends.every((end) => /^(0|[1-9]\d{0,8})$/.test(fields[end])));
    if (number < 0 && !small && (fields || this.width) >= this.width)
      this.textRows = new TextRows(
        reading.run.memory,
        sink,
        layout,
        options.comment ?? "%#",
        span,
        (...label) => this.isOddLabel(...label),
      );
  }

  parse(bytes: Buffer, end: number): number {
    const { sink, report } = this.reading;
    let at = 0;
    while (at < end) {
      // The first row is always looked at, since only it may show that all have too many fields.
      const fast = this.dataRows > 0 && (this.textRows ?? this.integerRows);
      if (fast) {
        const [from, before] = [at, sink.rows];
        at = fast.read(bytes, at, end);
        this.line += sink.rows - before + fast.failed;
        this.dataRows += sink.rows - before + fast.failed;
        if (fast.failed > 0) (report.filtered as number) += fast.failed;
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
      this.layout.guarded &&
      fields.bytes[fields.start] === Char.Apostrophe &&
      fields.isQuoted(column) &&
      FORMULA.test(fields.text(column)) &&
      !isNumber(fields.text(column).slice(1))
    );
  }

  private row(bytes: Buffer, from: number, end: number): number {
    const { fields, layout } = this;
    const comment = this.comments.skip(bytes, from, end);
    if (comment > from && !this.isMarkedRow(bytes.toString("utf8", from, lineEnd(bytes, from)))) {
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
    if (
      start === end ||
      bytes[start] === 0xef ||
      bytes[start] === Char.Quote ||
      bytes[end - 1] === Char.Backslash
    )
      return true;
    if (maySpoil(bytes, start, end) && this.isSpoiled(bytes.toString("utf8", start, end))) return true;
    for (let at = start; this.layout.integers && at < end; at++)
      if ((bytes[at] - Char.Zero) >>> 0 > 9 && (at > start || bytes[at] !== MINUS)) return true;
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
      fields.count > (layout.fields === undefined ? fields.count : (layout.header?.length ?? fields.count)) ||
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

  /** A label that the line's number must be known for. */
  private isSpoiled(label: string): boolean {
    return (
      isPlaceholder(label) || /\de\+?\d/i.test(label) || (label.endsWith(".0") && !this.reading.floatLine)
    );
  }

  private isMarkedRow(text: string): boolean {
    const { layout, reading } = this;
    if (reading.options.comment !== undefined || layout.konect || this.line < layout.firstLine) return false;
    const isAboveHeader = layout.header && layout.firstLine === 1 && this.dataRows === 0;
    return !isAboveHeader && isMarkedRow(text, layout, this.dataRows === 0);
  }

  /** As where files were joined. A row of our own may have the same ids, but then has a number too. */
  private repeatsHeader(texts: string[]): boolean {
    const { header, rows, verbatim } = this.layout;
    const same = (column: number): boolean => texts[column]?.replace(/^\ufeff/, "") === header?.[column];
    const compared = verbatim ? [0, 1, 2] : rows.ends;
    return (
      !!header && compared.every((column) => column < header.length && same(column)) && !texts.some(isNumber)
    );
  }

  private oddRow(text: string): void {
    const { fields, layout, reading } = this;
    const { options } = reading;
    const { ends } = layout.rows;
    const texts = fields.texts();
    // Control-Z ends old DOS files.
    if (texts.every((field) => field === "" || field === "\x1a") && !(layout.verbatim && texts.length > 1))
      return;
    if (this.repeatsHeader(texts)) {
      if (!this.repeatedHeader) warn(reading, `line ${this.line} repeats the header, and was passed over`);
      this.repeatedHeader = true;
      return;
    }
    const labels = ends.map((column) => texts[column]);
    const mixed =
      layout.integers && ends.join() === "0,1" && !labels.every(isInteger) && LOOSE_PAIR.test(text);
    if (mixed && (layout.delimiter === BLANKS || layout.konect || texts.length < 2)) {
      const values = text.split(/[\s,]/).filter(Boolean);
      this.dataRows++;
      layout.rows.add({
        value: (column) => values[column],
        code: (column, side) => side.codeOf(values[column]),
      });
      return;
    }
    if (texts.length < this.width && !(options.missing === "skip" && layout.header && texts.length > 1)) {
      const found = `${texts.length === 1 ? "one field" : `${texts.length} fields`}: ${quoted(text.trim())}`;
      const advice =
        "check the row, or name the --delimiter or --columns; lists need --from adjacency or baskets";
      throw new BitrussError("INPUT", `expected ${this.width} fields, but found ${found}; ${advice}`);
    }
    checkQuotes(text, fields, layout, options);
    checkWidth(texts, layout);
    this.dataRows++;
    if (!layout.rows.passes(this)) return;
    const empty = labels.indexOf("");
    if (empty === 0 || (empty === 1 && !options.split)) throw missingId(`column ${ends[empty] + 1} is empty`);
    if (texts[0].startsWith("\ufeff") && !fields.isQuoted(0))
      throw new BitrussError(
        "INPUT",
        "a byte-order mark, as if files were joined; give them as separate files",
      );
    const isOurs = layout.verbatim || reading.numbered || layout.header?.slice(0, 2).join() === "u,v";
    if (layout.integers && !isOurs) checkWords(labels, options);
    if (labels.some((label) => /^-?\d+\.0$/.test(label))) reading.floatLine ??= this.line;
    layout.rows.addPassed(this);
  }
}
