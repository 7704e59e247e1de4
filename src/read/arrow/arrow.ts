// Reads Arrow IPC, also known as Feather, a few record batches at a time. Its types are taken as their Parquet twins.

import {
  CompressionType,
  type DataType,
  setCompressionCodec,
  type Table,
  TimeUnit,
  Type,
  tableFromIPC,
} from "@uwdata/flechette";
import type { SchemaElement } from "hyparquet";
import type { Interner } from "../../edges/labels/interner.js";
import { asBuffer } from "../../runtime/as-buffer.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { MIB } from "../../runtime/memory/sizes.js";
import type { Bytes } from "../bytes.js";
import { corrupt } from "../containers/damaged.js";
import type { Reading } from "../options.js";
import type { Stored } from "../parquet/logical-types.js";
import {
  binaryText,
  keptType,
  labelOf,
  meaningOf,
  pandasIndex,
  typedValue,
} from "../parquet/logical-types.js";
import type { Cells } from "../rows/rows.js";
import { Rows } from "../rows/rows.js";
import type { Value } from "../rows/values.js";
import { toValue } from "../rows/values.js";
import { decodeLz4Frame } from "./lz4.js";
import { Message, messagesOf } from "./messages.js";

const GARBAGE_BYTES = 24 * MIB;
/** What a dictionary takes on the heap, for each of its bytes. */
const DICTIONARY_GROWTH = 8;
const STRETCH_ROWS = 4096;
const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const DAY_MS = 86_400_000;
/** By Arrow's time unit. Parquet has no seconds. */
const UNITS = ["MILLIS", "MILLIS", "MICROS", "NANOS"] as const;

/** The Parquet type, and the way from what the library gives to what Parquet would store. */
function twinOf(type: DataType): [SchemaElement, ((value: never) => Stored)?] {
  const name = "";
  switch (type.typeId) {
    case Type.Dictionary:
      return twinOf(type.dictionary);
    case Type.Bool:
      return [{ name, type: "BOOLEAN" }];
    case Type.Int: {
      const { bitWidth, signed } = type;
      return [
        {
          name,
          type: bitWidth === 64 ? "INT64" : "INT32",
          logical_type: { type: "INTEGER", bitWidth, isSigned: signed },
        },
      ];
    }
    case Type.Float:
      return [{ name, type: type.precision === 2 ? "DOUBLE" : "FLOAT" }];
    case Type.Decimal:
      return [
        {
          name,
          type: "FIXED_LEN_BYTE_ARRAY",
          type_length: type.bitWidth / 8,
          converted_type: "DECIMAL",
          precision: type.precision,
          scale: type.scale,
        },
      ];
    case Type.Date:
      return [{ name, type: "INT32", converted_type: "DATE" }, (ms: number) => Math.floor(ms / DAY_MS)];
    case Type.Time: {
      const unit = UNITS[type.unit];
      const logical_type = { type: "TIME", unit, isAdjustedToUTC: false } as const;
      const element = { name, type: unit === "MILLIS" ? "INT32" : "INT64", logical_type } as const;
      return type.unit === TimeUnit.SECOND ? [element, (seconds: number) => 1000 * seconds] : [element];
    }
    case Type.Timestamp: {
      const unit = UNITS[type.unit];
      const scale = type.unit === TimeUnit.SECOND ? 1000n : 1n;
      return [
        {
          name,
          type: "INT64",
          logical_type: { type: "TIMESTAMP", unit, isAdjustedToUTC: Boolean(type.timezone) },
        },
        (ticks: bigint) => ticks * scale,
      ];
    }
    default:
      return [{ name, type: "BYTE_ARRAY" }];
  }
}

class ArrowRows implements Cells {
  /** The rows that have been read. */
  before = 0;
  private row = 0;
  private readonly rows: Rows;
  private readonly twins: { element: SchemaElement; field: string; meant(value: unknown): unknown }[];
  private batches: { at(row: number): unknown }[] = [];

  constructor(
    private readonly reading: Reading,
    { schema }: Table,
  ) {
    this.twins = schema.fields.map(({ name, type }) => {
      const [element, stored = (value: Stored) => value] = twinOf(type);
      const meaning =
        meaningOf(element) ?? ((value: Stored) => (value instanceof Uint8Array ? binaryText(value) : value));
      return {
        element,
        field: `column ${quoted(name)}`,
        meant: (value) => (value === null ? null : meaning(stored(value as never))),
      };
    });
    const names = schema.fields.map(({ name }) => name);
    const stored = this.twins.map(({ element }) => keptType(element));
    this.rows = new Rows(reading, { names, stored, index: pandasIndex(schema.metadata?.get("pandas")) });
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
    const { element, field, meant } = this.twins[column];
    return side.codeOf(labelOf(element, meant(this.batches[column].at(this.row)), field));
  }

  value(column: number): Value {
    const { element, meant } = this.twins[column];
    const value = toValue(meant(this.batches[column].at(this.row)));
    return typeof value === "string" ? typedValue(element, value) : value;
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
