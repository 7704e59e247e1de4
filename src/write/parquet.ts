// Writes Parquet, a row group at a time. Groups have a fixed number of rows, so that the bytes are always the same.

import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { listPieces } from "./escape.js";
import type { Cell, Column, Table } from "./table.js";

const GROUP_ROWS = 1 << 16;

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } as const;
const TYPES = { integer: { type: "INT64" }, real: { type: "DOUBLE" }, text: TEXT, list: TEXT } as const;

function stored(cell: Cell, { type }: Column): unknown {
  if (cell === null) return null;
  if (type === "integer") return BigInt(cell as number | bigint);
  return type === "list" ? [...listPieces(cell as Iterable<string>)].join("") : cell;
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
  let columnData = columns.map(({ name }) => ({ name, data: [] as unknown[] }));
  for await (const batch of table.rows()) {
    for (const row of batch) {
      for (const [index, cell] of row.entries()) columnData[index].data.push(stored(cell, columns[index]));
      if (columnData[0].data.length < GROUP_ROWS) continue;
      await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
      columnData = columns.map(({ name }) => ({ name, data: [] }));
      yield drain();
    }
  }
  await writer.write({ columnData, rowGroupSize: GROUP_ROWS });
  await writer.finish();
  yield drain();
}
