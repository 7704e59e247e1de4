// Writes Parquet, a row group at a time. A row group ends by its rows and its text alone, never by the cap, so that
// the bytes are always the same.

import type { SchemaElement } from "hyparquet";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { storedValue } from "../read/parquet/logical-types.js";
import { isLiteral, textOf } from "../read/rows/values.js";
import { MIB } from "../runtime/memory/sizes.js";
import { listPieces } from "./escape.js";
import type { Cell, Column, Table } from "./table.js";
import { ITEM_BYTES, isList } from "./table.js";

const GROUP_ROWS = 1 << 16;
/** Of text in a row group, with what the library keeps for each cell. */
const GROUP_BYTES = 6 * MIB;
const TEXT_CELL_BYTES = 128;
/** The library holds each row group's least and greatest value until the end, so long ones are not asked for. */
const STATISTICS_BYTES = 256;
const LIST_PIECE_CHARACTERS = 1 << 16;

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } as const;
const TYPES = {
  integer: { type: "INT64" },
  real: { type: "DOUBLE" },
  boolean: { type: "BOOLEAN" },
  text: TEXT,
  list: TEXT,
} as const;
/** The cap allows for a row group of this many columns. Each cell of a further one counts as so many bytes of text. */
const FREE_COLUMNS = 7;
const CELL_BYTES = 128;

function schemaOf({ name, type, items, stored }: Column): SchemaElement[] {
  if (!items) return [{ ...(stored ?? TYPES[type]), name, repetition_type: "OPTIONAL" }];
  return [
    { name, repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "REQUIRED", ...TYPES[items] },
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

function listBytes(labels: Iterable<number | string>, table: Table): Uint8Array {
  const pieces: Buffer[] = [];
  let [text, bytes] = ["", 0];
  for (const piece of listPieces(labels)) {
    text += piece;
    if (text.length < LIST_PIECE_CHARACTERS) continue;
    const encoded = Buffer.from(text);
    bytes += encoded.length;
    table.requireList?.(bytes);
    pieces.push(encoded);
    text = "";
  }
  return Buffer.concat([...pieces, Buffer.from(text)]);
}

function stored(cell: Cell, { type, items, stored: element }: Column, table: Table): unknown {
  if (cell === null) return null;
  if (!isList(cell)) {
    if (element) return storedValue(element, textOf(cell));
    const plain = isLiteral(cell) ? cell.text : cell;
    return type === "integer"
      ? BigInt(plain)
      : type === "real"
        ? Number(plain)
        : type === "text"
          ? String(plain)
          : plain;
  }
  if (items) return listItems(cell, table);
  const bytes = listBytes(cell as Iterable<string>, table);
  return bytes.length < LIST_PIECE_CHARACTERS ? bytes.toString() : bytes;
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
        if (typeof value !== "string" && !(value instanceof Uint8Array)) continue;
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
