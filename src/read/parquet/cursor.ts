// Goes through one flat Parquet column, row by row.

import type { SchemaElement } from "hyparquet";
import type { Interner } from "../../edges/labels/interner.js";
import { UNKNOWN } from "../../edges/labels/text-pool.loops.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { type Stored, storedToValue, typedLabel } from "../../values/stored.js";
import type { ColumnType } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { decoderOf, typeOf } from "./logical-types.js";
import { type Chunk, type Page, pagesOf } from "./pages.js";
import type { ByteStrings, PageValues } from "./values.js";

/** Labels that are looked up in one call. */
const LOOK_UPS = 1024;
const NULL = -1;

export class ColumnCursor {
  /** Rows of the page that are still to come. */
  left = 0;
  private pages?: AsyncGenerator<Page, void>;
  private page: Page = { rows: 0, values: [] };
  private strings?: ByteStrings;
  /** The page's 64-bit integers in halves, so that a small one needs no bigint. */
  private halves?: Int32Array;
  /** By place among the values: the label's code, if that is known. */
  private codes = new Int32Array(0);
  private coded?: PageValues;
  private lookedUp = 0;
  private taken = 0;
  /** The row's place among the values, or NULL. A byte string is `bytes` from `start` to `end`. */
  private index = NULL;
  private bytes: Buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private readonly type: ColumnType;
  private readonly decode: ReturnType<typeof decoderOf>;
  /** A stored integer, or stored ASCII, is its own label. */
  private readonly literal: boolean;
  private readonly field: string;

  constructor(
    readonly element: SchemaElement,
    readonly column: number,
  ) {
    this.type = typeOf(element);
    this.decode = decoderOf(element);
    this.literal = !this.decode && ["integer", "text", "bytes"].includes(this.type.kind);
    this.field = `column ${quoted(element.name)}`;
  }

  open(chunk: Chunk): void {
    this.pages = pagesOf(chunk);
    this.left = 0;
  }

  async turnPage(): Promise<void> {
    const page = (await this.pages?.next())?.value;
    if (!page) throw new Error("a column has too few values");
    const { values } = page;
    this.page = page;
    this.left = page.rows;
    this.taken = this.end = 0;
    this.strings = "starts" in values ? values : undefined;
    this.halves =
      values instanceof BigInt64Array
        ? new Int32Array(values.buffer, values.byteOffset, 2 * values.length)
        : undefined;
    if (this.strings) this.bytes = this.strings.prefixes ? Buffer.alloc(0) : this.strings.bytes;
    if (values === this.coded) return;
    this.lookedUp = 0;
    this.coded = values;
    this.codes = new Int32Array(("starts" in values ? values.starts : values).length).fill(UNKNOWN);
  }

  advance(): void {
    const { page, strings } = this;
    const row = page.rows - this.left--;
    if (page.defined?.[row] === 0) {
      this.index = NULL;
      return;
    }
    const index = page.indexes ? page.indexes[this.taken++] : this.taken++;
    this.index = index;
    if (strings?.prefixes) this.spellOut(strings, strings.prefixes[index]);
    else if (strings) {
      this.start = strings.starts[index];
      this.end = strings.ends[index];
    }
  }

  value(): Value {
    if (this.index === NULL) return null;
    const stored: Stored = this.strings
      ? this.bytes.subarray(this.start, this.end)
      : (this.page.values as Stored[])[this.index];
    return storedToValue(this.type, this.decode ? this.decode(stored) : stored, this.field);
  }

  /** The code of the row's value as a label of this side. */
  code(side: Interner): number {
    const { index, codes, strings } = this;
    if (index === NULL) return this.intern(side);
    for (
      ;
      index >= this.lookedUp && strings && !strings.prefixes && this.literal;
      this.lookedUp += LOOK_UPS
    ) {
      const [starts, ends, found] = [strings.starts, strings.ends, codes].map((all) =>
        all.subarray(this.lookedUp, this.lookedUp + LOOK_UPS),
      );
      side.pool.lookUp(strings.bytes, starts, ends, found);
    }
    if (codes[index] === UNKNOWN) codes[index] = this.intern(side);
    return codes[index];
  }

  private intern(side: Interner): number {
    const { index, halves, bytes, start, end } = this;
    if (index !== NULL && this.literal) {
      if (halves?.[2 * index + 1] === 0) return side.codeOf(halves[2 * index] >>> 0);
      let bits = this.strings && start < end ? 0 : 128;
      for (let at = start; at < end; at++) bits |= bytes[at];
      if (bits < 128) return side.code(bytes, start, end);
    }
    return side.codeOf(typedLabel(this.type, this.value(), this.field));
  }

  private spellOut({ bytes, starts, ends }: ByteStrings, prefix: number): void {
    if (prefix >>> 0 > this.end)
      throw new BitrussError("INPUT", "the Parquet data is corrupt (a prefix is too long)");
    this.start = 0;
    this.end = prefix + ends[this.index] - starts[this.index];
    if (this.end > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.end);
    bytes.copy(this.bytes, prefix, starts[this.index], ends[this.index]);
  }
}
