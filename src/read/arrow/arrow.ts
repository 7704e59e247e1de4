// Reads Arrow IPC, also known as Feather, a few record batches at a time.

import {
  CompressionType,
  type DataType,
  setCompressionCodec,
  type Table,
  TimeUnit,
  Type,
  tableFromIPC,
} from "@uwdata/flechette";
import type { Interner } from "../../edges/labels/interner.js";
import { asBuffer } from "../../runtime/as-buffer.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { MIB } from "../../runtime/memory/sizes.js";
import { type Stored, storedToValue, typedLabel } from "../../values/stored.js";
import { BOOLEAN, type ColumnType, TEXT } from "../../values/types.js";
import { toValue, type Value } from "../../values/value.js";
import type { Bytes } from "../bytes.js";
import { pandasIndex } from "../columns.js";
import { corrupt } from "../containers/damaged.js";
import type { Reading } from "../options.js";
import { type Cells, Rows } from "../rows/rows.js";
import { decodeLz4Frame } from "./lz4.js";
import { Message, messagesOf } from "./messages.js";

const GARBAGE_BYTES = 24 * MIB;
/** What a dictionary takes on the heap, for each of its bytes. */
const DICTIONARY_GROWTH = 8;
const STRETCH_ROWS = 4096;
const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const DAY_MS = 86_400_000;
/** By Arrow's time unit. Seconds become milliseconds. */
const DIGITS = [3, 3, 6, 9] as const;

/** Our type, and the way from what the library gives to its stored form. No type if it is nested. */
function typeOf(type: DataType): [ColumnType?, ((value: never) => Stored)?] {
  switch (type.typeId) {
    case Type.Dictionary:
      return typeOf(type.dictionary);
    case Type.Bool:
      return [BOOLEAN];
    case Type.Int:
      return [{ kind: "integer", bits: type.bitWidth, signed: type.signed }];
    case Type.Float:
      return [{ kind: "real", bits: type.precision === 2 ? 64 : 32 }];
    case Type.Decimal:
      return [{ kind: "decimal", precision: type.precision, scale: type.scale }];
    case Type.Date:
      return [{ kind: "date" }, (ms: number) => Math.floor(ms / DAY_MS)];
    case Type.Time:
    case Type.Timestamp: {
      const [kind, utc] =
        type.typeId === Type.Time ? (["time", false] as const) : (["timestamp", !!type.timezone] as const);
      return [
        { kind, digits: DIGITS[type.unit], utc },
        (ticks: bigint) => BigInt(ticks) * (type.unit === TimeUnit.SECOND ? 1000n : 1n),
      ];
    }
    default:
      return "children" in type || type.typeId === Type.Interval ? [] : [{ kind: "bytes" }];
  }
}

class ArrowRows implements Cells {
  /** The rows that have been read. */
  before = 0;
  private row = 0;
  private readonly rows: Rows;
  private readonly types: ReturnType<typeof typeOf>[];
  private readonly fields: string[];
  private batches: { at(row: number): unknown }[] = [];

  constructor(
    private readonly reading: Reading,
    { schema }: Table,
  ) {
    const names = schema.fields.map(({ name }) => name);
    this.types = schema.fields.map(({ type }) => typeOf(type));
    this.fields = names.map((name) => `column ${quoted(name)}`);
    const types = this.types.map(([type]) => type);
    this.rows = new Rows(reading, { names, types, index: pandasIndex(schema.metadata?.get("pandas")) });
    if (this.rows.needed.some((column) => column >= names.length))
      throw new BitrussError("INPUT", `there are only ${names.length} columns; see --columns`);
  }

  async read({ children }: Table): Promise<void> {
    for (const [index, { length }] of children[0].data.entries()) {
      if (children.some(({ data }) => data[index].length !== length))
        throw new Error("the columns differ in length");
      this.batches = children.map(({ data }) => data[index]);
      for (this.row = 0; this.row < length; this.row++) {
        this.rows.add(this);
        this.before++;
        if (this.row % STRETCH_ROWS === 0) await this.reading.run.team.breathe();
      }
    }
  }

  code(column: number, side: Interner): number {
    return side.codeOf(typedLabel(this.types[column][0] ?? TEXT, this.value(column), this.fields[column]));
  }

  value(column: number): Value {
    const [type, decode = (value: Stored) => value] = this.types[column];
    const value = this.batches[column].at(this.row);
    return type && value !== null
      ? storedToValue(type, decode(value as never), this.fields[column])
      : toValue(value);
  }
}

export async function readArrow(reading: Reading, bytes: Bytes): Promise<void> {
  const { memory } = reading.run;
  const { decompressZstd } = await import("hyparquet-compressors");
  /** The schema and the dictionaries, and then the batches that wait. */
  const [standing, waiting]: Buffer[][] = [[], []];
  const sizeOf = (messages: Buffer[]): number => messages.reduce((sum, { length }) => sum + length, 0);
  let unpacked = 0;
  const require = (more: number): void => {
    const held =
      GARBAGE_BYTES + DICTIONARY_GROWTH * sizeOf(standing) + 2 * (sizeOf(waiting) + unpacked + more);
    memory.setAside(held, "reading Arrow", "raise --memory, or write the file in smaller batches");
  };
  const codec = (decode: (bytes: Buffer, size: number) => Uint8Array) => ({
    encode: (bytes: Uint8Array) => bytes,
    decode(packed: Uint8Array, size: number): Uint8Array {
      require(size);
      unpacked += size;
      return decode(asBuffer(packed), size);
    },
  });
  let rows: ArrowRows | undefined;
  const flush = async (): Promise<void> => {
    // The codecs are the whole process's, and another run may have set its own meanwhile.
    setCompressionCodec(CompressionType.LZ4_FRAME, codec(decodeLz4Frame));
    setCompressionCodec(
      CompressionType.ZSTD,
      codec((packed, size) => decompressZstd(packed, new Uint8Array(size))),
    );
    const table = tableFromIPC([...standing, ...waiting], EXACT);
    rows ??= new ArrowRows(reading, table);
    await rows.read(table);
    waiting.length = unpacked = 0;
  };
  try {
    for await (const [kind, message] of messagesOf(bytes, require)) {
      if (kind !== Message.Batch && waiting.length > 0) await flush();
      (kind === Message.Batch ? waiting : standing).push(message);
      // The dictionaries are decoded anew each time, so batches wait until they outweigh them.
      if (sizeOf(waiting) > DICTIONARY_GROWTH * sizeOf(standing)) await flush();
    }
    await flush();
  } catch (error) {
    if (!rows || !(error instanceof BitrussError) || error.code !== "INPUT") throw corrupt("Arrow", error);
    throw new BitrussError("INPUT", `row ${rows.before + 1}: ${error.reason}`);
  }
}
