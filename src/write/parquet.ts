// Writes Parquet, a row group at a time. A row group ends by its rows and its text alone, never by the cap, so that
// the bytes are always the same.

import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { MIB } from "../runtime/memory/sizes.js";
import { listPieces } from "./escape.js";
import type { Cell, Column, Table } from "./table.js";

const GROUP_ROWS = 1 << 16;
/** Of text in a row group, with what the library keeps for each cell. */
const GROUP_BYTES = 6 * MIB;
const TEXT_CELL_BYTES = 128;
/** The library holds each row group's least and greatest value until the end, so long ones are not asked for. */
const STATISTICS_BYTES = 256;
const LIST_PIECE_CHARACTERS = 1 << 16;

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } as const;
const TYPES = { integer: { type: "INT64" }, real: { type: "DOUBLE" }, text: TEXT, list: TEXT } as const;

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

function stored(cell: Cell, { type }: Column, table: Table): unknown {
  if (cell === null) return null;
  if (type === "integer") return BigInt(cell as number | bigint);
  if (type !== "list") return cell;
  const bytes = listBytes(cell as Iterable<string>, table);
  return bytes.length < LIST_PIECE_CHARACTERS ? bytes.toString() : bytes;
}

export async function* encodeParquet(table: Table): AsyncGenerator<Uint8Array> {
  const { columns } = table;
  const schema = [
    { name: "root", num_children: columns.length },
    ...columns.map(({ name, type }) => ({ name, ...TYPES[type], repetition_type: "OPTIONAL" as const })),
  ];
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({ writer: bytes, schema, createdBy: "bitruss-stream" });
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
