// Writes Parquet, a row group at a time. A row group ends by its rows and its text alone, never by the cap, so that
// the bytes are always the same.

import type { SchemaElement } from "hyparquet";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { MIB } from "../runtime/memory/sizes.js";
import { textToStored } from "../values/stored.js";
import { type ColumnType, INTEGER } from "../values/types.js";
import { textOf } from "../values/value.js";
import { type Cell, type Column, ITEM_BYTES, isList, type Table } from "./table.js";

const GROUP_ROWS = 1 << 16;
/** Of text in a row group, with what the library keeps for each cell. */
const GROUP_BYTES = 6 * MIB;
const TEXT_CELL_BYTES = 128;
/** The library holds each row group's least and greatest value until the end, so long ones are not asked for. */
const STATISTICS_BYTES = 256;
const UNITS = { 3: "MILLIS", 6: "MICROS", 9: "NANOS" } as const;
/** The cap allows for a row group of this many columns. Each cell of a further one counts as so many bytes of text. */
const FREE_COLUMNS = 7;
const CELL_BYTES = 128;

function elementOf(type: ColumnType): Omit<SchemaElement, "name"> {
  switch (type.kind) {
    case "integer": {
      const converted_type = `${type.signed ? "" : "U"}INT_${type.bits as 8}` as const;
      return {
        type: type.bits > 32 ? "INT64" : "INT32",
        ...((!type.signed || type.bits < 32) && { converted_type }),
      };
    }
    case "real":
      return { type: type.bits === 32 ? "FLOAT" : "DOUBLE" };
    case "decimal": {
      const { precision, scale } = type;
      const type_length = Math.ceil((precision * Math.log2(10) + 1) / 8);
      const physical =
        precision > 18
          ? ({ type: "FIXED_LEN_BYTE_ARRAY", type_length } as const)
          : ({ type: "INT64" } as const);
      return { ...physical, converted_type: "DECIMAL", precision, scale };
    }
    case "date":
      return { type: "INT32", converted_type: "DATE" };
    case "time":
    case "timestamp": {
      const [name, unit] = [type.kind === "time" ? "TIME" : "TIMESTAMP", UNITS[type.digits]] as const;
      return {
        type: name === "TIME" && unit === "MILLIS" ? "INT32" : "INT64",
        converted_type: type.utc && unit !== "NANOS" ? `${name}_${unit}` : undefined,
        logical_type: { type: name, unit, isAdjustedToUTC: type.utc },
      };
    }
    case "uuid":
      return { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16, logical_type: { type: "UUID" } };
    default:
      return type.kind === "boolean" ? { type: "BOOLEAN" } : { type: "BYTE_ARRAY", converted_type: "UTF8" };
  }
}

function schemaOf({ name, type }: Column): SchemaElement[] {
  if (type.kind !== "list") return [{ ...elementOf(type), name, repetition_type: "OPTIONAL" }];
  return [
    { name, repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "REQUIRED", ...elementOf(type.item) },
  ];
}

function itemBytes(item: unknown): number {
  return typeof item === "string" ? Buffer.byteLength(item) + ITEM_BYTES : ITEM_BYTES;
}

function listItems(labels: Iterable<number | string>, table: Table): unknown[] {
  let bytes = 0;
  return Array.from(labels, (label) => {
    bytes += itemBytes(label);
    table.requireList?.(bytes);
    return typeof label === "number" ? BigInt(label) : label;
  });
}

function stored(cell: Cell, { type }: Column, table: Table): unknown {
  if (isList(cell)) return listItems(cell, table);
  if (typeof cell === "number" && type === INTEGER) return BigInt(cell);
  return cell === null ? null : textToStored(type, textOf(cell));
}

export async function* encodeParquet(table: Table): AsyncGenerator<Uint8Array> {
  const { columns } = table;
  const schema = [{ name: "root", num_children: columns.length }, ...columns.flatMap(schemaOf)];
  const bytes = new ByteWriter();
  // The writer has its own copy of the reader, whose type for a schema may lag behind.
  const writer = new ParquetWriter({ writer: bytes, schema: schema as never, createdBy: "bitruss-stream" });
  const drain = (): Uint8Array => {
    const chunk = bytes.getBytes();
    bytes.index = 0;
    return chunk;
  };
  const emptyGroup = (): { name: string; data: unknown[]; statistics: boolean }[] =>
    columns.map(({ name }) => ({ name, data: [], statistics: true }));
  let columnData = emptyGroup();
  let groupBytes = 0;
  for await (const batch of table.rows()) {
    for (const row of batch) {
      for (const [index, cell] of row.entries()) {
        const value = stored(cell, columns[index], table);
        columnData[index].data.push(value);
        if (Array.isArray(value)) groupBytes += value.reduce((sum, item) => sum + 4 * itemBytes(item), 0);
        if (index >= FREE_COLUMNS) groupBytes += CELL_BYTES;
        if (typeof value !== "string") continue;
        const length = Buffer.byteLength(value);
        groupBytes += length + TEXT_CELL_BYTES;
        if (length > STATISTICS_BYTES) columnData[index].statistics = false;
      }
      if (columnData[0].data.length < GROUP_ROWS && groupBytes < GROUP_BYTES) continue;
      await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
      [columnData, groupBytes] = [emptyGroup(), 0];
      yield drain();
    }
  }
  await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
  await writer.finish();
  yield drain();
}
