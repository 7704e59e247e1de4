// Reads Arrow IPC, also known as Feather, a record batch at a time, and only the columns that are needed.

import { type DataType, Endianness, type Schema, Type } from "@uwdata/flechette";
import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { MIB } from "../../runtime/memory/sizes.js";
import { typedLabel } from "../../values/stored.js";
import { type ColumnType, TEXT } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import type { Bytes, Seekable } from "../bytes.js";
import { pandasIndex } from "../columns/columns.js";
import { corrupt } from "../containers/damaged.js";
import type { Reading } from "../options.js";
import { type Cells, FIRST_ROWS, Rows } from "../rows/rows.js";
import { columnsOfBatch, type Values } from "./batches.js";
import { messagesOfFile, messagesOfStream, type RecordBatch } from "./messages.js";
import { childrenOf, type Decoder, decoderOf, typeOf } from "./types.js";

const GARBAGE_BYTES = 24 * MIB;
const STRETCH_ROWS = 4096;
/** What the library's objects take for a part of a dictionary. */
const PART_BYTES = 1024;

/** Later messages may add parts to it, or replace them all. */
interface Dictionary {
  type: DataType;
  parts: { first: number; values: Values }[];
  bytes: number;
}

class ArrowRows implements Cells {
  /** The rows that have been read. */
  before = 0;
  /** Of the dictionaries together. */
  private standing = 0;
  private row = 0;
  private readonly rows: Rows;
  private readonly needed: Set<number>;
  private readonly types: (ColumnType | undefined)[];
  private readonly fields: string[];
  private readonly decoders: Decoder[] = [];
  /** Only those of the needed columns. */
  private readonly dictionaries = new Map<number, Dictionary>();
  private columns: Values[] = [];

  constructor(
    private readonly reading: Reading,
    private readonly schema: Schema,
    wide: number[],
  ) {
    if (schema.endianness === Endianness.Big)
      throw new BitrussError(
        "INPUT",
        "the Arrow data is big-endian; write it again on a little-endian machine",
      );
    const names = schema.fields.map(({ name }) => name ?? "");
    this.types = schema.fields.map(({ type }) => typeOf(type));
    this.fields = names.map((name) => `column ${quoted(name)}`);
    this.rows = new Rows(reading, {
      names,
      types: this.types,
      index: pandasIndex(schema.metadata?.get("pandas")),
    });
    this.needed = new Set(this.rows.needed);
    for (const column of this.needed) {
      if (column >= names.length)
        throw new BitrussError("INPUT", `there are only ${names.length} columns; see --columns`);
      if (wide.includes(column))
        throw new BitrussError(
          "INPUT",
          `${this.fields[column]} has integers of over 64 bits; write it as text`,
        );
      const { type } = schema.fields[column];
      this.findDictionaries(type);
      this.decoders[column] = decoderOf(type, this.fields[column], (id, index) => this.lookUp(id, index));
    }
  }

  /** Charges the dictionaries, and what one message takes. */
  require(bytes: number): void {
    const advice = "raise --memory, or write the file in smaller batches";
    this.reading.run.memory.setAside(GARBAGE_BYTES + this.standing + bytes, "reading Arrow", advice);
  }

  addDictionary(id: number, batch: RecordBatch, isDelta: boolean): void {
    const dictionary = this.dictionaries.get(id);
    if (!dictionary) return;
    const [[values], bytes] = this.unpack(batch, [dictionary.type], new Set([0]));
    if (!isDelta) {
      this.standing -= dictionary.bytes;
      Object.assign(dictionary, { parts: [], bytes: 0 });
    }
    const last = dictionary.parts.at(-1);
    dictionary.parts.push({ first: last ? last.first + last.values.length : 0, values });
    dictionary.bytes += bytes + PART_BYTES;
    this.standing += bytes + PART_BYTES;
  }

  async read(batch: RecordBatch): Promise<void> {
    [this.columns] = this.unpack(
      batch,
      this.schema.fields.map(({ type }) => type),
      this.needed,
    );
    const unseen = this.rows.learns ? FIRST_ROWS - this.before : 0;
    for (this.row = 0; this.row < Math.min(batch.length, unseen); this.row++) this.rows.learn(this);
    for (this.row = 0; this.row < batch.length; this.row++) {
      this.rows.add(this);
      if (++this.before % STRETCH_ROWS === 0) await this.reading.run.team.breathe();
    }
  }

  code(column: number, side: Interner): number {
    return side.codeOf(typedLabel(this.types[column] ?? TEXT, this.value(column), this.fields[column]));
  }

  value(column: number): Value {
    return this.decoders[column](this.columns[column].at(this.row));
  }

  private unpack(batch: RecordBatch, types: DataType[], wanted: Set<number>): [Values[], bytes: number] {
    let held = 0;
    const columns = columnsOfBatch(batch, types, wanted, this.schema.version ?? 0, (bytes) => {
      held += bytes;
      // The batch before this one may not have been collected yet.
      this.require(2 * (batch.body.length + held));
    });
    return [columns, held];
  }

  private findDictionaries(type: DataType): void {
    if (type.typeId === Type.Dictionary) {
      this.dictionaries.set(type.id, { type: type.dictionary, parts: [], bytes: 0 });
      this.findDictionaries(type.dictionary);
    }
    for (const child of childrenOf(type)) this.findDictionaries(child.type);
  }

  private lookUp(id: number, index: number): unknown {
    const { parts } = this.dictionaries.get(id) as Dictionary;
    let [low, high] = [0, parts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      [low, high] = parts[middle].first <= index ? [middle, high] : [low, middle - 1];
    }
    const part = parts[low];
    if (!part || index < 0 || index >= part.first + part.values.length)
      throw new Error("a value is not in its dictionary");
    return part.values.at(index - part.first);
  }
}

/** `source` is a file, or the bytes of a stream. */
export async function readArrow(reading: Reading, source: Seekable | Bytes): Promise<void> {
  let rows: ArrowRows | undefined;
  const require = (bytes: number): void =>
    rows ? rows.require(2 * bytes) : reading.run.memory.setAside(GARBAGE_BYTES + 8 * bytes, "reading Arrow");
  let inRows = false;
  try {
    for await (const message of "fd" in source
      ? messagesOfFile(source, require)
      : messagesOfStream(source, require)) {
      if ("schema" in message) rows = new ArrowRows(reading, message.schema, message.wide);
      else if (!rows) throw new Error("there is no schema");
      else if ("id" in message)
        rows.addDictionary(message.id, { ...message.data, body: message.body }, message.isDelta);
      else {
        inRows = true;
        await rows.read(message);
        inRows = false;
      }
      await reading.run.team.breathe();
    }
  } catch (error) {
    if (!rows || !inRows || !(error instanceof BitrussError) || error.code !== "INPUT")
      throw corrupt("Arrow", error);
    throw new BitrussError("INPUT", `row ${rows.before + 1}: ${error.reason}`);
  }
}
