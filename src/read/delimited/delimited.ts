// Reads edge lists, CSV and TSV. Rows that start with two small integers take a loop of their own; any other row is
// split into fields.

import type { Interner } from "../../edges/labels/interner.js";
import { Row } from "../../edges/row.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { type Reading, warn } from "../options.js";
import { Char } from "../text/char.js";
import { type LineParser, lineEnd, parseLines } from "../text/lines.js";
import type { Text } from "../text/text.js";
import { wholeLines } from "../text/text.js";
import { asBitruss } from "../values.js";
import { BLANKS, Comments, Fields, UNFINISHED } from "./fields.js";
import { IntegerRows } from "./integer-rows.js";
import type { Layout } from "./layout.js";
import { detectLayout } from "./layout.js";
import { isInteger } from "./sample.js";

/** Among integers, blanks and commas may be mixed. */
const LOOSE_PAIR = /^\s*(-?\d+)(?:\s*,\s*|\s+)(-?\d+)(?:[\s,]|$)/;
/** What our own CSV puts before a label that a spreadsheet would run. */
const INERT = /^'+\s*[-=+@\t\r]/;

export function readDelimited(reading: Reading, { head, bytes }: Text): Promise<void> {
  return parseLines(
    reading.run,
    bytes,
    new DelimitedParser(reading, detectLayout(reading, wholeLines(head))),
  );
}

class DelimitedParser implements LineParser {
  line = 1;
  private readonly fields: Fields;
  private readonly comments: Comments;
  /** Absent if the layout does not suit it. */
  private readonly integerRows?: IntegerRows;
  private readonly width: number;
  private readonly ownOutput: boolean;
  private readonly warned = new Set<string>();
  private readonly rowsBefore: number;

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
  ) {
    const { delimiter, ends, number, header } = layout;
    this.ownOutput = header?.slice(0, 3).join() === "u,v,bitruss";
    // Our own output quotes a label whose blanks belong to it.
    this.fields = new Fields(
      delimiter,
      reading.options.trim === false ? "none" : this.ownOutput ? "unquoted" : "all",
    );
    this.comments = new Comments(reading.options.comment);
    const leading = ends[0] === 0 && ends[1] === 1 && number < 0 && !/\d/.test(reading.options.comment ?? "");
    if (leading && Buffer.byteLength(delimiter) === 1) {
      const separator = delimiter.charCodeAt(0);
      this.integerRows = new IntegerRows(
        reading.sink,
        separator,
        delimiter === BLANKS ? Char.Tab : separator,
      );
    }
    this.width = Math.max(...ends, number) + 1;
    this.rowsBefore = reading.sink.rows;
  }

  parse(bytes: Buffer, end: number): number {
    const { sink } = this.reading;
    let at = 0;
    while (at < end) {
      if (this.integerRows && this.line >= this.layout.firstLine) {
        const before = sink.filled;
        at = this.integerRows.read(bytes, at, end);
        this.line += (sink.filled - before) / Row.Words;
        if (sink.filled === sink.batch.length) sink.flush();
        if (at === end) break;
      }
      const next = this.row(bytes, at, end);
      if (next === UNFINISHED) break;
      at = next;
    }
    return at;
  }

  private row(bytes: Buffer, from: number, end: number): number {
    const { fields, layout } = this;
    const comment = this.comments.skip(bytes, from, end);
    if (comment > from) {
      this.noteComment(bytes, from);
      this.line++;
      return comment;
    }
    const next = fields.split(bytes, from, end);
    if (next === UNFINISHED) return next;
    if (this.line >= layout.firstLine && !this.addRow()) this.oddRow(bytes.toString("utf8", from, next));
    this.line += 1 + fields.innerLines;
    return next;
  }

  /** Adds the row if nothing is odd about it. */
  private addRow(): boolean {
    const { fields, layout } = this;
    if (fields.count < this.width || fields.innerLines > 0) return false;
    for (let side = 0; side < 2; side++) {
      fields.locate(layout.ends[side]);
      const { bytes, start, end } = fields;
      if (start === end || bytes[start] === 0xef) return false;
      const digits = (bytes[start] - Char.Zero) >>> 0 < 10 && (bytes[end - 1] - Char.Zero) >>> 0 < 10;
      if (layout.integers && !digits && !this.warned.has("text")) return false;
      if (side === 0 && end - start === layout.header?.[layout.ends[0]]?.length && !digits) {
        if (this.repeatsHeader()) return false;
      }
    }
    this.add();
    return true;
  }

  private add(): void {
    const { sink } = this.reading;
    const { ends, number } = this.layout;
    const given = number < 0 ? 0 : asBitruss(this.fields.text(number));
    sink.add(this.code(sink.upper, ends[0]), this.code(sink.lower, ends[1]), given);
  }

  private code(side: Interner, column: number): number {
    const { fields } = this;
    fields.locate(column);
    const guarded =
      this.ownOutput && fields.bytes[fields.start] === Char.Apostrophe && fields.isQuoted(column);
    const skip = guarded && INERT.test(fields.text(column)) ? 1 : 0;
    return side.code(fields.bytes, fields.start + skip, fields.end);
  }

  private repeatsHeader(): boolean {
    const { header, ends } = this.layout;
    const compared = this.ownOutput ? [0, 1, 2] : ends;
    const same = (column: number): boolean =>
      this.fields.text(column).replace(/^\ufeff/, "") === header?.[column];
    return this.fields.count > Math.max(...compared) && compared.every(same);
  }

  private oddRow(text: string): void {
    const { fields, layout, reading } = this;
    const texts = fields.texts();
    // Control-Z ends old DOS files.
    if (texts.every((field) => field === "" || field === "\x1a")) return;
    if (this.repeatsHeader()) {
      this.warnOnce("header", "repeats the header, and was passed over");
      return;
    }
    const labels = layout.ends.map((column) => texts[column]);
    const loose = layout.integers && this.integerRows !== undefined && LOOSE_PAIR.exec(text);
    if (loose && (layout.delimiter === BLANKS || texts.length < 2)) {
      reading.sink.addLabels(loose[1], loose[2]);
      return;
    }
    if (texts.length < this.width) {
      const found = `${texts.length === 1 ? "one field" : `${texts.length} fields`}: ${quoted(text.trim())}`;
      const advice = "check the row, or name the --delimiter or --columns";
      throw new BitrussError("INPUT", `expected ${this.width} fields, but found ${found}; ${advice}`);
    }
    const empty = labels.indexOf("");
    if (empty >= 0) {
      throw new BitrussError("INPUT", `column ${layout.ends[empty] + 1} is empty, and an edge needs two ids`);
    }
    if (texts[0].startsWith("\ufeff") && !fields.isQuoted(0)) {
      throw new BitrussError(
        "INPUT",
        "a byte-order mark, as if files were joined; give them as separate files",
      );
    }
    const word = labels.find((label) => !isInteger(label));
    if (layout.integers && word !== undefined) {
      this.warnOnce("text", `has ${quoted(word)} among integers, which was read as a label`);
    } else if (!this.ownOutput && labels.some((label) => /[\r\n]/.test(label))) {
      this.warnOnce("break", "has a label with a line break in it; is a quote left open?");
    }
    this.add();
  }

  /** A row that starts with a hashtag, or with a spreadsheet's #N/A, looks just like a comment. */
  private noteComment(bytes: Buffer, from: number): void {
    const { layout, reading } = this;
    if (reading.options.comment !== undefined || this.warned.has("comment")) return;
    if (reading.sink.rows === this.rowsBefore && (!layout.header || this.line < layout.firstLine)) return;
    const text = bytes.toString("utf8", from, lineEnd(bytes, from));
    if (/^.[^\s#%]/.test(text) && text.includes(layout.delimiter)) {
      this.warnOnce("comment", "was passed over as a comment; --comment '' reads such lines as edges");
    }
  }

  private warnOnce(kind: string, message: string): void {
    if (!this.warned.has(kind)) warn(this.reading, `line ${this.line} ${message}`);
    this.warned.add(kind);
  }
}
